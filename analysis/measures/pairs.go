package measures

import (
	"regexp"
	"strings"
)

// Pair is two channels, by position.
type Pair [2]int

var (
	leftWord  = regexp.MustCompile(`(?i)(^|[^a-z])(left|lt|l)($|[^a-z])`)
	rightWord = regexp.MustCompile(`(?i)(^|[^a-z])(right|rt|r)($|[^a-z])`)
	nonWord   = regexp.MustCompile(`[^\pL\pN]+`)
)

// sideOf splits a muscle's name into its side, if it gives one, and the rest in one spelling.
func sideOf(name string) (side, muscle string) {
	for side, word := range map[string]*regexp.Regexp{"left": leftWord, "right": rightWord} {
		if word.MatchString(name) {
			return side, plain(word.ReplaceAllString(name, " "))
		}
	}
	return "", plain(name)
}

func plain(name string) string {
	return strings.TrimSpace(nonWord.ReplaceAllString(strings.ToLower(name), " "))
}

func pairs(names []string, match func(sideA, a, sideB, b string) bool) (found []Pair) {
	sides, muscles := make([]string, len(names)), make([]string, len(names))
	for i, name := range names {
		sides[i], muscles[i] = sideOf(name)
	}
	for i := range names {
		for j := range names {
			if match(sides[i], muscles[i], sides[j], muscles[j]) {
				found = append(found, Pair{i, j})
			}
		}
	}
	return found
}

// Sides pairs each left muscle with the same one on the right.
func Sides(names []string) []Pair {
	return pairs(names, func(sideA, a, sideB, b string) bool { return sideA == "left" && sideB == "right" && a == b })
}

var antagonists = func() (compiled [][2]*regexp.Regexp) {
	for _, pair := range [][2]string{
		{`^biceps( br\w*)?$`, `^triceps`},
		{`^(flex\w* carpi rad|fcr$)`, `^(ext\w* carpi rad|ecr[bl]?$)`},
		{`^(flex\w* carpi uln|fcu$)`, `^(ext\w* carpi uln|ecu$)`},
		{`^(flex\w* dig|fd[sp]$)`, `^(ext\w* dig|edc?$)`},
		{`^(rect\w* fem|rf$)`, `^(biceps fem|bf$)`},
		{`^(vast\w* med|vm$)`, `(semitend|^st$)`},
		{`^(tib\w* ant|ta$)`, `^(gastroc|soleus)`},
		{`ant\w* deltoid|deltoid\w* ant`, `post\w* deltoid|deltoid\w* post`},
	} {
		compiled = append(compiled, [2]*regexp.Regexp{regexp.MustCompile(pair[0]), regexp.MustCompile(pair[1])})
	}
	return compiled
}()

// Antagonists pairs the muscles of one side that pull against each other, as far as their names tell.
func Antagonists(names []string) []Pair {
	return pairs(names, func(sideA, a, sideB, b string) bool {
		for _, pair := range antagonists {
			if sideA == sideB && pair[0].MatchString(a) && pair[1].MatchString(b) {
				return true
			}
		}
		return false
	})
}
