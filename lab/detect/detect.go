// Package detect gives trials their detected labels and their flags, and finds the trials of a session that had no cues.
package detect

import (
	"context"
	"slices"

	"sinew/analysis/segment"
	"sinew/emg"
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

// detector looks at one session. Spans count samples of its reference stream.
type detector struct {
	store   *storage.Store
	session storage.Session
	stream  storage.Stream
	signal  emg.Stream
	columns []int

	takes  []emg.Take
	cues   []emg.Cue
	moving []emg.Span // when the subject was meant to be moving, in order
	rests  map[emg.Span]segment.Levels
}

// Session looks at whatever in a session has not been looked at yet. It can be called at any time, by any process.
func Session(ctx context.Context, store *storage.Store, id int64) error {
	session, err := store.Session(ctx, id)
	if err != nil {
		return err
	}
	d := &detector{store: store, session: session, stream: session.Reference(), rests: map[emg.Span]segment.Levels{}}
	if d.signal, d.columns = d.stream.Only(emg.KindEMG); len(d.columns) == 0 {
		return nil
	}
	done, err := store.Detections(ctx, id)
	if err != nil {
		return err
	}
	trials, err := store.RecordedTrials(ctx, id)
	if err != nil {
		return err
	}
	live := session.State == storage.Recording
	waiting := slices.DeleteFunc(slices.Clone(trials), func(t emg.Trial) bool {
		_, seen := done[t.Number]
		return seen || (live && t.Span.End+d.samples(marginSeconds) > d.stream.Length)
	})
	search := len(trials) == 0 && len(done) == 0 && !live && session.ProtocolName == ""
	if len(waiting) == 0 && !search {
		return nil
	}
	if err := d.load(ctx, trials); err != nil {
		return err
	}
	var detections []storage.Detection
	if search {
		if detections, err = d.search(ctx); err != nil {
			return err
		}
	}
	for _, trial := range waiting {
		detection, err := d.examine(ctx, trial.In(emg.LayerCued))
		if err != nil {
			return err
		}
		detections = append(detections, detection)
	}
	return store.AddDetections(ctx, id, detections)
}

func (d *detector) samples(seconds float64) int64 { return int64(seconds * d.stream.RateHz) }
func (d *detector) seconds(samples int64) float64 { return float64(samples) / d.stream.RateHz }

// isRest recognises a trial in which nothing is asked. Label columns usually call it 0.
func isRest(movement string) bool {
	return movement == emg.Rest || movement == "Rest" || movement == "0"
}

func (d *detector) load(ctx context.Context, trials []emg.Trial) (err error) {
	if d.takes, err = d.store.Takes(ctx, d.session); err != nil {
		return err
	}
	latest := 0
	for _, t := range trials {
		if active := t.In(emg.LayerCued).Active(); active.Len() > 0 && !isRest(t.Movement) {
			d.moving = append(d.moving, active)
		}
		latest = max(latest, t.Number)
	}
	// A trial that is under way has only its cues so far.
	d.cues, err = d.store.Cues(ctx, d.session.ID)
	for _, cue := range d.cues {
		if cue.Trial > latest && cue.Phase != emg.PhaseRelax && !isRest(cue.Movement) {
			d.moving = append(d.moving, emg.Span{Start: d.stream.Clock.Index(cue.Start), End: d.stream.Clock.Index(cue.End)})
		}
	}
	slices.SortFunc(d.moving, func(a, b emg.Span) int { return int(a.Start - b.Start) })
	return err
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

// restFor returns the levels of the nearest rest before a movement, or else of the one after it. Without any, it is nil.
func (d *detector) restFor(ctx context.Context, movement emg.Span) (segment.Levels, error) {
	const longestSeconds = 3
	take, rest := d.takeOf(movement.Start), emg.Span{Start: movement.End, End: min(d.around(movement).End, movement.End+d.samples(longestSeconds))}
	end := take.Start
	for _, other := range d.moving {
		if other.Start >= take.Start && other.Start <= movement.Start {
			if other.Start-end >= d.samples(leastRestSeconds) {
				rest = emg.Span{Start: max(end, other.Start-d.samples(longestSeconds)), End: other.Start}
			}
			end = max(end, other.End)
		}
	}
	if _, known := d.rests[rest]; !known && rest.Len() >= d.samples(leastRestSeconds) {
		block, err := d.read(ctx, rest)
		if err != nil {
			return nil, err
		}
		d.rests[rest] = segment.NewActivity(block, d.stream.RateHz).Rest(rest)
	}
	return d.rests[rest], nil
}

func (d *detector) read(ctx context.Context, span emg.Span) (emg.Block, error) {
	block, err := d.store.Read(ctx, d.session, emg.Reference(d.session.Layout()), span)
	if len(d.columns) < block.Channels {
		block = block.Select(d.columns)
	}
	return block, err
}
