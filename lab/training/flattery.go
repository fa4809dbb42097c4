package training

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// Flattered reports whether the model was tested on data that was not new to it. Its warnings say how.
func (s Summary) Flattered() bool { return s.SeenShare > 0 || len(s.splitWarnings()) > 0 }

// splitWarnings says how the choice of test data flatters the score.
func (s Summary) splitWarnings() (warnings []string) {
	tested := s.Sessions
	if i := slices.IndexFunc(s.Sessions, s.heldOut); i >= 0 {
		tested = s.Sessions[i : i+1]
	}
	if slices.ContainsFunc(tested, func(id int64) bool { return slices.Contains(s.Inherited, id) }) {
		warnings = append(warnings, fmt.Sprintf(
			"Model %d had learnt from a session that is tested here, so these scores flatter both.", s.From))
	}
	if strings.HasPrefix(s.Split, "trial:") {
		warnings = append(warnings, "It was tested on the ends of the very trials it learnt from, which flatters it.")
	}
	return warnings
}

// learnt is a session that a model learnt from or is tested on.
type learnt struct {
	*reading.Identity
	clock emg.Clock
	when  []signals.Interval // it trained
}

// findCopies compares the samples of every session with all that the model learnt from, and notes what they share.
func (t *Trainer) findCopies(ctx context.Context, p *planned, model *decoding.Model, results *decoding.Results) error {
	own, inherited, err := t.identify(ctx, p, results)
	if err != nil {
		return err
	}
	seen := make([]bool, len(results.Tests))
	var leaks, repeats []string
	for i, here := range own {
		for j, there := range slices.Concat(own, inherited) {
			if j >= len(own) && there.Session == here.Session {
				continue // the split's warning says so
			}
			copies := here.CopiesIn(there.Identity)
			if markSeen(seen, results.Tests, model.Recipe.WindowMS/1000, here, there, copies) {
				leaks = append(leaks, describeCopies(here, there, copies))
			} else if i < j && j < len(own) && len(copies) > 0 {
				repeats = append(repeats, describeCopies(here, there, copies))
			}
		}
	}
	s := &p.summary
	s.SeenShare = share(seen)
	if len(leaks) > 0 {
		s.Warnings = slices.Insert(s.Warnings, 0, fmt.Sprintf(
			"%.0f%% of the test windows are copies of samples that it learnt from, so its score is not one on unseen data: %s.",
			math.Ceil(100*s.SeenShare),
			strings.Join(leaks, "; "),
		))
	} else if len(repeats) > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Some samples count twice, because %s.", strings.Join(repeats, "; ")))
	}
	return nil
}

// identify fingerprints the sessions of a training, and those that the model it starts from had learnt.
func (t *Trainer) identify(
	ctx context.Context,
	p *planned,
	results *decoding.Results,
) (own, inherited []learnt, err error) {
	for _, lesson := range p.lessons {
		l := learnt{clock: lesson.Clock}
		l.Identity, err = lesson.Reading.Identity(ctx)
		if err != nil {
			return nil, nil, err
		}
		for _, span := range results.Trained[lesson.Session] {
			l.when = append(l.when, signals.IntervalOf(lesson.Clock, span))
		}
		own = append(own, l)
	}
	for _, id := range p.summary.Inherited {
		identity, err := reading.Identify(ctx, t.store, id)
		if errors.Is(err, emg.ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		inherited = append(inherited, learnt{Identity: identity, when: []signals.Interval{signals.Always}})
	}
	return own, inherited, nil
}

// markSeen marks the test windows here whose samples trained there, and reports whether there are any.
func markSeen(
	seen []bool,
	tests []decoding.Tested,
	seconds float64,
	here, there learnt,
	copies []reading.Copy,
) (found bool) {
	for i := 0; i < len(tests) && len(copies) > 0; i++ {
		if tests[i].Session != here.Session {
			continue
		}
		// A window goes by its middle, since two sessions' windows and labels seldom fall on the very same samples.
		middle := here.clock.Time(tests[i].Sample) - seconds/2
		for _, c := range copies {
			trained := func(when signals.Interval) bool { return when.Holds(c.Carry(middle)) }
			if c.Here.Holds(middle) && slices.ContainsFunc(there.when, trained) {
				seen[i], found = true, true
			}
		}
	}
	return found
}

func describeCopies(here, there learnt, copies []reading.Copy) string {
	seconds := reading.CopiedSeconds(copies)
	if here.Session == there.Session {
		return fmt.Sprintf("session %d repeats itself in %.0f s", here.Session, seconds)
	}
	return fmt.Sprintf("%.0f s of session %d are also in session %d", seconds, here.Session, there.Session)
}

func share(marks []bool) float64 {
	marked := 0.0
	for _, is := range marks {
		if is {
			marked++
		}
	}
	return marked / float64(max(1, len(marks)))
}
