package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/lab/angles"
	"sinew/storage"
)

const (
	filterOrder     = 4
	settlingSeconds = 0.5
	peakMeasure     = "Peak"
	maxTrialValues  = 1 << 25
)

var microvolts = map[string]float64{"V": 1e6, "mV": 1e3, "µV": 1}

// meter measures the trials of one session.
type meter struct {
	store    *storage.Store
	session  storage.Session
	stream   storage.Stream
	trials   []emg.Trial
	takes    []emg.Take
	cues     []emg.Cue
	sections []dsp.Section
	filter   string

	muscles []emg.Channel // the good ones, in µV where their scale is known
	columns []int
	scales  []float64
	maxima  []Number // by muscle
}

func (r *Reporter) newMeter(ctx context.Context, session storage.Session, maxima map[Column]float64) (m *meter, err error) {
	m = &meter{store: r.store, session: session, stream: session.Reference(), filter: "none"}
	if low, high, ok := dsp.EMGBand(m.stream.RateHz); ok {
		m.sections = dsp.BandPass(filterOrder, low, high, m.stream.RateHz)
		m.filter = fmt.Sprintf("causal Butterworth band-pass of order %d, %g–%g Hz", filterOrder, low, high)
	}
	history, err := r.store.History(ctx, session.ID)
	if err != nil {
		return nil, err
	}
	bad := history.State().Bad
	for c, channel := range m.stream.Channels {
		if channel.Kind != emg.KindEMG || bad[storage.ChannelKey(emg.Reference(session.Layout()), c)] {
			continue
		}
		scale, isVoltage := microvolts[channel.Unit]
		if isVoltage {
			channel.Unit = "µV"
		} else {
			scale = 1
		}
		maximum, known := maxima[Column{peakMeasure, channel.Name, channel.Unit}]
		if !known {
			maximum = math.NaN()
		}
		m.muscles, m.columns, m.scales, m.maxima = append(m.muscles, channel), append(m.columns, c), append(m.scales, scale), append(m.maxima, Number(maximum))
	}
	if m.trials, err = r.store.Trials(ctx, session.ID); err != nil {
		return nil, err
	}
	if m.takes, err = r.store.Takes(ctx, session); err != nil {
		return nil, err
	}
	m.cues, err = r.store.Cues(ctx, session.ID)
	return m, err
}

// row is a trial's measures as they are being taken. Every trial of a session gets the same columns.
type row struct {
	TrialMeasures
	columns []Column
}

func (r *row) add(measure, of, unit string, value float64) {
	r.columns, r.Values = append(r.columns, Column{measure, of, unit}), append(r.Values, Number(value))
}

func (r *row) addCurve(of, unit string, series []float64) {
	curve := Curve{Of: of, Unit: unit}
	for _, v := range measures.Curve(series) {
		curve.Means = append(curve.Means, Number(v))
	}
	r.curves = append(r.curves, curve)
}

func (m *meter) measure(ctx context.Context, trial emg.Trial) (*row, error) {
	r := &row{TrialMeasures: TrialMeasures{Number: trial.Number, Movement: trial.Movement, Repetition: trial.Repetition}}
	best, cued := trial.Best(), trial.In(emg.LayerCued)
	reaction := math.NaN()
	if best.Layer() != emg.LayerCued && cued.Layer() == emg.LayerCued {
		reaction = float64(best.Active().Start-cued.Active().Start) / m.stream.Clock.RateHz
	}
	r.add("Reaction time", "", "s", reaction)
	r.add("Duration", "", "s", float64(best.Active().Len())/m.stream.Clock.RateHz)
	if err := m.measureMuscles(ctx, r, best); err != nil {
		return nil, err
	}
	return r, m.measureJoints(ctx, r, best)
}

