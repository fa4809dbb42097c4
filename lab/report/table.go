package report

import (
	"math"
	"slices"
	"strings"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/processing"
)

// measure is one thing that is taken of a T in every trial. To add one, add a row to one of the tables below.
type measure[T any] struct {
	key   string // never changes, so programs can go by it
	title string
	unit  string // ownUnit in it stands for the channel's
	of    func(T) float64
}

const (
	ownUnit = "{unit}"

	// These follow the normalisation. Only %MVC has the keys that end in _mvc, so that no table mixes it with another.
	relativeUnit = "{relative}"
	basis        = "{basis}"

	peakKey            = "peak"
	peakMVCKey         = "peak_mvc"
	medianFrequencyKey = "median_frequency"
	slopeKey           = "fatigue_slope"
)

var ofTrials = []measure[timing]{
	{"reaction_time", "Reaction time", "s", func(t timing) float64 { return t.reaction }},
	{"duration", "Duration", "s", func(t timing) float64 { return t.duration }},
}

var ofMuscles = []measure[*muscle]{
	{"rms", "RMS", ownUnit, (*muscle).rms},
	{"rms" + basis, "RMS", relativeUnit, func(m *muscle) float64 { return 100 * m.rms() / m.maximum }},
	{peakKey, "Peak", ownUnit, (*muscle).peak},
	{peakKey + basis, "Peak", relativeUnit, func(m *muscle) float64 { return 100 * m.peak() / m.maximum }},
	{"integrated", "Integrated EMG", ownUnit + "·s", (*muscle).integrated},
	{medianFrequencyKey, "Median frequency", "Hz", func(m *muscle) float64 { return m.medianHz }},
	{slopeKey, "Fatigue slope", "Hz/s", func(m *muscle) float64 { return m.fatigueSlope }},
}

var ofAntagonists = []measure[[2]*muscle]{{"co_contraction", "Co-contraction", "%", coContraction}}

// ofSides are given the left muscle, then the right.
var ofSides = []measure[[2]*muscle]{{"symmetry", "Symmetry index", "%", symmetry}}

var ofJoints = []measure[joint]{
	{"range_of_motion", "Range of motion", ownUnit, func(j joint) float64 { return measures.Range(j.angles) }},
	{"tracking_error", "Tracking error", ownUnit, func(j joint) float64 { return measures.RMS(j.errors) }},
}

// timing is in seconds.
type timing struct{ reaction, duration float64 }

// muscle is one EMG channel from onset to offset, filtered, and in µV where its scale is known.
type muscle struct {
	emg.Channel
	rateHz  float64
	maximum float64 // NaN without a reference

	signal   []float64
	envelope []float64 // where its window lies wholly within the movement
	curve    []float64 // the envelope about each of its samples

	// A whole recording is measured around its faults, which would otherwise leave the muscle nothing at all.
	skipsFaults bool

	medianHz, fatigueSlope float64
}

func (m *muscle) rms() float64        { return measures.RMS(m.usable(m.signal)) }
func (m *muscle) peak() float64       { return measures.Peak(m.usable(m.envelope)) }
func (m *muscle) integrated() float64 { return measures.Integrated(m.signal, m.rateHz) }

func (m *muscle) usable(values []float64) []float64 {
	if m.skipsFaults {
		return known(values)
	}
	return values
}

func known(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// joint is one kinematic channel from onset to offset.
type joint struct {
	angles []float64
	errors []float64 // against the cues; none if they ask nothing of it
}

func coContraction(pair [2]*muscle) float64 {
	a, b := pair[0], pair[1]
	own, other := a.envelope, measures.Resample(b.envelope, len(a.envelope)) // their rates may differ
	if a.skipsFaults {
		own = slices.Clone(own)
		for i := range own {
			if math.IsNaN(own[i] + other[i]) {
				own[i], other[i] = 0, 0
			}
		}
	}
	if !math.IsNaN(a.maximum + b.maximum) {
		return measures.CoContraction(own, other, a.maximum, b.maximum)
	}
	if a.Unit != b.Unit {
		return math.NaN()
	}
	return measures.CoContraction(own, other, 1, 1)
}

func symmetry(pair [2]*muscle) float64 {
	if pair[0].Unit != pair[1].Unit {
		return math.NaN()
	}
	return measures.Symmetry(pair[0].rms(), pair[1].rms())
}

// row is a trial's measures as they are being taken. Every trial of a session gets the same columns.
type row struct {
	TrialMeasures
	columns []Column
	keys    []string
	basis   processing.Basis
}

// take adds a table's measures of one thing to a row.
func take[T any](r *row, table []measure[T], subject T, name, unit string) {
	suffix := "_normalised"
	if r.basis.Unit() == processing.MVC.Unit() {
		suffix = "_mvc"
	}
	for _, m := range table {
		own := strings.Replace(strings.Replace(m.unit, relativeUnit, r.basis.Unit(), 1), ownUnit, unit, 1)
		r.columns = append(r.columns, Column{m.title, name, own})
		r.keys = append(r.keys, strings.Replace(m.key, basis, suffix, 1))
		r.Values = append(r.Values, Number(m.of(subject)))
	}
}

func (r *row) addCurve(of emg.Channel, series []float64) {
	curve := Curve{Of: of.Name, Unit: of.Unit}
	for _, v := range measures.Curve(series) {
		curve.Means = append(curve.Means, Number(v))
	}
	r.curves = append(r.curves, curve)
}
