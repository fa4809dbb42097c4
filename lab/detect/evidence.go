package detect

import (
	"context"
	"math"
	"slices"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/lab/internal/faults"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// evidence is the EMG around one movement, in the channels that can be gone by there.
type evidence struct {
	*segment.Activity
	rest segment.Levels // nil without a rest to compare with

	muscles signals.Selection // all of them
	used    []int             // positions among those
	block   emg.Block
}

// gather reads a span that holds a movement. It returns nil if the span is too long, or every channel is bad.
func (d *detector) gather(ctx context.Context, span, movement emg.Span) (*evidence, error) {
	e := &evidence{muscles: d.signals.Muscles}
	if span.Len()*int64(len(e.muscles.Channels)) > maxTrialValues {
		return nil, nil
	}
	if d.session.State == storage.Recording { // the whole signal is checked only once it has ended
		found, err := d.findFaults(ctx, &span)
		if err != nil {
			return nil, err
		}
		e.muscles = d.signals.WithFaults(found)
	}
	rest := d.restFor(movement)
	e.used = d.usable(e.muscles, span, rest)
	if len(e.used) == 0 {
		return nil, nil
	}
	block, err := d.read(ctx, span)
	if err != nil {
		return nil, err
	}
	e.block = block
	if len(e.used) < block.Channels {
		e.block = block.Select(e.used)
	}
	e.Activity = segment.NewActivity(e.block, d.stream.RateHz)
	levels, err := d.levelsIn(ctx, rest)
	if levels != nil {
		e.rest = emg.Block{Channels: len(levels), Values: levels}.Select(e.used).Values
	}
	return e, err
}

func (d *detector) read(ctx context.Context, span emg.Span) (emg.Block, error) {
	return d.signals.Read(ctx, d.signals.OnReference(d.signals.Muscles), span)
}

// levelsIn returns every channel's power in a rest, or nil if it is too short to tell.
func (d *detector) levelsIn(ctx context.Context, rest emg.Span) ([]float64, error) {
	if _, known := d.rests[rest]; !known && rest.Len() > 0 {
		block, err := d.read(ctx, rest)
		if err != nil {
			return nil, err
		}
		d.rests[rest] = segment.NewActivity(block, d.stream.RateHz).Rest(rest)
	}
	return d.rests[rest], nil
}

// usable lists the channels that show when the subject moved during these spans. A clipped one still does. If all have
// a fault, those not marked bad are better than nothing.
func (d *detector) usable(muscles signals.Selection, spans ...emg.Span) []int {
	// A brief artefact would take its channel out of the search of a whole take, and move every trial in it.
	misleads := func(f signals.Fault) bool { return f.Kind != faults.Clipped && f.Kind != signals.Artefact }
	var good, sound []int
	for i, channel := range muscles.Channels {
		if channel.Bad {
			continue
		}
		good = append(good, i)
		faulty := slices.ContainsFunc(spans, func(span emg.Span) bool {
			return span.Len() > 0 && slices.ContainsFunc(channel.FaultsIn(d.interval(span)), misleads)
		})
		if !faulty {
			sound = append(sound, i)
		}
	}
	if len(sound) == 0 {
		return good
	}
	return sound
}

// profile returns the log power of every channel over a span, with NaN for those that were left out.
func (e *evidence) profile(span emg.Span) []float64 {
	own := e.Profile(span)
	if own == nil {
		return nil
	}
	profile := slices.Repeat([]float64{math.NaN()}, len(e.muscles.Channels))
	for i, position := range e.used {
		profile[position] = own[i]
	}
	return profile
}
