package review

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sinew/acquisition"
	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/lab/rig"
	"sinew/storage"
)

// Integrity accounts for a session's samples, clocks and cues. Times are seconds.
type Integrity struct {
	Session storage.Session   `json:"-"`
	Streams []StreamIntegrity `json:"streams"`
	Cues    CueDelays         `json:"cues"`
	Alarms  []storage.Event   `json:"alarms"`
}

// StreamIntegrity is the account of one stream.
type StreamIntegrity struct {
	Name       string           `json:"name"`
	Expected   int64            `json:"expected"`
	Received   int64            `json:"received"`
	Missing    int64            `json:"missing"`
	Gaps       []Interval       `json:"gaps"` // the first maxGaps
	NominalHz  float64          `json:"nominal_rate"`
	MeasuredHz *float64         `json:"measured_rate"` // nil for a file, or too short a recording
	Residual   *float64         `json:"residual"`
	Latency    float64          `json:"latency"`
	Step       float64          `json:"step"` // always 1: every second is checked
	Channels   []ChannelQuality `json:"channels"`
}

// ChannelQuality is an EMG channel's quality over time.
type ChannelQuality struct {
	Name   string      `json:"name"`
	Sound  float64     `json:"sound"` // the fraction of the time without a fault
	Faults []FaultSpan `json:"faults"`
}

// FaultSpan is a stretch in which a channel had a fault.
type FaultSpan struct {
	Fault quality.Fault `json:"fault"`
	Interval
}

// CueDelays sums up how long after their schedule cues were drawn. The delays are 0 if none was.
type CueDelays struct {
	Shown   int     `json:"shown"`
	Unshown int     `json:"unshown"`
	Median  float64 `json:"median"`
	P95     float64 `json:"p95"`
	Longest float64 `json:"longest"`
}

// Integrity returns a session's report.
func (r *Review) Integrity(ctx context.Context, id int64) (Integrity, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return Integrity{}, err
	}
	alarms := slices.DeleteFunc(slices.Clone(session.Events), func(e storage.Event) bool { return e.Kind != "alarm" })
	report := Integrity{Session: session.Session, Cues: cueDelays(session.Cues), Alarms: alarms}
	for i, s := range session.Streams {
		account := StreamIntegrity{
			Name: s.Name, Expected: s.Length, Received: s.Length - s.Missing, Missing: s.Missing,
			NominalHz: s.RateHz, Residual: s.Residual, Latency: s.Latency, Step: 1, Channels: []ChannelQuality{},
		}
		account.Gaps, err = r.gaps(ctx, session, i)
		if err != nil {
			return report, err
		}
		if !session.Imported && float64(account.Received) > acquisition.SettlingSeconds*s.RateHz {
			account.MeasuredHz = &s.Clock.RateHz
		}
		for _, channel := range session.Signals.Muscles.From(i).Channels {
			account.Channels = append(account.Channels, qualityOf(channel, float64(s.Length)/s.Clock.RateHz))
		}
		report.Streams = append(report.Streams, account)
	}
	return report, nil
}

func qualityOf(channel signals.Channel, seconds float64) ChannelQuality {
	q := ChannelQuality{Name: channel.Name, Sound: 1, Faults: faultSpans(channel.Faults)}
	for _, fault := range channel.Faults {
		q.Sound = max(0, q.Sound-fault.Seconds()/seconds)
	}
	return q
}

func cueDelays(cues []emg.Cue) (d CueDelays) {
	var delays []float64
	for i, cue := range cues {
		switch {
		case i == 0: // the opening rest is in force before any screen can know of the session
		case cue.Shown != nil:
			delays = append(delays, *cue.Shown-cue.Start)
		case reading.IsUnshown(cue):
			d.Unshown++
		}
	}
	if slices.Sort(delays); len(delays) > 0 {
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, delays, nil) }
		d.Shown, d.Median, d.P95, d.Longest = len(delays), quantile(0.5), quantile(0.95), quantile(1)
	}
	return d
}

// SetLatency is SetLatencyBy with no author.
func (r *Review) SetLatency(ctx context.Context, id int64, stream int, seconds float64) error {
	return r.SetLatencyBy(ctx, "", id, stream, seconds)
}

// SetLatencyBy adds an edit that changes the latency of a stream of a finished session, in seconds.
func (r *Review) SetLatencyBy(ctx context.Context, author string, id int64, stream int, seconds float64) error {
	if !(math.Abs(seconds) <= rig.MaxLatency) {
		return emg.Invalidf("a latency is at most %g s either way, not %g s", rig.MaxLatency, seconds)
	}
	return r.store.SetLatencyBy(ctx, author, id, stream, seconds)
}
