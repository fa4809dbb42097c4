package rig

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/internal/wire"
)

// Findings is how a probe went.
type Findings struct {
	Source   string         `json:"source"`
	OK       bool           `json:"ok"`      // it connected, and every stream sent samples to the end
	Steps    []string       `json:"steps"`   // how far it got, in order
	Problem  string         `json:"problem"` // what stopped it
	Streams  []ProbedStream `json:"streams"`
	Markers  int            `json:"markers"`
	Warnings []string       `json:"warnings"`
	Savable  bool           `json:"savable"` // there is an exchange; sim:, replay: and push: have none

	exchange wire.Exchange
}

// ProbedStream is what came of one stream.
type ProbedStream struct {
	Name       string          `json:"name"`
	Summary    string          `json:"summary"` // the figures below, in words
	NominalHz  float64         `json:"nominal_rate"`
	MeasuredHz float64         `json:"measured_rate"` // 0 if too little came to tell
	Received   int64           `json:"received"`
	Missing    int64           `json:"missing"`
	Channels   []ProbedChannel `json:"channels"`
}

// ProbedChannel is a channel's last second.
type ProbedChannel struct {
	emg.Channel
	Range *[2]float64   `json:"range"` // nil if it had no value
	Fault quality.Fault `json:"fault,omitempty"`
}

// SaveExchange writes what passed between the driver and the device, for Replay.
func (f Findings) SaveExchange(w io.Writer) error { return f.exchange.Write(w) }

func (c contact) findings() Findings {
	f := Findings{
		Source: c.source, Markers: c.markers, Savable: !c.exchange.Empty(), exchange: c.exchange,
		Steps: []string{}, Streams: []ProbedStream{}, Warnings: append([]string{}, c.notes...),
	}
	for _, s := range c.streams {
		stream := s.summary()
		f.Streams = append(f.Streams, stream)
		f.Warnings = append(f.Warnings, Shortcomings(s.Stream, stream.MeasuredHz, s.end, stream.Missing)...)
	}
	f.Steps, f.Problem = c.story()
	f.OK = f.Problem == ""
	if c.exchange.Cut {
		f.Warnings = append(f.Warnings, fmt.Sprintf("The exchange holds only its first %d MB.", wire.MaxBytes>>20))
	}
	return f
}

// story tells the steps that succeeded, and then what stopped the next.
func (c contact) story() (steps []string, problem string) {
	steps = []string{}
	reached := c.exchange.Reached()
	if len(reached) > 0 {
		steps = append(steps, "Reached "+strings.Join(reached, ", then ")+".")
	}
	switch received := c.exchange.Received(); {
	case c.refusal != nil && len(reached) == 0:
		return steps, fmt.Sprintf("It could not be reached: %s.", c.refusal)
	case c.refusal != nil && received == 0:
		return steps, fmt.Sprintf("It sent nothing: %s.", c.refusal)
	case c.refusal != nil:
		return steps, fmt.Sprintf("It sent %d bytes, but could not be set up: %s.", received, c.refusal)
	case len(c.streams) == 0:
		steps = append(steps, fmt.Sprintf("It is a stream of markers, of which %d came.", c.markers))
	}
	for _, s := range c.streams {
		if s.received == 0 {
			problem = fmt.Sprintf("%s described its channels, but sent no sample in %.0f s.", s.Name, c.listened)
		} else {
			steps = append(steps, fmt.Sprintf("%s began to send after %.1f s.", s.Name, s.began))
		}
	}
	if len(c.dropouts) > 0 {
		problem = strings.TrimSpace(fmt.Sprintf("%s The connection did not hold: %.600s.", problem, strings.Join(c.dropouts, "; ")))
	} else if problem == "" {
		steps = append(steps, fmt.Sprintf("The connection held until the end, at %.1f s.", c.listened))
	}
	if problem == "" && c.unnumbered && len(c.streams) > 0 {
		steps = append(steps, "Its samples carry no numbers, so a very short loss could not have been seen.")
	}
	return steps, problem
}

func (s heardStream) summary() ProbedStream {
	stream := ProbedStream{
		Name: s.Name, NominalHz: s.RateHz, MeasuredHz: s.meter.Hz(), Received: s.received, Missing: s.end - s.received,
	}
	measured := "not measured"
	if stream.MeasuredHz > 0 {
		measured = fmt.Sprintf("measured at %.5g Hz", stream.MeasuredHz)
	}
	stream.Summary = fmt.Sprintf("%s is set to %.6g Hz, and was %s. %d samples came, and %d were lost.",
		s.Name, s.RateHz, measured, stream.Received, stream.Missing)
	for c, channel := range s.Channels {
		probed := ProbedChannel{Channel: channel}
		values := slices.DeleteFunc(s.lastSecond.Select([]int{c}).Values, math.IsNaN)
		if len(values) > 0 {
			probed.Range = &[2]float64{floats.Min(values), floats.Max(values)}
		}
		if channel.Kind == emg.KindEMG && s.received > 0 {
			probed.Fault = quality.Check(values, s.RateHz).Fault
		}
		stream.Channels = append(stream.Channels, probed)
	}
	return stream
}

// Shortcomings says whether a stream lost samples, or came at another rate than it is set to.
// A measured rate of 0 is not known.
func Shortcomings(stream emg.Stream, measuredHz float64, expected, missing int64) (warnings []string) {
	if notice := rateNotice(stream.Name, measuredHz, stream.RateHz); notice != "" && measuredHz > 0 {
		warnings = append(warnings, notice)
	}
	if missing > 0 {
		share := 100 * float64(missing) / float64(expected)
		warnings = append(warnings, fmt.Sprintf("%s lost %d of its samples, which is %.2g%%.", stream.Name, missing, share))
	}
	return warnings
}
