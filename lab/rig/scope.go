package rig

import (
	"math"
	"slices"

	"sinew/acquisition"
	"sinew/analysis/dsp"
	"sinew/emg"
)

// View is how one viewer wants the signals drawn.
type View struct {
	Mode    string  `json:"mode"` // raw, filtered or envelope; only EMG is ever filtered
	Seconds float64 `json:"seconds"`
	Columns int     `json:"columns"` // pixels across those seconds

	Spectrum *[2]int `json:"spectrum,omitempty"` // the stream and channel whose spectrum is wanted
}

// Trace is a stretch of one stream, reduced for drawing. Its first bin may continue the last of the trace before.
type Trace struct {
	Stream int
	Clock  emg.Clock
	Peaks  emg.Peaks
}

// Scope turns a rig's samples into traces for one viewer.
type Scope struct {
	rig          *Rig
	subscription *acquisition.Subscription
	streams      []streamView
}

type streamView struct {
	binSize  int64
	columns  []int // of the EMG
	bandPass *dsp.Filter
	smoothed *dsp.Filter // for the envelope
	next     int64
}

// Check refuses a view that cannot be drawn.
func (v View) Check() error {
	const maxColumns = 8192
	if !slices.Contains([]string{"raw", "filtered", "envelope"}, v.Mode) {
		return emg.Invalidf("the mode is raw, filtered or envelope, not %.40q", v.Mode)
	} else if !(v.Seconds > 0 && v.Seconds <= acquisition.HistorySeconds) || v.Columns < 1 || v.Columns > maxColumns {
		return emg.Invalidf("a view shows up to %d seconds in up to %d columns", acquisition.HistorySeconds, maxColumns)
	}
	return nil
}

// Watch returns a scope for a checked view. It begins with the recent past. Close it when done.
func (r *Rig) Watch(view View) *Scope {
	const envelopeHz = 5
	s := &Scope{rig: r, subscription: r.SubscribeRecent()}
	for _, stream := range r.Streams {
		v := streamView{binSize: max(1, int64(view.Seconds*stream.RateHz)/int64(view.Columns))}
		if view.Mode != "raw" {
			_, v.columns = stream.Only(emg.KindEMG)
		}
		var band []dsp.Section
		if low, high, ok := dsp.EMGBand(stream.RateHz); ok {
			band = slices.Concat(dsp.BandPass(2, low, high, stream.RateHz), dsp.Notch(50, stream.RateHz), dsp.Notch(60, stream.RateHz))
		}
		v.bandPass = dsp.NewFilter(band, len(v.columns))
		if view.Mode == "envelope" && stream.RateHz > 4*envelopeHz {
			v.smoothed = dsp.NewFilter(dsp.LowPass(2, envelopeHz, stream.RateHz), len(v.columns))
		}
		s.streams = append(s.streams, v)
	}
	r.viewers.Add(1)
	return s
}

// Traces returns what has come since the last call.
func (s *Scope) Traces() []Trace {
	var traces []Trace
	packets := s.subscription.Take()
	for stream := range s.streams {
		own := slices.DeleteFunc(slices.Clone(packets), func(p acquisition.Packet) bool { return p.Stream != stream })
		if len(own) == 0 {
			continue
		}
		view, last := &s.streams[stream], own[len(own)-1]
		span := emg.Span{Start: own[0].Block.First, End: last.Block.Span().End}
		span.Start = max(span.Start, last.Clock.Index(last.Clock.Time(span.End)-acquisition.HistorySeconds))
		peaks := emg.NewPeaks(span, view.binSize, last.Block.Channels)
		for _, p := range own {
			peaks.Add(view.condition(p))
		}
		traces = append(traces, Trace{stream, last.Clock, peaks})
	}
	return traces
}

func (v *streamView) condition(p acquisition.Packet) emg.Block {
	if len(v.columns) == 0 {
		return p.Block
	}
	if p.NewTake || p.Block.First != v.next {
		v.bandPass.Reset()
	}
	v.next = p.Block.Span().End
	signal := p.Block.Select(v.columns)
	v.bandPass.Apply(signal.Values)
	if v.smoothed != nil {
		for i, value := range signal.Values {
			signal.Values[i] = math.Abs(value)
		}
		v.smoothed.Apply(signal.Values)
	}
	block := p.Block
	block.Values = slices.Clone(block.Values)
	for i := range block.Len() {
		for c, value := range signal.Row(i) {
			block.Row(i)[v.columns[c]] = value
		}
	}
	return block
}

// Close releases the scope.
func (s *Scope) Close() {
	s.subscription.Close()
	s.rig.viewers.Add(-1)
}
