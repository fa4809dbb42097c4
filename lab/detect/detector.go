package detect

import (
	"cmp"
	"context"
	"slices"

	"sinew/emg"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

const (
	// A movement may begin this long before its cue and end this long after, so a trial waits that long to be looked at.
	marginSeconds = 1.5
	// Movements with less than this between them are one after another, with no rest.
	leastRestSeconds = 0.5
	// A longer trial is not one movement, and would take much memory.
	maxTrialValues = 1 << 24
)

// detector looks at one session at one revision. Spans count samples of its reference stream.
type detector struct {
	store   *storage.Store
	session storage.Snapshot
	stream  storage.Stream
	signals signals.Stored

	takes  []emg.Take
	cues   []emg.Cue
	moving []emg.Span // when the subject was meant to be moving, in order
	rests  map[emg.Span][]float64
}

func newDetector(
	ctx context.Context, store *storage.Store, session storage.Snapshot, faults []storage.Fault,
) (d *detector, err error) {
	d = &detector{
		store: store, session: session, stream: session.Reference(), signals: signals.Open(store, session, faults),
		rests: map[emg.Span][]float64{},
	}
	d.takes, err = store.Takes(ctx, session.Session)
	if err != nil {
		return nil, err
	}
	d.cues, err = store.Cues(ctx, session.ID)
	if err != nil {
		return nil, err
	}
	latest := 0
	for _, t := range session.Unedited {
		if active := t.In(emg.LayerCued).Active(); active.Len() > 0 && !isRest(t.Movement) {
			d.moving = append(d.moving, active)
		}
		latest = max(latest, t.Number)
	}
	// A trial that is under way has only its cues so far.
	for _, cue := range d.cues {
		if cue.Trial > latest && cue.Phase != emg.PhaseRelax && !isRest(cue.Movement) {
			d.moving = append(d.moving, d.spanOf(cue))
		}
	}
	slices.SortFunc(d.moving, func(a, b emg.Span) int { return cmp.Compare(a.Start, b.Start) })
	return d, nil
}

func (d *detector) samples(seconds float64) int64 { return int64(seconds * d.stream.RateHz) }
func (d *detector) seconds(samples int64) float64 { return float64(samples) / d.stream.RateHz }

func (d *detector) interval(span emg.Span) signals.Interval {
	return signals.IntervalOf(d.stream.Clock, span)
}

func (d *detector) spanOf(cue emg.Cue) emg.Span {
	return emg.Span{Start: d.stream.Clock.Index(cue.Start), End: d.stream.Clock.Index(cue.End)}
}

// isRest recognises a trial in which nothing is asked. Label columns usually call it 0.
func isRest(movement string) bool {
	return movement == emg.Rest || movement == "Rest" || movement == "0"
}

func (d *detector) takeOf(sample int64) emg.Span {
	return d.takes[max(0, slices.IndexFunc(d.takes, func(t emg.Take) bool { return sample < t.Span.End }))].Span
}

// around returns a movement's span widened over the stillness on either side of it, within its take.
func (d *detector) around(movement emg.Span) emg.Span {
	free := d.takeOf(movement.Start)
	for _, other := range d.moving {
		if other.Start < movement.Start {
			free.Start = max(free.Start, min(other.End, movement.Start))
		} else if other.Start > movement.Start {
			free.End = min(free.End, max(other.Start, movement.End))
		}
	}
	return free
}

// restFor returns the nearest rest before a movement, or else the one after it. Without either, it is empty.
func (d *detector) restFor(movement emg.Span) emg.Span {
	longest, shortest := d.samples(3), d.samples(leastRestSeconds)
	take := d.takeOf(movement.Start)
	rest := emg.Span{Start: movement.End, End: min(d.around(movement).End, movement.End+longest)}
	end := take.Start
	for _, other := range d.moving {
		if other.Start >= take.Start && other.Start <= movement.Start {
			if other.Start-end >= shortest {
				rest = emg.Span{Start: max(end, other.Start-longest), End: other.Start}
			}
			end = max(end, other.End)
		}
	}
	if rest.Len() < shortest {
		return emg.Span{}
	}
	return rest
}
