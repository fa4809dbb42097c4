package detect

import (
	"context"
	"slices"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/lab/angles"
	"sinew/storage"
)

func (d *detector) examineAll(ctx context.Context, trials []emg.Trial) ([]storage.Detection, error) {
	detections := make([]storage.Detection, len(trials))
	for i, trial := range trials {
		var err error
		detections[i], err = d.examine(ctx, trial.In(emg.LayerCued))
		if err != nil {
			return nil, err
		}
	}
	return detections, nil
}

// examine looks at a trial that has only its cued labels.
func (d *detector) examine(ctx context.Context, trial emg.Trial) (storage.Detection, error) {
	result := storage.Detection{Trial: trial.Number}
	cued, margin := trial.Active(), d.samples(marginSeconds)
	if cued.Len() == 0 || trial.Outcome == emg.Skipped || trial.Outcome == emg.CutShort {
		return result, nil
	}
	span := emg.Span{Start: min(trial.Span.Start, cued.Start-margin), End: trial.Span.End + margin}
	e, err := d.gather(ctx, span.Intersect(d.takeOf(cued.Start)), cued)
	if err != nil || e == nil {
		return result, err
	}
	result.Flags, result.Profile = d.signalFlags(e, trial.Span), e.profile(cued)
	if isRest(trial.Movement) || e.rest == nil {
		return result, nil
	}
	free := d.around(cued)
	found, moved := e.Burst(e.rest, cued, free.Intersect(emg.Span{Start: cued.Start - margin, End: cued.End + margin}))
	if !moved {
		const reason = "the muscles stayed near their level at rest"
		result.Flags = append(result.Flags, emg.Flag{Name: "no response", Reason: reason})
		return result, nil
	}
	take, gap := d.takeOf(cued.Start), d.samples(leastRestSeconds)
	if free.Start > take.Start && cued.Start-free.Start < gap {
		found.Start = e.Change(cued.Start)
	}
	if free.End < take.End && free.End-cued.End < gap {
		found.End = e.Change(free.End)
	}
	if found.Len() == 0 {
		return result, nil
	}
	result.Labels, err = d.label(ctx, trial, found, e.Activity)
	if err != nil {
		return result, err
	}
	offTarget, err := d.targetFlags(ctx, trial.Number, result.Labels)
	result.Flags = slices.Concat(result.Flags, d.timingFlags(found.Start-cued.Start), offTarget)
	return result, err
}

// label moves the cued labels' boundaries to where the subject was. A step of an action is found from the EMG,
// and a hold from the angles. Any other boundary comes as late as the onset did.
func (d *detector) label(
	ctx context.Context,
	trial emg.Trial,
	found emg.Span,
	activity *segment.Activity,
) ([]emg.Label, error) {
	cued := trial.Active()
	moving := slices.DeleteFunc(slices.Clone(trial.Labels), func(l emg.Label) bool { return !cued.Contains(l.Span) })
	delay := max(0, found.Start-cued.Start)
	var hold emg.Span
	isAnotherStep := func(l emg.Label) bool { return l.Movement != moving[0].Movement || l.Phase == emg.PhasePrepare }
	if len(moving) > 1 && !slices.ContainsFunc(moving, isAnotherStep) {
		var err error
		hold, err = d.hold(ctx, emg.Span{Start: found.Start, End: max(found.End, cued.End+delay)})
		if err != nil {
			return nil, err
		}
	}
	moving[0].Span.Start, moving[len(moving)-1].Span.End = found.Start, found.End
	for i := 1; i < len(moving); i++ {
		before, after := &moving[i-1], &moving[i]
		border := after.Span.Start + delay
		switch {
		case after.Movement != before.Movement:
			border = activity.Change(after.Span.Start)
		case hold.Len() > 0 && before.Phase == emg.PhaseReach && after.Phase == emg.PhaseHold:
			border = hold.Start
		case hold.Len() > 0 && after.Phase == emg.PhaseReturn:
			border = hold.End
		}
		border = min(found.End, max(before.Span.Start, border))
		before.Span.End, after.Span.Start = border, border
	}
	// Where the protocol has a phase for relaxing, all the rest of the trial is that.
	if i := slices.IndexFunc(trial.Labels, func(l emg.Label) bool { return l.Phase == emg.PhaseRelax }); i >= 0 {
		before, after := trial.Labels[i], trial.Labels[i]
		before.Span = emg.Span{Start: trial.Span.Start, End: found.Start}
		after.Span = emg.Span{Start: found.End, End: trial.Span.End}
		moving = slices.Concat([]emg.Label{before}, moving, []emg.Label{after})
	}
	return detected(moving), nil
}

func detected(labels []emg.Label) []emg.Label {
	for i := range labels {
		labels[i].Layer = emg.LayerDetected
	}
	return slices.DeleteFunc(labels, func(l emg.Label) bool { return l.Span.Len() == 0 })
}

// hold returns when the joints were still at the far end of a movement, by the first stream in which they tell.
// It is empty if none does.
func (d *detector) hold(ctx context.Context, movement emg.Span) (emg.Span, error) {
	movement = movement.Intersect(d.takeOf(movement.Start))
	for _, stream := range d.signals.Joints.Streams() {
		joints, err := angles.ReadStream(ctx, d.store, d.session.Session, stream, movement)
		if err != nil {
			return emg.Span{}, err
		}
		if from, to, ok := segment.Hold(joints.InDegrees(), joints.RateHz); ok {
			clock := d.stream.Clock
			return emg.Span{Start: clock.Index(joints.Time(from)), End: clock.Index(joints.Time(to))}, nil
		}
	}
	return emg.Span{}, nil
}
