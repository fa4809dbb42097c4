package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/formats"
)

// placeSets makes a data set of takes whose own files name several subjects or visits. A pattern has the first say.
func placeSets(takes []take) (warnings []string) {
	subjects, roots, layouts := map[string]bool{}, map[string]bool{}, map[place][]string{}
	sessions := 0
	for _, t := range takes {
		if t.Set == nil || t.Set.Subject+t.Set.Visit == "" {
			continue
		}
		at := placeOf(t.Set)
		subjects[at.subject], roots[at.root] = true, true
		if !slices.Contains(layouts[at], t.Set.Layout) {
			layouts[at] = append(layouts[at], t.Set.Layout)
			sessions++
		}
	}
	if sessions < 2 {
		return nil
	}
	delete(roots, "")
	if len(roots) > 1 && takes[0].subject == "" {
		warnings = []string{"these are several data sets, and people with the same code in them are stored as one " +
			"subject; if they are different people, import each data set under a code such as lab-" + subjectPlace}
	}
	for i, t := range takes {
		if t.Set == nil {
			continue
		}
		at := placeOf(t.Set)
		visit := at.visit
		if len(roots) > 1 {
			visit = strings.TrimSuffix(at.root+visit, "/")
		}
		if len(layouts[at]) > 1 {
			visit = strings.TrimSpace(fmt.Sprintf("%s layout %d", visit, slices.Index(layouts[at], t.Set.Layout)+1))
		}
		takes[i].visit = cmp.Or(t.visit, visit)
		if len(subjects) > 1 {
			takes[i].subject = cmp.Or(t.subject, at.subject)
		}
	}
	// The first take stands for all in whether a code is needed, and a stray file must not hold up the others.
	slices.SortStableFunc(takes, func(a, b take) int { return min(len(b.subject), 1) - min(len(a.subject), 1) })
	return warnings
}

// place is where a set's own files put it.
type place struct{ root, subject, visit string }

func placeOf(set *formats.Set) place { return place{set.Owns, set.Subject, set.Visit} }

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
