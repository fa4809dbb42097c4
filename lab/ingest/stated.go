package ingest

import (
	"cmp"
	"slices"
	"strings"
)

// placeSets makes a data set of takes whose own files name several subjects or visits. A pattern has the first say.
func placeSets(takes []take) {
	subjects, visits := map[string]bool{}, map[[2]string]bool{}
	for _, t := range takes {
		if t.Set != nil && t.Set.Visit != "" {
			subjects[t.Set.Subject] = true
			visits[[2]string{t.Set.Subject, t.Set.Visit}] = true
		}
	}
	if len(visits) < 2 {
		return
	}
	for i, t := range takes {
		if t.Set == nil {
			continue
		}
		takes[i].visit = cmp.Or(t.visit, t.Set.Visit)
		if len(subjects) > 1 {
			takes[i].subject = cmp.Or(t.subject, t.Set.Subject)
		}
	}
	// The first take stands for all in whether a code is needed, and a stray file must not hold up the others.
	slices.SortStableFunc(takes, func(a, b take) int { return min(len(b.subject), 1) - min(len(a.subject), 1) })
}

// statedSubject returns the subject's code if the files name one, and no other.
func statedSubject(takes []take) (code string) {
	for _, t := range takes {
		switch {
		case t.subject != "":
			return ""
		case t.Set == nil || t.Set.Subject == "":
		case code != "" && code != t.Set.Subject:
			return ""
		default:
			code = t.Set.Subject
		}
	}
	return code
}

// subjectOf lets the user's code overrule the only one that the files name.
func subjectOf(takes []take, given string) string {
	if given != "" && !strings.Contains(given, subjectPlace) {
		return given
	}
	return codeOf(statedSubject(takes), given)
}
