// Package exported reads Sinew's own exports back as the sessions that they were.
//
// Each export carries a Manifest of what its format has no place for. Without one, as in the exports of earlier
// versions, the labels and notes that the format does hold are made the most of.
package exported

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/sets"
)

// manifestVersion changes only if an older Sinew would misread a manifest. New keys do not change it.
const manifestVersion = 1

// Manifest leaves out the date and the names of imported files, since an export is often made to be published.
// Its spans count samples of the first stream.
type Manifest struct {
	Version    int                 `json:"version"`
	Subject    string              `json:"subject"`
	Simulated  bool                `json:"simulated"`
	Streams    []Stream            `json:"streams"`
	Takes      []int64             `json:"takes"` // where each after the first starts
	Trials     []emg.Trial         `json:"trials"`
	Conditions []formats.Condition `json:"conditions,omitempty"`
	Notes      []Note              `json:"notes,omitempty"` // only where the format has no events
}

// Stream is a stream as the session had it.
type Stream struct {
	emg.Stream
	Clock   emg.Clock `json:"clock"`
	Samples int64     `json:"samples"`
	Bad     []string  `json:"bad,omitempty"`
}

// Note is an event, in seconds from the first stream's first sample.
type Note struct {
	Time float64 `json:"time"`
	Text string  `json:"text"`
}

// Of returns the manifest with the streams and the trials of the signals that are written.
func (m Manifest) Of(signals []formats.Signal) Manifest {
	m.Version, m.Trials = manifestVersion, signals[0].Trials
	for _, s := range signals {
		stream := Stream{Stream: s.Stream, Clock: s.Clock, Samples: s.Length, Bad: s.Bad}
		stream.RateHz = s.NominalHz
		m.Streams = append(m.Streams, stream)
	}
	return m
}

// Check refuses a manifest that Sinew cannot have written. A nil one passes.
func (m *Manifest) Check() error {
	if m == nil {
		return nil
	}
	if m.Version > manifestVersion {
		return emg.Invalidf("it was exported by a newer Sinew; update this one")
	}
	if len(m.Trials) > formats.MaxTrials || len(m.Takes)+len(m.Conditions)+len(m.Notes) > 2*formats.MaxEvents {
		return emg.Invalidf("Sinew's description of it has more than %d trials or %d events, which is the limit",
			formats.MaxTrials, 2*formats.MaxEvents)
	}
	damaged := slices.ContainsFunc(m.Streams, Stream.isDamaged) || slices.ContainsFunc(m.Trials, isDamaged)
	if damaged || len(m.Streams) == 0 {
		return emg.Invalidf("Sinew's description of its streams or its trials is damaged")
	}
	return nil
}

func (s Stream) isDamaged() bool {
	unknownKind := func(c emg.Channel) bool {
		return c.Kind != emg.KindEMG && c.Kind != emg.KindKinematic && c.Kind != emg.KindOther
	}
	return !(s.RateHz > 0 && s.Clock.RateHz > 0 && math.Abs(s.Clock.Offset) < 1e9) ||
		slices.ContainsFunc(s.Channels, unknownKind)
}

func isDamaged(t emg.Trial) bool {
	return t.Outcome == "" || slices.ContainsFunc(t.Labels, func(l emg.Label) bool { return !l.Layer.Valid() })
}

// Code returns the subject's code, or nothing if there is no manifest.
func (m *Manifest) Code() string {
	if m == nil {
		return ""
	}
	return m.Subject
}

// Restore puts back what the files could not hold, if there is a manifest. Labels that somebody has changed in the
// files since then stand. It returns the bad channels, for a format whose own list of them is no better.
func (m *Manifest) Restore(c *formats.Contents) (bad []formats.Remark, restored bool) {
	if m == nil {
		return nil, false
	}
	streams := m.match(c)
	if streams == nil {
		c.Warnings = append(c.Warnings, "Sinew's description of the export does not fit its channels, and was not used")
		return nil, false
	}
	if len(streams) < len(m.Streams) {
		c.Warnings = append(c.Warnings, fmt.Sprintf(
			"the export had %d streams, and the files of only %d are here", len(m.Streams), len(streams)))
	}
	c.Events = slices.Clone(c.Events)
	for i, event := range c.Events {
		c.Events[i].Time = streams[0].Clock.Offset + c.Clocks[0].Position(event.Time)/streams[0].Clock.RateHz
	}
	for i, stream := range streams {
		for at, channel := range stream.Channels {
			if slices.Contains(stream.Bad, channel.Name) {
				bad = append(bad, formats.Remark{Channel: len(sets.Channels(c.Streams[:i])) + at, Bad: true})
			}
			read := &c.Streams[i].Channels[at]
			if (read.Kind == emg.KindEMG) != (channel.Kind == emg.KindEMG) {
				channel.Kind = read.Kind
			}
			*read = channel
		}
		c.Streams[i].Name, c.Streams[i].RateHz, c.Clocks[i] = stream.Name, stream.RateHz, stream.Clock
	}
	c.KindsStated = true
	c.Simulated, c.Takes, c.Conditions = m.Simulated, m.Takes, m.Conditions
	if !slices.Equal(shown(c.Trials), shown(m.Trials)) {
		c.Warnings = append(c.Warnings, "its labels have been changed since the export, and are read as they are now")
		return bad, true
	}
	c.Trials = m.trials()
	return bad, true
}

// match returns the manifest's stream for each of those that were read, or nil. Some files may have been left behind.
func (m *Manifest) match(c *formats.Contents) (matched []Stream) {
	left := m.Streams
	for i, read := range c.Streams {
		at := slices.IndexFunc(left, func(s Stream) bool {
			return len(s.Channels) == len(read.Channels) && math.Abs(s.Clock.RateHz/read.RateHz-1) < 0.01
		})
		if at < 0 || (i == 0 && at > 0) {
			return nil
		}
		matched, left = append(matched, left[at]), left[at+1:]
	}
	return matched
}

// trials are in the order attempted, so that the import gives them the numbers that they had.
func (m *Manifest) trials() []emg.Trial {
	return sets.Settled(slices.SortedStableFunc(slices.Values(m.Trials), func(a, b emg.Trial) int {
		return cmp.Compare(a.Number, b.Number)
	}))
}

// shown lists what every format shows of some trials.
func shown(trials []emg.Trial) (labels []string) {
	for _, trial := range trials {
		for _, label := range trial.Best().Labels {
			if trial.Outcome == emg.Complete {
				labels = append(labels, fmt.Sprintf("%v %s %s", label.Span, label.Phase, plainName(label.Movement)))
			}
		}
	}
	slices.Sort(labels)
	return labels
}

// plainName leaves out of a name whatever writing and reading it may change.
func plainName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}
