package ingest

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
)

const personWords = `subject|subj|sbj|sub|participant|patient|person|volunteer|user|amputee|male|female|` +
	`proband|sujet|sujeto|soggetto|paciente`

var (
	personWord     = regexp.MustCompile(`(?i)^(?:` + personWords + `)$`)
	numberedPerson = regexp.MustCompile(`(?i)(?:^|\PL)((` + personWords + `)[-_ .#]?0*(\d+))`)
	// A bare letter counts only where a name starts with it, since S14-p2 is one person's second position.
	letteredPerson = regexp.MustCompile(`(?i)(?:^|/)(([sp])[-_]?0*(\d+))`)

	// onePersons matches the folders into which one person's recordings are commonly sorted.
	onePersons = regexp.MustCompile(
		`(?i)(^|\PL)(day|week|ses|session|visit|trial|rep|repetition|run|block|set|take|train(ing)?|test(ing)?|` +
			`pre|post|before|after|left|right)(\PL|$)`)
)

// severalPeople warns of names that suggest more than one person, where all would get one code. Scores that are meant
// to hold for a new person, or for one person, would then be wrong.
func severalPeople(takes []take) []string {
	const cure = "; to give each a code and a session, put {subject} in the pattern"
	if takes[0].subject != "" {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(takes[0].conditions)) {
		other := func(t take) bool { return t.conditions[name] != takes[0].conditions[name] }
		if personWord.MatchString(name) && slices.ContainsFunc(takes, other) {
			return []string{fmt.Sprintf(
				"{%s} is only a condition, so different people are stored as one subject%s", name, cure)}
		}
	}
	first, second := twoPeople(takes, numberedPerson, func(t take) string { return t.Name })
	if first == "" {
		first, second = twoPeople(takes, letteredPerson, func(t take) string { return t.unread })
	}
	if first != "" {
		return []string{fmt.Sprintf("%s and %s look like different people, but are stored as one subject%s",
			first, second, cure)}
	}
	first, second = twinFolders(takes)
	if first != "" {
		return []string{fmt.Sprintf("the folders %s and %s hold files of the same names, "+
			"so they may be different people, but are stored as one subject%s", first, second, cure)}
	}
	return nil
}

// twoPeople returns the first two mentions of a person that differ. The expression's groups are the mention, its word
// and its number.
func twoPeople(takes []take, person *regexp.Regexp, text func(take) string) (first, second string) {
	var earliest []string
	for _, t := range takes {
		found := person.FindStringSubmatch(text(t))
		switch {
		case found == nil:
		case earliest == nil:
			earliest = found
		case !strings.EqualFold(found[2]+found[3], earliest[2]+earliest[3]):
			return earliest[1], found[1]
		}
	}
	return "", ""
}

// twinFolders returns two folders of one visit with a file of the same name, where neither the pattern nor their own
// names say how they differ.
func twinFolders(takes []take) (first, second string) {
	earliest := map[string]take{}
	for _, t := range takes {
		name := t.visit + "/" + path.Base(t.Name)
		twin, seen := earliest[name]
		if !seen {
			earliest[name] = t
			continue
		}
		ours, theirs := strings.Split(path.Dir(t.unread), "/"), strings.Split(path.Dir(twin.unread), "/")
		for i := range min(len(ours), len(theirs)) {
			if ours[i] != theirs[i] && !onePersons.MatchString(ours[i]) {
				return path.Dir(twin.Name), path.Dir(t.Name)
			}
		}
	}
	return "", ""
}
