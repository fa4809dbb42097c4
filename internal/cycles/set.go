package cycles

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"sinew/internal/side"
)

// Build makes the cycles of the source that was chosen, or else of the best. No cycle spans a seam between takes.
func Build(all []Found, edits Edits, seams []float64) Set {
	s := Set{
		Chosen: edits.Source != "", Available: []Source{}, Scaling: cmp.Or(edits.Scaling, Whole),
		Sides: []Summary{}, Warnings: []string{},
	}
	bySource := map[Source]Found{}
	for _, found := range all {
		bySource[found.Source] = found
	}
	for _, source := range Sources {
		found := bySource[source]
		own := cyclesOf(inOrder(found.Events), found.Gait, seams)
		if slices.ContainsFunc(own, func(c Cycle) bool { return !c.LeftOut }) {
			s.Available = append(s.Available, source)
		}
	}
	// With nothing found, events can still be placed by hand.
	s.Source = cmp.Or(edits.Source, best(s.Available, bySource), FromEvents)
	found := bySource[s.Source]
	if len(found.Events) == 0 {
		found = Found{Source: s.Source, From: "events placed by hand", Gait: true}
	}
	s.Events = edits.events(found)
	s.Cycles = cyclesOf(s.Events, found.Gait, seams)
	edits.judge(s.Cycles)
	if len(s.Events) > 0 {
		s.From, s.Gait, s.Estimated = found.From, found.Gait, found.Estimated
		s.Warnings = append(s.Warnings, found.Doubts...)
	}
	if n := edits.changedEvents(s.Source); n > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Gait events that a person moved, added or deleted: %d.", n))
	}
	s.summarise()
	return s
}

// best prefers strides to the cycles of an angle that merely swings with them.
func best(available []Source, bySource map[Source]Found) Source {
	if len(available) == 0 {
		return ""
	}
	if available[0] == FromAngle && !bySource[FromAngle].Gait && bySource[FromEMG].Gait {
		return available[len(available)-1]
	}
	return available[0]
}

// cyclesOf takes events in order of time.
func cyclesOf(events []Event, gait bool, seams []float64) []Cycle {
	const longestSeconds = 60
	all := []Cycle{}
	for _, of := range sides {
		var own []Cycle
		open, offs := Cycle{Start: math.Inf(-1)}, 0
		for _, e := range events {
			if e.Side != of {
				continue
			}
			if e.Kind == Off {
				open.FootOff, offs = &e.Time, offs+1
				continue
			}
			open.End, open.Flag = e.Time, e.Doubt
			if offs > 1 {
				open.Flag = "the foot leaves the ground more than once in it"
			}
			sameTake := sort.SearchFloat64s(seams, open.End) == sort.SearchFloat64s(seams, open.Start+1e-9)
			if sameTake && open.Seconds() > 0 && open.Seconds() < longestSeconds {
				own = append(own, open)
			}
			open, offs = Cycle{Side: of, Start: e.Time}, 0
		}
		flagOdd(own, gait)
		all = append(all, own...)
	}
	slices.SortStableFunc(all, func(a, b Cycle) int { return cmp.Compare(a.Start, b.Start) })
	return all
}

// stance returns the percentage of the cycle before foot off, or NaN.
func (c Cycle) stance() float64 {
	if c.FootOff == nil {
		return math.NaN()
	}
	return 100 * (*c.FootOff - c.Start) / c.Seconds()
}

