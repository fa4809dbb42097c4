// Package review shows what sessions hold.
package review

import (
	"context"
	"math"

	"sinew/emg"
	"sinew/protocols"
	"sinew/storage"
)

// Review reads the sessions of one data folder.
type Review struct{ store *storage.Store }

// New returns the review of a store.
func New(store *storage.Store) *Review { return &Review{store} }

// Interval is a stretch of a session, in seconds on its clock.
type Interval struct {
	Start float64 `json:"start"`
	End   float64 `json:"end"`
}

func interval(clock emg.Clock, span emg.Span) Interval {
	// Nanoseconds are far finer than a sample, and hide the noise of binary fractions.
	seconds := func(sample int64) float64 { return math.Round(clock.Time(sample)*1e9)/1e9 + 0 }
	return Interval{seconds(span.Start), seconds(span.End)}
}

// Trial is a trial in seconds. Onset and Offset bound the movement, by the labels of Layer.
type Trial struct {
	Number     int    `json:"number"`
	Movement   string `json:"movement"`
	Repetition int    `json:"repetition"`
	Interval
	Onset   float64     `json:"onset"`
	Offset  float64     `json:"offset"`
	Layer   emg.Layer   `json:"layer"`
	Outcome emg.Outcome `json:"outcome"`
	Phases  []Phase     `json:"phases"`
	Flags   []Flag      `json:"flags"`
}

// Phase is a label in seconds.
type Phase struct {
	Phase    emg.Phase `json:"phase"`
	Movement string    `json:"movement"`
	Trained  bool      `json:"trained"`
	Interval
}

// Detail is a session with all that is laid over its samples.
type Detail struct {
	storage.Session
	Attempts []Trial         `json:"attempts"` // every trial, complete or not
	Takes    []Take          `json:"takes"`
	Gaps     [][]Interval    `json:"gaps"` // by stream, the first maxGaps of each
	Events   []storage.Event `json:"events"`

	// Titles gives the protocol's title for each movement and action.
	Titles map[string]string `json:"titles"`
}

// Take is a take in seconds.
type Take struct {
	Name string `json:"name"`
	Interval
}

const maxGaps = 1000

// Sessions lists the sessions, oldest first.
func (r *Review) Sessions(ctx context.Context) ([]storage.Session, error) {
	return r.store.Sessions(ctx)
}

// Trials returns a session's complete trials, and with all those that were redone, skipped or cut short too.
func (r *Review) Trials(ctx context.Context, id int64, all bool) ([]Trial, error) {
	session, err := r.store.Session(ctx, id)
	if err != nil {
		return nil, err
	}
	cues, err := r.store.Cues(ctx, id)
	if err != nil {
		return nil, err
	}
	unshown := unshownFlags(session, cues)
	stored, err := r.store.Trials(ctx, id)
	clock, trials := session.Reference().Clock, []Trial{}
	for _, t := range stored {
		if !all && t.Outcome != emg.Complete {
			continue
		}
		active := interval(clock, t.Active())
		trial := Trial{
			Number: t.Number, Movement: t.Movement, Repetition: t.Repetition, Interval: interval(clock, t.Span),
			Onset: active.Start, Offset: active.End, Layer: emg.LayerCued, Outcome: t.Outcome, Flags: append([]Flag{}, unshown[t.Number]...),
		}
		for _, l := range t.Labels {
			trial.Phases = append(trial.Phases, Phase{l.Phase, l.Movement, l.Trained, interval(clock, l.Span)})
		}
		trials = append(trials, trial)
	}
	return trials, err
}

// Detail returns one session.
func (r *Review) Detail(ctx context.Context, id int64) (d Detail, err error) {
	if d.Session, err = r.store.Session(ctx, id); err != nil {
		return d, err
	}
	if d.Attempts, err = r.Trials(ctx, id, true); err != nil {
		return d, err
	}
	takes, err := r.store.Takes(ctx, d.Session)
	if err != nil {
		return d, err
	}
	for _, take := range takes {
		d.Takes = append(d.Takes, Take{take.Name, interval(d.Reference().Clock, take.Span)})
	}
	for i, stream := range d.Streams {
		spans, err := r.store.Gaps(ctx, id, i, maxGaps)
		if err != nil {
			return d, err
		}
		d.Gaps = append(d.Gaps, []Interval{})
		for _, span := range spans {
			d.Gaps[i] = append(d.Gaps[i], interval(stream.Clock, span))
		}
	}
	if d.Titles = map[string]string{}; d.ProtocolName != "" {
		p, err := r.Protocol(ctx, id)
		if err != nil {
			return d, err
		}
		d.Titles = p.Titles()
	}
	d.Events, err = r.store.Events(ctx, id)
	return d, err
}

// Cues returns the cues that a session got to, each with its scheduled time and the time it was shown.
func (r *Review) Cues(ctx context.Context, id int64) ([]emg.Cue, error) {
	if _, err := r.store.Session(ctx, id); err != nil {
		return nil, err
	}
	return r.store.Cues(ctx, id)
}

// Protocol returns a session's protocol as it was run.
func (r *Review) Protocol(ctx context.Context, id int64) (*protocols.Protocol, error) {
	source, err := r.store.SessionProtocol(ctx, id)
	if err != nil {
		return nil, err
	} else if source == "" {
		return nil, emg.NotFoundf("session %d had no protocol", id)
	}
	return protocols.Parse(source)
}

// Peaks returns a stretch of one stream reduced to about that many bins, and the clock that places them.
func (r *Review) Peaks(ctx context.Context, id int64, stream int, shown Interval, bins int) (emg.Peaks, emg.Clock, error) {
	const maxBins = 8192
	session, err := r.store.Session(ctx, id)
	switch {
	case err != nil:
	case stream < 0 || stream >= len(session.Streams):
		err = emg.NotFoundf("session %d has no stream %d", id, stream)
	case !(shown.Start < shown.End) || bins < 1 || bins > maxBins:
		err = emg.Invalidf("give a start before the end, and from 1 to %d bins", maxBins)
	default:
		clock := session.Streams[stream].Clock
		within := func(t float64) int64 { return clock.Index(min(session.Duration, max(0, t))) }
		peaks, err := r.store.Peaks(ctx, session, stream, emg.Span{Start: within(shown.Start) - 1, End: within(shown.End) + 2}, bins)
		return peaks, clock, err
	}
	return emg.Peaks{}, emg.Clock{}, err
}
