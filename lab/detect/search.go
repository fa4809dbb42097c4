package detect

import (
	"cmp"
	"context"
	"math"

	"sinew/analysis/dsp"
	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/storage"
)

// foundMovement names the trials that are found without cues, until somebody relabels them.
const foundMovement = emg.Unnamed

// search finds the repetitions of a session without cues. It looks through the stored peaks, so a long one is quick.
func (d *detector) search(ctx context.Context) ([]storage.Detection, error) {
	const maxFound = 5000
	detections := []storage.Detection{{Trial: storage.Searched}}
	for _, take := range d.takes {
		found, err := d.repetitions(ctx, take.Span)
		if err != nil {
			return nil, err
		} else if len(detections)+len(found.movements) > maxFound {
			break
		}
		d.moving = found.movements
		for _, movement := range found.movements {
			detection, err := d.describe(ctx, movement, len(detections), found.byAngle)
			if err != nil {
				return nil, err
			}
			detection.Flags = append(detection.Flags, found.flags...)
			detections = append(detections, detection)
		}
	}
	return detections, nil
}

// overview is a take in even bins, which count samples of the reference stream.
type overview struct {
	take emg.Span
	emg.Peaks
}

func (o overview) middle(bin int) int64 { return (o.FirstBin+int64(bin))*o.BinSize + o.BinSize/2 }

// repetitions are those of one take.
type repetitions struct {
	movements []emg.Span
	byAngle   bool
	flags     []emg.Flag // of them all
}

func (d *detector) repetitions(ctx context.Context, take emg.Span) (found repetitions, err error) {
	const binSeconds = 0.06
	bins := max(1, int(d.seconds(take.Len())/binSeconds))
	peaks, err := d.store.Peaks(ctx, d.session.Session, emg.Reference(d.session.Layout()), take, bins)
	if err != nil {
		return found, err
	}
	o := overview{take, peaks}
	loudness, err := d.loudness(ctx, o)
	if err != nil || loudness == nil {
		return found, err
	}
	angle, err := d.widestAngle(ctx, o)
	if err != nil {
		return found, err
	}
	rateHz := d.stream.RateHz / float64(o.BinSize)
	spans, byAngle := segment.Repetitions(loudness, angle, rateHz)
	found.byAngle = byAngle
	if byAngle && !segment.RestIsClear(loudness, angle, rateHz) {
		const reason = "the muscles work alike at both ends of the joint's range, so rest and movement may be swapped"
		found.flags = []emg.Flag{{Name: "rest unclear", Reason: reason}}
	}
	for _, span := range spans {
		movement := emg.Span{Start: o.middle(int(span.Start)), End: o.middle(int(span.End) - 1)}.Intersect(take)
		if movement.Len() > 0 {
			found.movements = append(found.movements, movement)
		}
	}
	return found, nil
}

// extremes returns a channel's least and greatest value in a bin of an overview.
type extremes func(bin, column int) (least, greatest float64)

// extremesOf lays any stream over the overview. It returns nil if the stream has no samples there.
func (d *detector) extremesOf(ctx context.Context, o overview, stream int) (extremes, error) {
	if stream == emg.Reference(d.session.Layout()) {
		return o.At, nil
	}
	index := func(sample int64) int64 { return d.session.Streams[stream].Clock.Index(d.stream.Clock.Time(sample)) }
	span := emg.Span{Start: index(o.take.Start), End: index(o.take.End)}
	peaks, err := d.store.Peaks(ctx, d.session.Session, stream, span, max(1, o.Bins()))
	if err != nil || peaks.Bins() == 0 {
		return nil, err
	}
	return func(bin, column int) (least, greatest float64) {
		own := int(index(o.middle(bin))/peaks.BinSize - peaks.FirstBin)
		return peaks.At(min(peaks.Bins()-1, max(0, own)), column)
	}, nil
}

// loudness sums the usable channels' swings in each bin. It is nil if there are none.
func (d *detector) loudness(ctx context.Context, o overview) (loudness []float64, err error) {
	muscles := d.signals.Muscles
	var at extremes
	stream := -1
	for _, position := range d.usable(muscles, o.take) {
		channel := muscles.Channels[position]
		if channel.Stream != stream {
			stream = channel.Stream
			at, err = d.extremesOf(ctx, o, stream)
		}
		if err != nil {
			return nil, err
		}
		if loudness == nil {
			loudness = make([]float64, o.Bins())
		}
		scale, _ := channel.InMicrovolts()
		_, _, raw := dsp.EMGBand(d.session.Streams[stream].RateHz)
		for bin := 0; at != nil && bin < len(loudness); bin++ {
			least, greatest := at(bin, channel.Column)
			if !raw { // an envelope is its own amplitude
				least = 0
			}
			loudness[bin] += scale * (greatest - least)
		}
	}
	return loudness, nil
}

// widestAngle returns, in degrees at the middle of each bin, the joint that moves most. It is nil if there is none.
func (d *detector) widestAngle(ctx context.Context, o overview) (widest []float64, err error) {
	most := 0.0
	for _, stream := range d.signals.Joints.Streams() {
		at, err := d.extremesOf(ctx, o, stream)
		if err != nil {
			return nil, err
		}
		for _, joint := range d.signals.Joints.From(stream).Channels {
			toDegrees, isAngle := emg.Degrees(joint.Unit)
			if !isAngle || at == nil {
				continue
			}
			angle, low, high := make([]float64, o.Bins()), math.Inf(1), math.Inf(-1)
			for bin := range angle {
				least, greatest := at(bin, joint.Column)
				angle[bin] = toDegrees * (least + greatest) / 2
				if !math.IsNaN(angle[bin]) {
					low, high = min(low, angle[bin]), max(high, angle[bin])
				}
			}
			if high-low > most {
				widest, most = angle, high-low
			}
		}
	}
	return widest, nil
}

// describe makes a trial of a movement and half the stillness on either side of it.
func (d *detector) describe(
	ctx context.Context,
	movement emg.Span,
	number int,
	byAngle bool,
) (storage.Detection, error) {
	free, margin := d.around(movement), d.samples(marginSeconds)
	span := emg.Span{
		Start: max(movement.Start-margin, (free.Start+movement.Start)/2),
		End:   min(movement.End+margin, (free.End+movement.End)/2),
	}
	trial := emg.Trial{Number: number, Movement: foundMovement, Repetition: number, Outcome: emg.Complete, Span: span}
	result := storage.Detection{Trial: number, Found: &trial}
	e, err := d.gather(ctx, span, movement)
	if err != nil {
		return result, err
	}
	var hold emg.Span
	if e != nil {
		result.Flags, result.Profile = d.signalFlags(e, span), e.profile(movement)
		if byAngle {
			hold, err = d.hold(ctx, movement)
		} else if e.rest != nil {
			if finer, ok := e.Burst(e.rest, movement, span); ok {
				movement = finer
			}
		}
	}
	hold = cmp.Or(hold, movement).Intersect(movement)
	edges := []int64{span.Start, movement.Start, hold.Start, hold.End, movement.End, span.End}
	for i, phase := range []emg.Phase{emg.PhaseRelax, emg.PhaseReach, emg.PhaseHold, emg.PhaseReturn, emg.PhaseRelax} {
		during := emg.Span{Start: edges[i], End: edges[i+1]}
		result.Labels = append(result.Labels, emg.Label{Phase: phase, Movement: foundMovement, Trained: true, Span: during})
	}
	result.Labels = detected(result.Labels)
	return result, err
}
