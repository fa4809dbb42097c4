package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/measures"
)

const (
	// A line through fewer points, or over less time, shows how the muscle was used and not how it tired.
	fewestFatiguePoints = 5
	leastFatigueSeconds = 20.0

	// leastSlopeSeconds is the shortest hold that is given a slope of its own.
	leastSlopeSeconds = 2.0

	welchSeconds = 0.25
)

// Fatigue is a muscle's median frequency as a session goes on, and the straight line through it.
type Fatigue struct {
	Of       string `json:"of"`
	Movement string `json:"movement"`
	Across   string `json:"across"`          // "repetitions", a point for each; or "time", a point a second
	Trial    int    `json:"trial,omitempty"` // the row, if it is across time

	Times     []float64 `json:"times"`
	Hz        []float64 `json:"hz"`
	Slope     Number    `json:"slope"`     // Hz/s
	Intercept Number    `json:"intercept"` // Hz at time 0
	R         Number    `json:"r"`
}

func (f *Fatigue) add(t, hz float64) {
	if !math.IsNaN(hz) {
		f.Times, f.Hz = append(f.Times, t), append(f.Hz, hz)
	}
}

// fit reports false if there is too little to draw a line through.
func (f *Fatigue) fit() bool {
	if len(f.Times) < fewestFatiguePoints || floats.Max(f.Times)-floats.Min(f.Times) < leastFatigueSeconds {
		return false
	}
	intercept, slope := stat.LinearRegression(f.Times, f.Hz, nil, false)
	f.Slope, f.Intercept, f.R = Number(slope), Number(intercept), Number(stat.Correlation(f.Times, f.Hz, nil))
	return true
}

// welch finds median frequencies at one rate.
type welch struct {
	*measures.Spectrum
	length int
	rateHz float64
}

func newWelch(rateHz float64) welch {
	n := int(math.Round(welchSeconds * rateHz))
	return welch{measures.NewSpectrum(n), n, rateHz}
}

// medianHz halves the mean spectrum of pieces that overlap by half. Unlike a mean of their medians, it is not swayed
// by the pieces in which the muscle rests.
func (w welch) medianHz(x []float64) float64 {
	power := make([]float64, w.length/2+1)
	for start := 0; start+w.length <= len(x); start += w.length / 2 {
		floats.Add(power, w.Power(x[start:start+w.length]))
	}
	rest := floats.Sum(power) / 2
	for bin := 0; bin < len(power) && rest > 0; bin++ {
		if power[bin] >= rest {
			return (float64(bin) - 0.5 + rest/power[bin]) * w.rateHz / float64(w.length)
		}
		rest -= power[bin]
	}
	return math.NaN()
}

// course has a point for each second of a signal in which the muscle works.
func (w welch) course(x []float64, start float64) (f Fatigue) {
	const working = 1.0 / 3 // of the RMS of its strong seconds
	if float64(len(x)) < leastFatigueSeconds*w.rateHz {
		return f
	}
	n := int(w.rateHz)
	levels := make([]float64, len(x)/n)
	for i := range levels {
		levels[i] = measures.RMS(x[i*n:][:n])
	}
	sorted := slices.Sorted(slices.Values(known(levels)))
	for i, level := range levels {
		if len(sorted) > 0 && level > working*sorted[len(sorted)*9/10] {
			f.add(start+(float64(i)+0.5)*float64(n)/w.rateHz, w.medianHz(x[i*n:][:n]))
		}
	}
	return f
}

// followFatigue draws each muscle's line across the repetitions of each movement, and across each long row.
func (m *Measures) followFatigue() {
	m.Fatigue = []Fatigue{}
	keep := func(f Fatigue) {
		if f.fit() {
			m.Fatigue = append(m.Fatigue, f)
		}
	}
	for _, movement := range m.Movements {
		for c, first := range m.Trials[0].muscles {
			repetitions := Fatigue{Of: first.Name, Movement: movement.Movement, Across: "repetitions"}
			for _, trial := range m.Trials {
				if trial.Movement != movement.Movement {
					continue
				}
				repetitions.add(trial.middle, trial.muscles[c].medianHz)
				long := trial.muscles[c].course
				long.Of, long.Movement, long.Across, long.Trial = first.Name, trial.Movement, "time", trial.Number
				keep(long)
			}
			keep(repetitions)
		}
	}
}

// fatigueNotes say where there was too little to read fatigue from.
func (m *meter) fatigueNotes(measured *Measures) (notes []string) {
	short := 0
	for _, s := range m.stretches {
		if m.session.Interval(s.Steady).Seconds() < m.leastSlope {
			short++
		}
	}
	if m.over != OverTrials {
		notes = append(notes, "A fatigue slope within a row is only for a trial's hold.")
	} else if short > 0 {
		notes = append(notes, fmt.Sprintf("A fatigue slope within a trial needs a hold of %g s, which %d of %d lack.",
			m.leastSlope, short, len(m.stretches)))
	}
	if len(measured.Fatigue) == 0 {
		notes = append(notes, fmt.Sprintf(
			"Fatigue is not followed: that needs raw EMG of %d repetitions over %g s, or a hold as long.",
			fewestFatiguePoints, leastFatigueSeconds))
	}
	return notes
}
