package report

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/lab/internal/reading"
)

const (
	steadyNote = "its level hardly changes, so it has no on and off"
	faultyNote = "it has a fault or a gap there"
)

// addTiming puts a person's times in place of those found.
func (c *Cycles) addTiming(t Timing, edited map[string]*[]cycles.Burst) {
	if t.Note == "" && len(t.Bursts) == 0 {
		t.Note = steadyNote
	}
	if bursts := edited[reading.BurstsKey(t.Key, t.Trial)]; bursts != nil {
		t.Bursts, t.Edited, t.Note = *bursts, true, ""
	}
	t.Bursts = append([]cycles.Burst{}, t.Bursts...)
	c.Timings = append(c.Timings, t)
}

func (c *Cycles) timeCycle(session *reading.Reading) {
	c.Rule = cycles.CycleRule
	edited := session.History.State().Bursts
	for _, p := range c.Profiles {
		if p.Kind != emg.KindEMG {
			continue
		}
		t := Timing{Channel: p.Channel, Key: p.Key, Side: p.Side, Unit: "%", Note: faultyNote}
		if p.Cycles > 0 {
			mean := make([]float64, len(p.Mean))
			for i, v := range p.Mean {
				mean[i] = float64(v)
			}
			t.Bursts, t.Note = cycles.InCycle(mean), ""
		}
		c.addTiming(t, edited)
	}
}

func (c *Cycles) timeTrials(ctx context.Context, session *reading.Reading) error {
	c.Rule = cycles.TrialRule
	muscles, edited := session.Measured(), session.History.State().Bursts
	sides, longest := cycles.SidesOf(muscles.Names()), longestStretch(session)
	for _, trial := range session.Complete() {
		best := trial.Best()
		span := emg.Span{Start: min(best.Span.Start, best.Active().Start), End: max(best.Span.End, best.Active().End)}
		timings := make([]Timing, 0, len(muscles.Channels))
		for _, stream := range muscles.Streams() {
			own, stored := muscles.From(stream), session.Streams[stream]
			during := session.Signals.Recount(span, own)
			var processed []reading.Processed
			var err error
			if span.Len() <= longest {
				processed, err = session.Process(ctx, own, during)
			}
			if err != nil {
				return err
			}
			for i, channel := range own.Channels {
				t := Timing{Channel: channel.Name, Key: channel.Key(), Trial: trial.Number, Unit: "s"}
				t.Side = sides[len(timings)]
				switch {
				case processed == nil:
					t.Note = "the trial is too long"
				case floats.HasNaN(processed[i].Envelope):
					t.Note = faultyNote
				default:
					clock := emg.Clock{Offset: stored.Clock.Time(processed[i].First), RateHz: stored.Clock.RateHz}
					t.Bursts = cycles.InTrial(cycles.Series{Values: processed[i].Envelope, Clock: clock})
				}
				timings = append(timings, t)
			}
		}
		for _, t := range timings {
			c.addTiming(t, edited)
		}
	}
	return nil
}
