package study

import (
	"context"
	"fmt"
	"slices"

	"sinew/lab/internal/reading"
)

// Duplicate is two sessions that hold the same samples, however rescaled, or one that holds some twice.
type Duplicate struct {
	Sessions [2]int64  `json:"sessions"`
	Subjects [2]string `json:"subjects,omitzero"`
	Share    float64   `json:"share"` // of the shorter, roughly
	Leaks    bool      `json:"leaks"` // in this study's scenarios
}

func (d Duplicate) String() string {
	share := fmt.Sprintf("%.0f%%", max(1, 100*d.Share))
	if d.Sessions[0] == d.Sessions[1] {
		return fmt.Sprintf("Session %d of %s repeats about %s of its own samples.", d.Sessions[0], d.Subjects[0], share)
	}
	return fmt.Sprintf("Session %d of %s and session %d of %s have about %s of their samples in common.",
		d.Sessions[0], d.Subjects[0], d.Sessions[1], d.Subjects[1], share)
}

// duplicatesAmong compares the samples of every source with its own and with every other's.
func duplicatesAmong(ctx context.Context, d Design, sources []*source, identities []*reading.Identity) ([]Duplicate, error) {
	var duplicates []Duplicate
	for i, a := range identities {
		for j := i; j < len(identities) && ctx.Err() == nil; j++ {
			b := identities[j]
			copies := a.CopiesIn(b)
			if len(copies) == 0 {
				continue
			}
			seconds := reading.CopiedSeconds(copies)
			if a == b {
				seconds /= 2 // the first of the two is no repeat
			}
			duplicates = append(duplicates, Duplicate{
				Sessions: [2]int64{a.Session, b.Session}, Share: min(1, seconds/min(a.Seconds, b.Seconds)),
				Leaks: d.leaks(sources[i], sources[j]),
			})
		}
	}
	return duplicates, ctx.Err()
}

// leaks reports whether samples common to two sessions could be both learnt and tested. Under two subjects they always
// matter, since the statistics would count one person twice.
func (d Design) leaks(a, b *source) bool {
	return a.subject != b.subject || slices.ContainsFunc(d.Scenarios, func(name string) bool {
		scenario, _ := findScenario(name)
		if a == b {
			return scenario.reach == oneSession || scenario.tuned
		}
		return scenario.reach == oneSubject
	})
}
