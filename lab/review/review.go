// Package review shows what sessions hold.
package review

import (
	"context"
	"math"
	"slices"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/dates"
	"sinew/internal/processing"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/lab/library"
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
	return Interval(signals.IntervalOf(clock, span))
}

// Detail is a session with all that is laid over its samples.
type Detail struct {
	storage.Session
	Attempts []Trial         `json:"attempts"` // every trial, complete or not
	Takes    []Take          `json:"takes"`
	Gaps     [][]Interval    `json:"gaps"` // by stream, the first maxGaps of each
	Events   []storage.Event `json:"events"`
	Cycles   cycles.Set      `json:"cycles"`

	// ByCycles is true if the measures are of the cycles, and not of the trials.
	ByCycles bool `json:"by_cycles"`
	// Undated is true while Started is only the moment of the import.
	Undated bool `json:"undated"`

	// Titles gives the protocol's title for each movement and action.
	Titles    map[string]string    `json:"titles"`
	Movements []protocols.Movement `json:"movements"`

	History storage.History   `json:"history"` // its length is the session's revision
	SignOff *storage.Edit     `json:"sign_off"`
	Bad     map[string]bool   `json:"bad"`     // channels, by storage.ChannelKey
	Details map[string]string `json:"details"` // of the set-up

	// Channels lists the EMG and then the kinematics of every stream, under the names that reports and training use.
	Channels []Channel `json:"channels"`
	Warnings []string  `json:"warnings"`
	// MVC is for a sign-off to send back. The server fills it in.
	MVC string `json:"mvc,omitempty"`

	Settings processing.Settings `json:"settings"`
	// SettingsSummary has them on a line.
	SettingsSummary string `json:"settings_summary"`

	// LongestConditioned is for older scripts: every view now shows any length.
	LongestConditioned float64 `json:"longest_conditioned"`
}

// Channel is a channel with what is held against it.
type Channel struct {
	emg.Channel
	Key     string      `json:"key"` // its storage.ChannelKey
	Bad     bool        `json:"bad"`
	Trusted bool        `json:"trusted"` // its faults are overlooked
	Faults  []FaultSpan `json:"faults"`
	Summary string      `json:"fault_summary,omitempty"`

	// Artefacts are the spans that a person marked. They count even if the channel is trusted.
	Artefacts       []FaultSpan `json:"artefacts"`
	ArtefactSummary string      `json:"artefact_summary,omitempty"`
}

// ChannelName returns the name that tells a channel from those of the other streams.
func (d Detail) ChannelName(stream, column int) string {
	key := storage.ChannelKey(stream, column)
	if i := slices.IndexFunc(d.Channels, func(c Channel) bool { return c.Key == key }); i >= 0 {
		return d.Channels[i].Name
	}
	return d.Streams[stream].Channels[column].Name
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

// Detail returns one session.
func (r *Review) Detail(ctx context.Context, id int64) (Detail, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return Detail{}, err
	}
	state, settings := session.History.State(), session.Settings
	settings.Normalisation.Session, err = reading.ChosenMVC(ctx, r.store, settings.Normalisation, session.Subject)
	if err != nil {
		return Detail{}, err
	}
	d := Detail{
		Session: session.Session, Attempts: trialsOf(session, session.Segments), Events: session.Events,
		Titles: map[string]string{}, History: session.History, SignOff: session.History.SignedOff(),
		Bad: state.Bad, Details: state.Details, Channels: channelsOf(session), Warnings: warningsOf(session),
		Settings: settings, SettingsSummary: settings.Summary(),
		LongestConditioned: math.MaxFloat32,
		Cycles:             session.Cycles,
		Undated:            isUndated(session.Events, state.Details),
		ByCycles:           session.GoesByCycles(),
	}
	if session.Protocol != nil {
		d.Titles, d.Movements = session.Protocol.Titles(), session.Protocol.Movements
	}
	for _, take := range session.Takes {
		d.Takes = append(d.Takes, Take{take.Name, Interval(session.Interval(take.Span))})
	}
	for i := range d.Streams {
		gaps, err := r.gaps(ctx, session, i)
		if err != nil {
			return d, err
		}
		d.Gaps = append(d.Gaps, gaps)
	}
	return d, nil
}

func (r *Review) gaps(ctx context.Context, session *reading.Reading, stream int) ([]Interval, error) {
	spans, err := r.store.Gaps(ctx, session.ID, stream, maxGaps)
	gaps := []Interval{}
	for _, span := range spans {
		gaps = append(gaps, interval(session.Streams[stream].Clock, span))
	}
	return gaps, err
}

func channelsOf(session *reading.Reading) []Channel {
	channels := []Channel{}
	for _, c := range slices.Concat(session.Signals.Muscles.Channels, session.Signals.Joints.Channels) {
		channels = append(channels, Channel{
			c.Channel, c.Key(), c.Bad, c.Trusted, faultSpans(c.Faults), c.DescribeFaults(),
			faultSpans(c.Artefacts), c.Describe(c.Artefacts),
		})
	}
	return channels
}

func faultSpans(faults []signals.Fault) []FaultSpan {
	spans := []FaultSpan{}
	for _, fault := range faults {
		spans = append(spans, FaultSpan{fault.Kind, Interval(fault.Interval)})
	}
	return spans
}

// warningsOf names the faults that nobody has dealt with.
func warningsOf(session *reading.Reading) []string {
	warnings := append([]string{}, session.Warnings...)
	unmarked := session.Measured()
	for i := range unmarked.Channels {
		unmarked.Channels[i].Artefacts = nil
	}
	faults := unmarked.DescribeFaults()
	switch {
	case faults == "":
		return warnings
	case session.SignedOff:
		return append(warnings, faults+".")
	}
	const advice = "Measures leave that out. Under Channels, mark a channel bad or overlook its faults."
	return append(warnings, faults+". "+advice)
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
	p, err := library.OfSession(ctx, r.store, id)
	if err == nil && p == nil {
		return nil, emg.NotFoundf("session %d had no protocol", id)
	}
	return p, err
}

// isUndated reports whether a session's date is only that of its import.
func isUndated(events []storage.Event, details map[string]string) bool {
	note := storage.Event{Kind: "import", Text: dates.Unstated}
	return slices.Contains(events, note) && details[storage.DateDetail] == ""
}
