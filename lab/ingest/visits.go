package ingest

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sinew/formats"
)

// Visit is the part of a data set that becomes one session.
type Visit struct {
	Subject    string              `json:"subject"`
	Name       string              `json:"name"` // what {session} stood for
	FirstFile  string              `json:"first_file"`
	Files      int                 `json:"files"`
	NewFiles   int                 `json:"new_files"`  // those of them that this import takes
	Movements  []string            `json:"movements"`  // that the files' names give
	Conditions map[string][]string `json:"conditions"` // the values of each
	Earlier    []int64             `json:"earlier"`    // the sessions that hold some of its files already
	Session    int64               `json:"session,omitempty"`
}

// visit is a Visit with its files.
type visit struct {
	subject, name string
	takes         []take
	fresh, stored [][]take // its recordings, by whether they have been imported before
	earlier       []int64
	session       int64
}

// visitsOf sorts a data set's takes into visits, in order of subject and then of name.
func visitsOf(takes []take) (visits []*visit) {
	byPlace := map[[2]string]*visit{}
	for _, t := range takes {
		place := [2]string{t.subject, t.visit}
		if byPlace[place] == nil {
			byPlace[place] = &visit{subject: t.subject, name: t.visit}
			visits = append(visits, byPlace[place])
		}
		byPlace[place].takes = append(byPlace[place].takes, t)
	}
	slices.SortStableFunc(visits, func(a, b *visit) int {
		return cmp.Or(formats.NaturalOrder(a.subject, b.subject), formats.NaturalOrder(a.name, b.name))
	})
	return visits
}

const subjectPlace = "{" + subjectField + "}"

// codeOf makes a subject's code from what the files say and what the user gave, which may be like lab-{subject}.
func codeOf(inFiles, given string) string {
	if inFiles != "" && strings.Contains(given, subjectPlace) {
		return strings.ReplaceAll(given, subjectPlace, inFiles)
	}
	return cmp.Or(inFiles, given)
}

func (v *visit) title() string { return strings.TrimSuffix(v.subject+", "+v.name, ", ") }

func (v *visit) summary() Visit {
	movements, conditions := map[string]bool{}, map[string]map[string]bool{}
	for _, t := range v.takes {
		movements[t.movement] = true
		for name, value := range t.conditions {
			if conditions[name] == nil {
				conditions[name] = map[string]bool{}
			}
			conditions[name][value] = true
		}
	}
	delete(movements, "")
	summary := Visit{
		Subject: v.subject, Name: v.name, FirstFile: v.takes[0].Name, Files: len(v.takes),
		NewFiles: len(slices.Concat(v.fresh...)), Movements: inOrder(movements), Conditions: map[string][]string{},
		Earlier: append([]int64{}, v.earlier...), Session: v.session,
	}
	for name, values := range conditions {
		summary.Conditions[name] = inOrder(values)
	}
	return summary
}

func inOrder(texts map[string]bool) []string {
	return append([]string{}, slices.SortedFunc(maps.Keys(texts), formats.NaturalOrder)...)
}