// filtered returns each muscle's signal over a span, with the filter run in on what comes before it in its take.
func (m *meter) filtered(ctx context.Context, span emg.Span) ([][]float64, error) {
	if span.Len()*int64(len(m.stream.Channels)) > maxTrialValues {
		return nil, emg.Invalidf("a movement of %.0f s is too long to measure; split or reject its trial", float64(span.Len())/m.stream.RateHz)
	}
	lead := emg.Span{Start: span.Start - int64(settlingSeconds*m.stream.RateHz), End: span.End}
	for _, take := range m.takes {
		if take.Span.Start <= span.Start {
			lead.Start = max(lead.Start, take.Span.Start)
		}
	}
	block, err := m.store.Read(ctx, m.session, emg.Reference(m.session.Layout()), lead)
	dsp.NewFilter(m.sections, block.Channels).Apply(block.Values)
	series := make([][]float64, len(m.columns))
	for i, column := range m.columns {
		series[i] = block.Slice(span).Select([]int{column}).Values
		for j := range series[i] {
			series[i][j] *= m.scales[i]
		}
	}
	return series, err
}

func (m *meter) measureMuscles(ctx context.Context, r *row, trial emg.Trial) error {
	active, rate := trial.Active(), m.stream.RateHz
	series, err := m.filtered(ctx, active)
	if err != nil {
		return err
	}
	// Fatigue is read from the longest steady contraction.
	var hold emg.Span
	for _, l := range trial.Labels {
		if l.Phase == emg.PhaseHold && l.Span.Len() > hold.Len() && m.sections != nil {
			hold = l.Span
		}
	}
	envelopes, rms := make([][]float64, len(series)), make([]float64, len(series))
	for i, x := range series {
		name, unit, maximum := m.muscles[i].Name, m.muscles[i].Unit, float64(m.maxima[i])
		envelopes[i], rms[i] = measures.Envelope(x, rate), measures.RMS(x)
		peak := measures.Peak(envelopes[i])
		medianHz, slope := measures.MedianFrequency(emg.Block{First: active.Start, Channels: 1, Values: x}.Slice(hold).Values, rate)
		r.add("RMS", name, unit, rms[i])
		r.add("RMS", name, "%MVC", 100*rms[i]/maximum)
		r.add(peakMeasure, name, unit, peak)
		r.add(peakMeasure, name, "%MVC", 100*peak/maximum)
		r.add("Integrated EMG", name, unit+"·s", measures.Integrated(x, rate))
		r.add("Median frequency", name, "Hz", medianHz)
		r.add("Fatigue slope", name, "Hz/s", slope)
		r.addCurve(name, unit, envelopes[i])
	}
	names := emg.Stream{Channels: m.muscles}.Names()
	for _, pair := range measures.Antagonists(names) {
		a, b, scaleA, scaleB := pair[0], pair[1], 1.0, 1.0
		if m.maxima[a].Known() && m.maxima[b].Known() {
			scaleA, scaleB = float64(m.maxima[a]), float64(m.maxima[b])
		}
		r.add("Co-contraction", names[a]+" / "+names[b], "%", measures.CoContraction(envelopes[a], envelopes[b], scaleA, scaleB))
	}
	for _, pair := range measures.Sides(names) {
		r.add("Symmetry index", names[pair[1]]+" / "+names[pair[0]], "%", measures.Symmetry(rms[pair[0]], rms[pair[1]]))
	}
	return nil
}

func (m *meter) measureJoints(ctx context.Context, r *row, trial emg.Trial) error {
	joints, err := angles.Read(ctx, m.store, m.session, trial.Active())
	for j, joint := range joints.Channels {
		r.add("Range of motion", joint.Name, joint.Unit, measures.Range(joints.Series[j]))
		var errors []float64
		if joint.Unit == "deg" && slices.ContainsFunc(m.cues, func(c emg.Cue) bool { return c.To[joint.Name] != 0 }) {
			for i, angle := range joints.Series[j] {
				t := joints.Time(i)
				errors = append(errors, angle-m.cues[emg.CueAt(m.cues, t)].Target(joint.Name, t))
			}
		}
		r.add("Tracking error", joint.Name, joint.Unit, measures.RMS(errors))
		r.addCurve(joint.Name, joint.Unit, joints.Series[j])
	}
	return err
}
