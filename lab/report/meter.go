package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

const (
	filterOrder     = 4
	settlingSeconds = 0.5
	maxTrialValues  = 1 << 25
)

// meter measures the trials of one session. Each stream is measured at its own rate.
type meter struct {
	session    *reading.Reading
	muscles    signals.Selection // the good ones
	references []Reference
}

// filterFor returns no sections for a rate at which the signal is an envelope already.
func filterFor(rateHz float64) (sections []dsp.Section, band string) {
	low, high, raw := dsp.EMGBand(rateHz)
	if !raw {
		return nil, ""
	}
	return dsp.BandPass(filterOrder, low, high, rateHz), fmt.Sprintf("%g–%g Hz", low, high)
}

func (m *meter) describeFilter() string {
	var bands, byStream []string
	for _, position := range m.muscles.Streams() {
		stream := m.session.Streams[position]
		_, band := filterFor(stream.RateHz)
		bands = append(bands, band)
		if band != "" {
			byStream = append(byStream, band+" for "+stream.Name)
		}
	}
	if len(byStream) == 0 {
		return "none"
	}
	if len(slices.Compact(bands)) == 1 {
		byStream = bands[:1]
	}
	return fmt.Sprintf("causal Butterworth band-pass of order %d, %s", filterOrder, strings.Join(byStream, " and "))
}

// tooLong reports whether a movement would take too much memory to measure.
func (m *meter) tooLong(s reading.Segment) bool {
	valuesPerSecond := 0.0
	for _, position := range m.muscles.Streams() {
		stream := m.session.Streams[position]
		valuesPerSecond += stream.RateHz * float64(len(stream.Channels))
	}
	return m.session.Interval(s.Best().Active()).Seconds()*valuesPerSecond > maxTrialValues
}

func (m *meter) measure(ctx context.Context, s reading.Segment) (*row, error) {
	r := &row{TrialMeasures: TrialMeasures{Number: s.Number, Movement: s.Movement, Repetition: s.Repetition}}
	take(r, ofTrials, m.timing(s), "", "")
	var muscles []*muscle
	for _, stream := range m.muscles.Streams() {
		own, err := m.readMuscles(ctx, m.muscles.From(stream), s.Best())
		if err != nil {
			return nil, err
		}
		muscles = append(muscles, own...)
	}
	for _, muscle := range muscles {
		take(r, ofMuscles, muscle, muscle.Name, muscle.Unit)
		r.addCurve(muscle.Channel, muscle.curve)
	}
	names := m.muscles.Names()
	for _, pair := range measures.Antagonists(names) {
		a, b := muscles[pair[0]], muscles[pair[1]]
		take(r, ofAntagonists, [2]*muscle{a, b}, a.Name+" / "+b.Name, "")
	}
	for _, pair := range measures.Sides(names) {
		left, right := muscles[pair[0]], muscles[pair[1]]
		take(r, ofSides, [2]*muscle{left, right}, right.Name+" / "+left.Name, "")
	}
	joints, err := m.session.Signals.ReadJoints(ctx, m.session.Signals.Joints, s.Best().Active())
	for _, j := range joints {
		take(r, ofJoints, joint{j.Series, m.trackingErrors(j)}, j.Name, j.Unit)
		r.addCurve(j.Channel, j.Series)
	}
	return r, err
}

func (m *meter) timing(s reading.Segment) timing {
	rateHz, active, cued := m.session.Reference().Clock.RateHz, s.Best().Active(), s.In(emg.LayerCued)
	t := timing{reaction: math.NaN(), duration: float64(active.Len()) / rateHz}
	if cued.Layer() == emg.LayerCued && reading.HasOnset(s.Trial) {
		t.reaction = float64(active.Start-cued.Active().Start) / rateHz
	}
	return t
}

// readMuscles returns one stream's muscles during a trial's movement. A fault leaves NaN, so no measure spans one.
func (m *meter) readMuscles(ctx context.Context, selection signals.Selection, trial emg.Trial) ([]*muscle, error) {
	stored, rateHz := m.session.Signals, selection.Signal().RateHz
	block, err := stored.Read(ctx, selection, stored.Recount(m.withMargins(trial.Active()), selection))
	if err != nil {
		return nil, err
	}
	stored.Mask(block, selection, func(signals.Fault) bool { return true })
	sections, _ := filterFor(rateHz)
	dsp.NewFilter(sections, block.Channels).Apply(block.Values)
	active, hold := stored.Recount(trial.Active(), selection), emg.Span{}
	if sections != nil {
		hold = stored.Recount(longestHold(trial), selection)
	}
	muscles := make([]*muscle, len(selection.Channels))
	for c, channel := range selection.Channels {
		scale, unit := channel.InMicrovolts()
		series := block.Select([]int{c})
		floats.Scale(scale, series.Values)
		own := &muscle{Channel: emg.Channel{Name: channel.Name, Unit: unit}, rateHz: rateHz}
		own.signal = series.Slice(active).Values
		own.maximum, own.envelope = maximumOf(own.Channel, m.references), measures.Envelope(own.signal, rateHz)
		own.medianHz, own.fatigueSlope = measures.MedianFrequency(series.Slice(hold).Values, rateHz)
		if !floats.HasNaN(own.signal) { // or the mean curve would step where this trial's has a hole
			series.Values = measures.CentredEnvelope(series.Values, rateHz)
			own.curve = series.Slice(active).Values
		}
		muscles[c] = own
	}
	return muscles, nil
}

// withMargins adds what the filter needs to run in and the envelope to reach both ends, as far as the take has it.
func (m *meter) withMargins(active emg.Span) emg.Span {
	rateHz := m.session.Reference().RateHz
	before, after := int64(settlingSeconds*rateHz), int64(measures.EnvelopeSeconds*rateHz)
	wide := emg.Span{Start: active.Start - before, End: active.End + after}
	for _, take := range m.session.Takes {
		if take.Span.Start <= active.Start {
			wide.Start = max(wide.Start, take.Span.Start)
		}
		if take.Span.End >= active.End {
			wide.End = min(wide.End, take.Span.End)
		}
	}
	return wide
}

// longestHold is the steady contraction that fatigue is read from.
func longestHold(trial emg.Trial) (hold emg.Span) {
	for _, l := range trial.Labels {
		if l.Phase == emg.PhaseHold && l.Span.Len() > hold.Len() {
			hold = l.Span
		}
	}
	return hold
}

func (m *meter) trackingErrors(j signals.Joint) (errors []float64) {
	cues := m.session.Cues
	if j.Unit != "deg" || !slices.ContainsFunc(cues, func(c emg.Cue) bool { return c.To[j.Name] != 0 }) {
		return nil
	}
	for i, angle := range j.Series {
		t := j.Clock.Time(int64(i))
		errors = append(errors, angle-cues[emg.CueAt(cues, t)].Target(j.Name, t))
	}
	return errors
}
