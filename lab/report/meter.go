package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab/internal/process"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// meter measures one session. Each stream is measured at its own rate.
type meter struct {
	session    *reading.Reading
	muscles    signals.Selection // the good ones
	references []Reference

	over            Over
	stretches       []stretch
	pairs           pairing
	leastSlope      float64 // seconds
	warnings, notes []string

	held    map[int][]reading.Processed // by stream: what was read last
	spectra map[float64]welch           // by rate
}

func newMeter(session *reading.Reading, references []Reference) *meter {
	m := &meter{
		session: session, muscles: session.Measured(), references: references, leastSlope: leastSlopeSeconds,
		held: map[int][]reading.Processed{}, spectra: map[float64]welch{},
	}
	m.over, m.stretches, m.warnings = stretches(session)
	m.pairs, m.notes = pairUp(m.muscles, session.Settings.Pairs)
	return m
}

func (m *meter) describeFilter() string {
	var bands, byStream []string
	filter := ""
	for _, position := range m.muscles.Streams() {
		stream := m.session.Streams[position]
		p := m.session.Settings.Processing.At(stream.RateHz)
		bands = append(bands, p.Band())
		if p.Band() != "" {
			filter, byStream = p.Filter(), append(byStream, p.Band()+" for "+stream.Name)
		}
	}
	if len(byStream) == 0 {
		return "none"
	}
	if len(slices.Compact(bands)) == 1 {
		byStream = bands[:1]
	}
	return fmt.Sprintf("%s, %s", filter, strings.Join(byStream, " and "))
}

func (m *meter) measure(ctx context.Context, s stretch) (*row, error) {
	during := m.session.Interval(s.Active)
	r := &row{basis: m.session.Settings.Normalisation.To}
	r.Number, r.Movement, r.Repetition, r.middle = s.Number, s.Movement, s.Repetition, (during.Start+during.End)/2
	take(r, ofTrials, m.timing(s), "", "")
	var muscles []*muscle
	for _, stream := range m.muscles.Streams() {
		selection := m.muscles.From(stream)
		processed, err := m.read(ctx, selection, m.session.Signals.Recount(s.Active, selection))
		if err != nil {
			return nil, err
		}
		steady := m.session.Signals.Recount(s.Steady, selection)
		for _, p := range processed {
			own, kept := m.measureMuscle(p, steady, m.session.Streams[stream].Clock)
			muscles, r.muscles = append(muscles, own), append(r.muscles, kept)
			take(r, ofMuscles, own, own.Name, own.Unit)
			r.addCurve(own.Channel, own.curve)
		}
	}
	for _, pair := range m.pairs.Antagonists {
		a, b := muscles[pair[0]], muscles[pair[1]]
		take(r, ofAntagonists, [2]*muscle{a, b}, a.Name+" / "+b.Name, "")
	}
	for _, pair := range m.pairs.Sides {
		left, right := muscles[pair[0]], muscles[pair[1]]
		take(r, ofSides, [2]*muscle{left, right}, right.Name+" / "+left.Name, "")
	}
	joints, err := m.session.Signals.ReadJoints(ctx, m.session.Signals.Joints, s.Active)
	for _, j := range joints {
		take(r, ofJoints, joint{j.Series, m.trackingErrors(j)}, j.Name, j.Unit)
		r.addCurve(j.Channel, j.Series)
	}
	return r, err
}

func (m *meter) timing(s stretch) timing {
	rateHz := m.session.Reference().Clock.RateHz
	t := timing{reaction: math.NaN(), duration: float64(s.Active.Len()) / rateHz}
	if s.Cued != nil {
		t.reaction = float64(s.Active.Start-*s.Cued) / rateHz
	}
	return t
}

// read returns one stream's muscles over a span of it. Cycles are many and short, so it reads ahead of them.
func (m *meter) read(ctx context.Context, muscles signals.Selection, span emg.Span) ([]reading.Processed, error) {
	const aheadSeconds = 30
	if m.over != OverCycles {
		return m.session.Process(ctx, muscles, span)
	}
	held := m.held[muscles.Grid]
	if held == nil || !(emg.Span{End: int64(len(held[0].Signal))}).Shift(held[0].First).Contains(span) {
		wide := emg.Span{Start: span.Start, End: span.End + int64(aheadSeconds*muscles.Signal().RateHz)}
		var err error
		held, err = m.session.Process(ctx, muscles, wide)
		if err != nil {
			return nil, err
		}
		m.held[muscles.Grid] = held
	}
	parts := make([]reading.Processed, len(held))
	for c, p := range held {
		parts[c] = p.Slice(span)
	}
	return parts, nil
}

// measureMuscle prepares a muscle for the table. A fault leaves NaN, so no measure spans one.
func (m *meter) measureMuscle(p reading.Processed, steady emg.Span, clock emg.Clock) (*muscle, level) {
	own := &muscle{
		Channel: emg.Channel{Name: p.Name, Unit: p.Unit}, rateHz: p.RateHz, signal: p.Signal,
		skipsFaults: m.over == OverRecording, medianHz: math.NaN(), fatigueSlope: math.NaN(),
	}
	own.maximum = maximumOf(own.Channel, m.references)
	own.envelope = p.Envelope
	if m.over != OverCycles { // a cycle has no rest beyond its ends, and a muscle may peak at the strike
		own.envelope = process.Inner(p.Signal, p.Envelope, p.RateHz, m.session.Settings.Processing)
	}
	if !floats.HasNaN(p.Signal) || own.skipsFaults { // or the mean curve would step where this trial's has a hole
		own.curve = p.Envelope
	} else {
		own.envelope = nil
	}
	kept := level{
		Channel: own.Channel, peak: own.peak(), mean: stat.Mean(own.usable(own.curve), nil), medianHz: math.NaN(),
		heartbeat: p.Heartbeat,
	}
	if !processing.IsRaw(p.RateHz) {
		return own, kept
	}
	hold := p.Slice(steady)
	own.medianHz, own.fatigueSlope = measures.MedianFrequency(hold.Signal, p.RateHz)
	if float64(len(hold.Signal)) < m.leastSlope*p.RateHz {
		own.fatigueSlope = math.NaN()
	}
	if m.spectra[p.RateHz].Spectrum == nil {
		m.spectra[p.RateHz] = newWelch(p.RateHz)
	}
	if m.over == OverRecording {
		hold = p
	} else {
		kept.medianHz = m.spectra[p.RateHz].medianHz(p.Signal)
	}
	kept.course = m.spectra[p.RateHz].course(hold.Signal, clock.Time(hold.First))
	return own, kept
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
