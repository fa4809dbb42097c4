package report

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/internal/cycles"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// profiler gathers one channel's curve in each cycle.
type profiler struct {
	Profile
	curves [][]float64 // by position among the set's cycles; nil for one that does not count
}

// profilersOf gives each channel the cycles of its side, or else those of the side that has most.
func profilersOf(set cycles.Set, selection signals.Selection) (all []*profiler, guessed, borrowed []string) {
	most := slices.MaxFunc(set.Sides, func(a, b cycles.Summary) int { return a.Cycles - b.Cycles }).Side
	for i, named := range cycles.SidesOf(selection.Names()) {
		channel := selection.Channels[i]
		p := Profile{Channel: channel.Name, Key: channel.Key(), Kind: channel.Kind, Unit: channel.Unit}
		p.Side, p.CyclesOf = named, named
		switch {
		case len(set.Kept(named)) > 0:
		case named == side.None:
			p.Side, p.CyclesOf = most, most
			if len(set.Sides) > 1 {
				guessed = append(guessed, channel.Name)
			}
		default:
			p.CyclesOf, borrowed = most, append(borrowed, channel.Name)
		}
		all = append(all, &profiler{p, make([][]float64, len(set.Cycles))})
	}
	return all, guessed, borrowed
}

// add takes the channel's curve in one cycle, unless it would have a hole.
func (p *profiler) add(set cycles.Set, position int, values []float64, clock emg.Clock) {
	cycle := set.Cycles[position]
	if cycle.Side != p.CyclesOf {
		return
	}
	curve, last := set.Times(cycle), float64(len(values)-1)
	for i, t := range curve {
		at := clock.Position(t)
		if at > last && at <= last+1 { // a cycle may end with its take
			at = last
		}
		curve[i] = dsp.Interpolate(values, at)
	}
	during := emg.Span{Start: clock.Index(cycle.Start), End: clock.Index(cycle.End)}
	if !floats.HasNaN(curve) && !floats.HasNaN(emg.Block{Channels: 1, Values: values}.Slice(during).Values) {
		p.curves[position] = curve
	}
}

func (p *profiler) profile(set cycles.Set) Profile {
	var stances []float64
	var curves [][]float64
	for position, curve := range p.curves {
		if curve != nil {
			curves, stances = append(curves, curve), append(stances, set.StanceShown(set.Cycles[position]))
		}
	}
	footOff, _ := measures.MeanSD(stances)
	p.Cycles, p.FootOff = len(curves), Number(footOff)
	values := make([]float64, len(curves))
	for point := range cycles.Points {
		for i, curve := range curves {
			values[i] = curve[point]
		}
		mean, sd := measures.MeanSD(values)
		p.Mean, p.SD = append(p.Mean, Number(mean)), append(p.SD, Number(sd))
	}
	return p.Profile
}

// batch is some cycles that are read together.
type batch struct {
	signals.Interval
	positions []int
}

// batchesOf groups the cycles that count. A batch is no longer than seconds unless one cycle is, and lies in one take.
func batchesOf(session *reading.Reading, seconds float64) (batches []batch) {
	takeEnd := math.Inf(-1)
	for position, c := range session.Cycles.Cycles {
		if c.LeftOut {
			continue
		}
		if c.Start >= takeEnd || c.End-batches[len(batches)-1].Start > seconds {
			batches = append(batches, batch{Interval: signals.Interval{Start: c.Start}})
			takeEnd = takeAt(session, c.Start).End
		}
		b := &batches[len(batches)-1]
		b.End, b.positions = max(b.End, c.End), append(b.positions, position)
	}
	return batches
}

func takeAt(session *reading.Reading, t float64) signals.Interval {
	take := signals.Always
	for _, next := range session.Takes[1:] {
		seam := session.Interval(next.Span).Start
		if seam > t {
			take.End = seam
			break
		}
		take.Start = seam
	}
	return take
}

// span returns the samples that the batch's curves lie among.
func (b batch) span(clock emg.Clock) emg.Span {
	return emg.Span{Start: max(0, clock.Index(b.Start)-1), End: clock.Index(b.End) + 2}
}

func (c *Cycles) addProfiles(ctx context.Context, session *reading.Reading) error {
	const batchValues, longestBatchSeconds = 1 << 20, 60
	muscles, joints := session.Measured(), session.Signals.Joints
	both := muscles
	both.Channels = slices.Concat(muscles.Channels, joints.Channels)
	all, guessed, borrowed := profilersOf(c.Set, both)
	byKey := map[string]*profiler{}
	for _, p := range all {
		byKey[p.Key] = p
	}
	group, ctx := background.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, stream := range muscles.Streams() {
		own, stored := muscles.From(stream), session.Streams[stream]
		for _, channel := range own.Channels {
			_, byKey[channel.Key()].Unit = channel.InMicrovolts()
		}
		for _, b := range batchesOf(session, batchValues/(stored.RateHz*float64(len(stored.Channels)))) {
			group.Go("profiling muscles", func() error {
				processed, err := session.Process(ctx, own, b.span(stored.Clock))
				for i, muscle := range processed {
					clock := emg.Clock{Offset: stored.Clock.Time(muscle.First), RateHz: stored.Clock.RateHz}
					for _, position := range b.positions {
						byKey[own.Channels[i].Key()].add(c.Set, position, muscle.Envelope, clock)
					}
				}
				return err
			})
		}
	}
	for _, b := range batchesOf(session, longestBatchSeconds) {
		group.Go("profiling angles", func() error {
			const slowestSampleSeconds = 0.2
			take := takeAt(session, b.Start)
			b.Start, b.End = max(take.Start, b.Start-slowestSampleSeconds), min(take.End, b.End+slowestSampleSeconds)
			clock := session.Reference().Clock
			span := emg.Span{Start: clock.Index(b.Start), End: clock.Index(b.End)}
			read, err := session.Signals.ReadJoints(ctx, joints, span)
			for i, joint := range read {
				for _, position := range b.positions {
					byKey[joints.Channels[i].Key()].add(c.Set, position, joint.Series, joint.Clock)
				}
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	var short []string
	for _, p := range all {
		profile := p.profile(c.Set)
		c.Profiles = append(c.Profiles, profile)
		if kept := len(c.Kept(p.CyclesOf)); profile.Cycles < kept {
			short = append(short, fmt.Sprintf("%s (%d of %d)", p.Channel, profile.Cycles, kept))
		}
	}
	c.warnOf("No side is in the name of %s, so the side shown is a guess. Rename with Left or Right.", guessed)
	c.warnOf("The side of %s has no cycles, so those shown may be the other side's.", borrowed)
	why := "a fault or a gap"
	if c.Scaling == cycles.Phases {
		why = "a fault, a gap or no foot off"
	}
	c.warnOf("Fewer cycles went into the profile of %s, as the others have "+why+".", short)
	return nil
}
