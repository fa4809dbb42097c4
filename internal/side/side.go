// Package side reads the names of muscles: which side, and which muscle.
package side

import (
	"regexp"
	"slices"
	"strings"
)

// Side is a side of the body.
type Side string

// The sides.
const (
	None  Side = "" // the name gives neither, or both
	Left  Side = "left"
	Right Side = "right"
)

// Muscle is a channel's name, taken apart.
type Muscle struct {
	Side Side
	Name string // without the side, in lower case, and with one space between its words
}

// Parse takes apart the names of one set of channels. A side may be written into an abbreviation, as in LTIB, if the
// rest is a muscle that Sinew knows or has a twin on the other side. A muscle's own name, such as RF or LG, has none.
func Parse(names []string) []Muscle {
	words := ParseWords(names)
	muscles := slices.Clone(words)
	for i, m := range words {
		name := bare(m.Name)
		if m.Side != None || len(name) < 3 || sideWords[name[:1]] == None || m.Anatomy().Title != "" {
			continue
		}
		parted, twin := Muscle{sideWords[name[:1]], name[1:]}, map[byte]string{'l': "r", 'r': "l"}[name[0]]+name[1:]
		if parted.Anatomy().Title != "" || slices.Contains(words, Muscle{None, twin}) {
			muscles[i] = parted
		}
	}
	return muscles
}

// ParseWords is Parse for sides that are words of their own. It needs the names together, because the L of ECR-L
// stands for longus unless the others give their sides in just that way, as ECR-R or Biceps-L do.
func ParseWords(names []string) []Muscle {
	marks := make([][]mark, len(names))
	sideSeparators := map[string]bool{}
	for i, name := range names {
		marks[i] = marksIn(strings.ToLower(name))
		chosen := clearest(marks[i])
		if chosen.side != None && chosen.weight != longus && chosen.end-chosen.start == 1 {
			sideSeparators[chosen.separator] = true
		}
	}
	muscles := make([]Muscle, len(names))
	for i, name := range names {
		name = strings.ToLower(name)
		chosen := clearest(marks[i])
		if chosen.weight == longus && !sideSeparators[chosen.separator] {
			chosen = mark{}
		}
		rest := name[:chosen.start] + " " + name[chosen.end:]
		muscles[i] = Muscle{chosen.side, strings.TrimSpace(nonWord.ReplaceAllString(rest, " "))}
	}
	return muscles
}

// weight is how surely a word means a side.
type weight int

const (
	longus      weight = iota + 1 // the L of ECR-L
	hyphenated                    // as in Gastroc-L, where it may be lateral
	abbreviated                   // L, R, LT or RT
	spelt
)

// mark is a word of a name that may give its side.
type mark struct {
	side       Side
	weight     weight
	start, end int    // in bytes
	separator  string // between it and the word before
}

var (
	letters   = regexp.MustCompile(`[\pL\pM]+`)
	nonWord   = regexp.MustCompile(`[^\pL\pN]+`)
	sideWords = map[string]Side{"left": Left, "lt": Left, "l": Left, "right": Right, "rt": Right, "r": Right}
)

func marksIn(name string) (marks []mark) {
	previous, previousEnd := "", 0
	for _, at := range letters.FindAllStringIndex(name, -1) {
		word := name[at[0]:at[1]]
		m := mark{side: sideWords[word], start: at[0], end: at[1], separator: name[previousEnd:at[0]]}
		switch {
		case word == string(m.side):
			m.weight = spelt
		case word == "l" && previous == "ecr":
			m.weight = longus
		case m.separator == "-" && sideWords[previous] == None:
			m.weight = hyphenated
		default:
			m.weight = abbreviated
		}
		if m.side != None {
			marks = append(marks, m)
		}
		previous, previousEnd = word, at[1]
	}
	return marks
}

// clearest returns the first of the weightiest marks, or the zero mark if they disagree.
func clearest(marks []mark) (chosen mark) {
	for _, m := range marks {
		if m.weight > chosen.weight {
			chosen = m
		}
	}
	if slices.ContainsFunc(marks, func(m mark) bool { return m.weight == chosen.weight && m.side != chosen.side }) {
		return mark{}
	}
	return chosen
}
