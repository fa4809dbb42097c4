package detect

import (
	"context"
	"math"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/storage"
)

// foundMovement names the trials that are found without cues, until somebody relabels them.
const foundMovement = "movement"

// search finds the repetitions of a session without cues. It looks through the stored peaks, so a long one is quick.
func (d *detector) search(ctx context.Context) ([]storage.Detection, error) {
	const maxFound = 5000
	detections := []storage.Detection{{Trial: storage.Searched}}
	for _, take := range d.takes {
		movements, byAngle, err := d.repetitions(ctx, take.Span)
		if err != nil {
			return nil, err
		} else if len(detections)+len(movements) > maxFound {
			break
		}
		d.moving = movements
		for _, movement := range movements {
			detection, err := d.describe(ctx, movement, len(detections), byAngle)
			if err != nil {
				return nil, err
			}
			detections = append(detections, detection)
		}
	}
	return detections, nil
}

func (d *detector) repetitions(ctx context.Context, take emg.Span) (movements []emg.Span, byAngle bool, err error) {
	const binSeconds = 0.06
	layout := d.session.Layout()
	peaks, err := d.store.Peaks(ctx, d.session, emg.Reference(layout), take, max(1, int(d.seconds(take.Len())/binSeconds)))
	if err != nil {
		return nil, false, err
	}
	loudness := make([]float64, peaks.Bins())
	for bin := range loudness {
		for _, c := range d.columns {
			least, greatest := peaks.At(bin, c)
			if d.stream.RateHz < 190 { // an envelope is its own amplitude
				least = 0
			}
			loudness[bin] += greatest - least
		}
	}
	middle := func(bin int) int64 { return (peaks.FirstBin+int64(bin))*peaks.BinSize + peaks.BinSize/2 }
	angle, err := d.widestAngle(ctx, take, len(loudness), middle)
	if err != nil {
		return nil, false, err
	}
	bins, byAngle := segment.Repetitions(loudness, angle, d.stream.RateHz/float64(peaks.BinSize))
	for _, span := range bins {
		if movement := (emg.Span{Start: middle(int(span.Start)), End: middle(int(span.End) - 1)}).Intersect(take); movement.Len() > 0 {
			movements = append(movements, movement)
		}
	}
	return movements, byAngle, nil
}

// widestAngle returns, in degrees at the middle of each bin, the joint that moves most. It is nil if there is none.
func (d *detector) widestAngle(ctx context.Context, take emg.Span, bins int, middle func(bin int) int64) (widest []float64, err error) {
	position := emg.FirstWith(d.session.Layout(), emg.KindKinematic)
	if position < 0 {
		return nil, nil
	}
	stream, most := d.session.Streams[position], 0.0
	index := func(sample int64) int64 { return stream.Clock.Index(d.stream.Clock.Time(sample)) }
	peaks, err := d.store.Peaks(ctx, d.session, position, emg.Span{Start: index(take.Start), End: index(take.End)}, max(1, bins))
	for c, channel := range stream.Channels {
		toDegrees, isAngle := emg.Degrees(channel.Unit)
		if channel.Kind != emg.KindKinematic || !isAngle || peaks.Bins() == 0 {
			continue
		}
		angle, low, high := make([]float64, bins), math.Inf(1), math.Inf(-1)
		for bin := range angle {
			least, greatest := peaks.At(min(peaks.Bins()-1, max(0, int(index(middle(bin))/peaks.BinSize-peaks.FirstBin))), c)
			if angle[bin] = toDegrees * (least + greatest) / 2; !math.IsNaN(angle[bin]) {
				low, high = min(low, angle[bin]), max(high, angle[bin])
			}
		}
		if high-low > most {
			widest, most = angle, high-low
		}
	}
	return widest, err
}

// describe makes a trial of a movement and half the stillness on either side of it.
func (d *detector) describe(ctx context.Context, movement emg.Span, number int, byAngle bool) (storage.Detection, error) {
	free, margin := d.around(movement), d.samples(marginSeconds)
	span := emg.Span{Start: max(movement.Start-margin, (free.Start+movement.Start)/2), End: min(movement.End+margin, (free.End+movement.End)/2)}
	result := storage.Detection{Trial: number, Found: &emg.Trial{Number: number, Movement: foundMovement, Repetition: number, Outcome: emg.Complete, Span: span}}
	hold := movement
	if span.Len()*int64(len(d.columns)) <= maxTrialValues {
		block, err := d.read(ctx, span)
		if err != nil {
			return result, err
		}
		activity := segment.NewActivity(block, d.stream.RateHz)
		result.Flags, result.Profile = d.signalFlags(block), activity.Profile(movement)
		rest, err := d.restFor(ctx, movement)
		if err != nil {
			return result, err
		}
		if byAngle {
			if hold, err = d.hold(ctx, movement); hold == (emg.Span{}) {
				hold = movement
			}
		} else if rest != nil {
			if finer, ok := activity.Burst(rest, movement, span); ok {
				movement, hold = finer, finer
			}
		}
		if err != nil {
			return result, err
		}
	}
	hold = hold.Intersect(movement)
	edges := []int64{span.Start, movement.Start, hold.Start, hold.End, movement.End, span.End}
	for i, phase := range []emg.Phase{emg.PhaseRelax, emg.PhaseReach, emg.PhaseHold, emg.PhaseReturn, emg.PhaseRelax} {
		result.Labels = append(result.Labels, emg.Label{Phase: phase, Movement: foundMovement, Trained: true, Span: emg.Span{Start: edges[i], End: edges[i+1]}})
	}
	result.Labels = detected(result.Labels)
	return result, nil
}
