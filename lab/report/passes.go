package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/lab/internal/reading"
)

// pass is a cycle, a trial or the whole recording, as the times at which synergies look at it.
type pass struct {
	movement string
	times    []float64
}

// choosePasses returns at least one, and all of one length.
func (s *Synergies) choosePasses(session *reading.Reading) (passes []pass) {
	const (
		opening = "Synergies were found by non-negative matrix factorisation over "

		// One or two bursts that were found in a recording are more likely its parts than its repetitions.
		fewestFound = 3
	)
	set := session.Cycles
	if len(set.Sides) > 0 {
		// Muscles act together at one instant, so both legs go by the cycles of one.
		most := slices.MaxFunc(set.Sides, func(a, b cycles.Summary) int { return a.Cycles - b.Cycles })
		if most.Cycles >= fewestFound || !set.Estimated || set.Chosen {
			for _, c := range set.Kept(most.Side) {
				passes = append(passes, pass{cycleName(set, most.Side), set.Times(c)})
			}
			s.Over, s.Method = OverCycles, fmt.Sprintf("%severy %s (n = %d).", opening, passes[0].movement, len(passes))
			return passes
		}
	}
	clock := session.Reference().Clock
	steps := func(span emg.Span, n int) []float64 {
		return floats.Span(make([]float64, max(2, n)), clock.Time(span.Start), clock.Time(span.End-1))
	}
	trials, _ := trialStretches(session)
	placed := func(t reading.Segment) bool { return t.Bounds != emg.LayerDetected }
	meant := !session.Uncued || slices.ContainsFunc(session.Complete(), placed)
	if len(trials) >= fewestFound || len(trials) > 0 && meant {
		for _, trial := range trials {
			passes = append(passes, pass{trial.Movement, steps(trial.Active, cycles.Points)})
		}
		s.Over, s.Method = OverTrials, fmt.Sprintf("%severy trial, from onset to offset (n = %d).", opening, len(passes))
		return passes
	}
	length := session.Reference().Length
	s.Over, s.Method = OverRecording, opening+"the whole recording."
	return []pass{{wholeRecording, steps(emg.Span{End: length}, int(min(length, mostSynergyPoints)))}}
}

// meanCourses cuts a course into its passes, and averages those of each movement.
func meanCourses(passes []pass, course []Number) (all []Activation) {
	byMovement := map[string][]TrialMeasures{}
	for _, p := range passes {
		if byMovement[p.movement] == nil {
			all = append(all, Activation{Movement: p.movement})
		}
		byMovement[p.movement] = append(byMovement[p.movement], TrialMeasures{Values: course[:len(p.times)]})
		course = course[len(p.times):]
	}
	for i, a := range all {
		all[i].Mean, all[i].SD = across(byMovement[a.Movement], func(t TrialMeasures) []Number { return t.Values })
	}
	return all
}

// soundPoints lists the points at which every muscle has a value.
func soundPoints(envelopes [][]float64) (points []int) {
	for i := 0; len(envelopes) > 0 && i < len(envelopes[0]); i++ {
		if !slices.ContainsFunc(envelopes, func(envelope []float64) bool { return math.IsNaN(envelope[i]) }) {
			points = append(points, i)
		}
	}
	return points
}

// thinned draws at random, with a fixed seed, since even steps could fall in with the cycle.
func thinned(points []int, most int) []int {
	if len(points) <= most {
		return points
	}
	points = slices.Clone(points)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points[:most]
}

func atPoints(envelopes [][]float64, points []int) [][]float64 {
	all := make([][]float64, len(envelopes))
	for m, envelope := range envelopes {
		for _, point := range points {
			all[m] = append(all[m], envelope[point])
		}
	}
	return all
}