// flagOdd compares each of one side's cycles with its neighbours, so that a change of pace is not held against it.
func flagOdd(own []Cycle, gait bool) {
	const (
		neighbours                 = 6
		mostApart, mostStanceApart = 0.25, 12
		pauseSeconds, airSeconds   = 5, 1.5
	)
	lengths, stances := make([]float64, len(own)), make([]float64, len(own))
	for i := range own {
		c := &own[i]
		if gait && (c.Seconds() > pauseSeconds || c.FootOff != nil && c.End-*c.FootOff > airSeconds) {
			c.Flag = fmt.Sprintf("it lasts %.2f s, as in a pause or where steps were missed", c.Seconds())
		}
		lengths[i], stances[i] = c.Seconds(), c.stance()
		if c.Flag != "" {
			lengths[i], stances[i] = math.NaN(), math.NaN()
		}
	}
	for i := range own {
		c := &own[i]
		length, stance := median(around(lengths, i, neighbours)), median(around(stances, i, neighbours))
		switch {
		case gait && lengths[i] > (1+2*mostApart)*length:
			c.Flag = fmt.Sprintf("it lasts %.2f s against the usual %.2f s, as in a turn", lengths[i], length)
		case math.Abs(lengths[i]-length) > mostApart*length:
			c.Flag = fmt.Sprintf("it lasts %.2f s against the usual %.2f s", lengths[i], length)
		case math.Abs(stances[i]-stance) > mostStanceApart:
			c.Flag = fmt.Sprintf("its stance is %.0f%% against the usual %.0f%%", stances[i], stance)
		}
		c.LeftOut = c.Flag != ""
	}
}

func (s *Set) summarise() {
	var odd []Cycle
	leftOut := map[side.Side]int{}
	for _, c := range s.Cycles {
		if c.LeftOut {
			leftOut[c.Side]++
		}
		if c.LeftOut && !c.Edited {
			odd = append(odd, c)
		}
	}
	for _, of := range sides {
		var lengths, stances []float64
		for _, c := range s.Kept(of) {
			lengths, stances = append(lengths, c.Seconds()), append(stances, c.stance())
		}
		if len(lengths) == 0 {
			continue
		}
		summary := Summary{Side: of, Cycles: len(lengths), LeftOut: leftOut[of], Seconds: *spreadOf(lengths)}
		summary.Stance, summary.Cadence = spreadOf(stances), 60/summary.Seconds.Mean
		if s.Gait {
			summary.Cadence *= 2
		}
		s.Sides = append(s.Sides, summary)
	}
	switch {
	case len(odd) > 0:
		s.Warnings = append(s.Warnings, fmt.Sprintf("Odd cycles are left out: %d of %d. The first is at %.2f s: %s.",
			len(odd), len(s.Cycles), odd[0].Start, odd[0].Flag))
	case len(s.Cycles) == 0 && len(s.Events) > 0:
		s.Warnings = append(s.Warnings, "The events make no whole cycle, which needs two strikes of one side.")
	case len(s.Cycles) == 0 && s.Chosen && s.Source != None:
		s.Warnings = append(s.Warnings, fmt.Sprintf("The chosen source, %s, gives no cycles.", s.Source))
	}
}

// spreadOf returns nil if no value is known.
func spreadOf(values []float64) *Spread {
	known := sortedOf(values)
	if len(known) == 0 {
		return nil
	}
	mean, sd := stat.MeanStdDev(known, nil)
	spread := &Spread{Median: (known.at(0.5) + known[len(known)/2]) / 2, Mean: mean}
	if len(known) > 1 {
		spread.SD = &sd
	}
	return spread
}

// Points is how many a profile has.
const Points = 101

// StanceShown returns the percentage at which a scaled cycle has its foot off, or NaN if none is known.
func (s Set) StanceShown(c Cycle) float64 {
	for _, summary := range s.Sides {
		if s.Scaling == Phases && summary.Side == c.Side && summary.Stance != nil {
			return summary.Stance.Mean
		}
	}
	return c.stance()
}

// Times returns when a cycle is at each percent, or nil if its scaling needs a foot off that it lacks.
func (s Set) Times(c Cycle) []float64 {
	middle, share := c.Start, 0.0
	if stance := s.StanceShown(c); s.Scaling == Phases && !math.IsNaN(stance) {
		if c.FootOff == nil {
			return nil
		}
		middle, share = *c.FootOff, stance/100
	}
	times := make([]float64, Points)
	for i := range times {
		at := float64(i) / (Points - 1)
		times[i] = c.End
		if at < share {
			times[i] = c.Start + (middle-c.Start)*at/share
		} else if at < 1 {
			times[i] = middle + (c.End-middle)*(at-share)/(1-share)
		}
	}
	return times
}
