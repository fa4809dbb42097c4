package review

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sinew/acquisition"
	"sinew/analysis/quality"
	"sinew/emg"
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
	Step       float64          `json:"step"` // one second of every so many was checked
	Channels   []ChannelQuality `json:"channels"`
}

// ChannelQuality is an EMG channel's quality over time.
type ChannelQuality struct {
	Name   string      `json:"name"`
	Sound  float64     `json:"sound"` // the fraction of the checked seconds without a fault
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
	d, err := r.Detail(ctx, id)
	if err != nil {
		return Integrity{}, err
	}
	cues, err := r.store.Cues(ctx, id)
	report := Integrity{Session: d.Session, Cues: cueDelays(cues), Alarms: slices.DeleteFunc(d.Events, func(e storage.Event) bool { return e.Kind != "alarm" })}
	for i := 0; i < len(d.Streams) && err == nil; i++ {
		s := d.Streams[i]
		account := StreamIntegrity{
			Name: s.Name, Expected: s.Length, Received: s.Length - s.Missing, Missing: s.Missing, Gaps: d.Gaps[i],
			NominalHz: s.RateHz, Residual: s.Residual, Latency: s.Latency,
		}
		if !d.Imported && float64(account.Received) > acquisition.SettlingSeconds*s.RateHz {
			account.MeasuredHz = &s.Clock.RateHz
		}
		account.Channels, account.Step, err = r.qualityOverTime(ctx, d.Session, i, cues)
		report.Streams = append(report.Streams, account)
	}
	return report, err
}

func cueDelays(cues []emg.Cue) (d CueDelays) {
	var delays []float64
	for i, cue := range cues {
		switch {
		case i == 0: // the opening rest is in force before any screen can know of the session
		case cue.Shown != nil:
			delays = append(delays, *cue.Shown-cue.Start)
		case isUnshown(cue):
			d.Unshown++
		}
	}
	if slices.Sort(delays); len(delays) > 0 {
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, delays, nil) }
		d.Shown, d.Median, d.P95, d.Longest = len(delays), quantile(0.5), quantile(0.95), quantile(1)
	}
	return d
}

// qualityOverTime runs the signal check over the stored samples: all of a short session, and seconds spread over a long one.
func (r *Review) qualityOverTime(ctx context.Context, session storage.Session, position int, cues []emg.Cue) ([]ChannelQuality, float64, error) {
	const mostChecks = 900
	stream := session.Streams[position]
	signal, columns := stream.Only(emg.KindEMG)
	second := max(1, int64(math.Round(stream.RateHz)))
	step := max(1, (stream.Length/second+mostChecks-1)/mostChecks)
	channels, monitors, checks := []ChannelQuality{}, make([]quality.Monitor, len(columns)), 0.0
	for _, name := range signal.Names() {
		channels = append(channels, ChannelQuality{Name: name, Faults: []FaultSpan{}})
	}
	for start := int64(0); start+second <= stream.Length && len(columns) > 0; start += step * second {
		block, err := r.store.Read(ctx, session, position, emg.Span{Start: start, End: start + second})
		if err != nil {
			return nil, 0, err
		}
		checks++
		end, cue := stream.Clock.Time(start+second-1), emg.Cue{}
		if len(cues) > 0 {
			cue = cues[emg.CueAt(cues, end)]
		}
		covered := emg.Span{Start: start, End: start + step*second}
		if covered.End+second > stream.Length {
			covered.End = stream.Length
		}
		for c, column := range columns {
			health := monitors[c].Check(block.Select([]int{column}).Values, stream.RateHz, signal.Channels[c].Unit, cue, end)
			channels[c].add(health.Fault, interval(stream.Clock, covered))
		}
	}
	for c := range channels {
		channels[c].Sound /= max(1, checks)
	}
	return channels, float64(step), nil
}

func (c *ChannelQuality) add(fault quality.Fault, during Interval) {
	switch last := len(c.Faults) - 1; {
	case fault == "":
		c.Sound++
	case last >= 0 && c.Faults[last].Fault == fault && c.Faults[last].End == during.Start:
		c.Faults[last].End = during.End
	default:
		c.Faults = append(c.Faults, FaultSpan{fault, during})
	}
}

// SetLatency changes the latency of a stream of a finished session, in seconds.
func (r *Review) SetLatency(ctx context.Context, id int64, stream int, seconds float64) error {
	session, err := r.store.Session(ctx, id)
	switch {
	case err != nil:
		return err
	case stream < 0 || stream >= len(session.Streams):
		return emg.NotFoundf("session %d has no stream %d", id, stream)
	case !(math.Abs(seconds) <= rig.MaxLatency):
		return emg.Invalidf("a latency is at most %g s either way, not %g s", rig.MaxLatency, seconds)
	case session.SignedOff:
		return emg.Conflictf("session %d is signed off; reopen it to change it", id)
	case session.State == storage.Recording:
		return emg.Conflictf("session %d is still being recorded", id)
	}
	return r.store.SetLatency(ctx, session, stream, seconds)
}
