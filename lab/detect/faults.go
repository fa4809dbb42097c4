package detect

import (
	"cmp"
	"context"
	"slices"

	"sinew/emg"
	"sinew/lab/internal/faults"
	"sinew/storage"
)

// checkSignal finds and stores the faults of a session that has ended.
func checkSignal(ctx context.Context, store *storage.Store, session storage.Snapshot) ([]storage.Fault, error) {
	d, err := newDetector(ctx, store, session, nil)
	if err != nil {
		return nil, err
	}
	found, err := d.findFaults(ctx, nil)
	if err != nil {
		return nil, err
	}
	return found, store.AddFaults(ctx, session.ID, found)
}

// findFaults checks each stream's EMG at its own rate: all of it, or that during a span of the reference stream.
func (d *detector) findFaults(ctx context.Context, during *emg.Span) ([]storage.Fault, error) {
	all := []storage.Fault{}
	for _, stream := range d.signals.Muscles.Streams() {
		muscles := d.signals.Muscles.From(stream)
		own := func(span emg.Span) emg.Span { return d.signals.Recount(span, muscles) }
		in := faults.Input{Stream: muscles.Signal(), Span: emg.Span{End: d.session.Streams[stream].Length}}
		if during != nil {
			in.Span = own(*during)
		} else {
			in.Rests, in.Movements = d.cuedSpans(own)
		}
		for i := 0; len(d.takes) > 1 && i < len(d.takes); i++ {
			in.Takes = append(in.Takes, own(d.takes[i].Span))
		}
		in.Scan = func(visit func(emg.Block) error) error { return d.signals.ScanAhead(ctx, muscles, in.Span, visit) }
		found, err := faults.Find(ctx, in)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			column := muscles.Channels[f.Channel].Column
			all = append(all, storage.Fault{Stream: stream, Channel: column, Kind: string(f.Kind), Span: f.Span})
		}
	}
	return all, nil
}

// cuedSpans returns when the subject was asked to be still, and when to move.
func (d *detector) cuedSpans(own func(emg.Span) emg.Span) (rests []emg.Span, movements []faults.Movement) {
	for _, cue := range d.cues {
		if cue.Phase == emg.PhaseRest {
			rests = append(rests, own(d.spanOf(cue)))
		}
	}
	for _, trial := range d.session.Unedited {
		cued := trial.In(emg.LayerCued)
		if cued.Layer() != emg.LayerCued || trial.Outcome != emg.Complete {
			continue
		}
		for _, label := range cued.Labels {
			if isRest(label.Class()) {
				rests = append(rests, own(label.Span))
			}
		}
		if !isRest(trial.Movement) && cued.Active().Len() > 0 {
			movements = append(movements, faults.Movement{Name: trial.Movement, Span: own(cued.Active())})
		}
	}
	slices.SortFunc(movements, func(a, b faults.Movement) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return faults.Union(rests), movements
}
