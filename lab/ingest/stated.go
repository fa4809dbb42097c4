package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// placeSets makes a data set of takes whose own files name several subjects or visits. A pattern has the first say.
func placeSets(takes []take) {
	subjects, layouts := map[string]bool{}, map[[2]string][]string{}
	sessions := 0
	for _, t := range takes {
		if t.Set == nil || t.Set.Subject+t.Set.Visit == "" {
			continue
		}
		place := [2]string{t.Set.Subject, t.Set.Visit}
		subjects[t.Set.Subject] = true
		if !slices.Contains(layouts[place], t.Set.Layout) {
			layouts[place] = append(layouts[place], t.Set.Layout)
			sessions++
		}
	}
	if sessions < 2 {
		return
	}
	for i, t := range takes {
		if t.Set == nil {
			continue
		}
		visit, ofVisit := t.Set.Visit, layouts[[2]string{t.Set.Subject, t.Set.Visit}]
		if len(ofVisit) > 1 {
			visit = strings.TrimSpace(fmt.Sprintf("%s layout %d", visit, slices.Index(ofVisit, t.Set.Layout)+1))
		}
		takes[i].visit = cmp.Or(t.visit, visit)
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

// readAsTables is for a user who chooses the columns of an exported CSV file, and so wants it read as any other table.
func readAsTables(takes []take, options Options) {
	for i, t := range takes {
		if options.TimeColumn+options.LabelColumn != "" && t.Set != nil && t.Set.Format.Name == "delimited" {
			takes[i].File = t.Set.Samples[0]
		}
	}
}
