package processing

import (
	"cmp"
	"math"

	"sinew/emg"
)

// Settings are all that has been chosen for a session's analysis.
type Settings struct {
	Processing    Processing    `json:"processing"`
	Normalisation Normalisation `json:"normalisation"`
	Pairs         Pairs         `json:"pairs"`
}

// Choice changes some of the settings, and leaves those that are nil.
type Choice struct {
	Processing    *Processing    `json:"processing,omitempty"`
	Normalisation *Normalisation `json:"normalisation,omitempty"`
	Pairs         *Pairs         `json:"pairs,omitempty"`
}

// Defaults are the settings of a session for which nobody has chosen any.
func Defaults() Settings {
	return Settings{Processing: Standard(), Normalisation: Normalisation{To: Nearest}}
}

// With returns the settings as a choice leaves them.
func (s Settings) With(c Choice) Settings {
	return Settings{
		*cmp.Or(c.Processing, &s.Processing), *cmp.Or(c.Normalisation, &s.Normalisation), *cmp.Or(c.Pairs, &s.Pairs),
	}
}

// Pairs are the channels to compare, by storage.ChannelKey. Where a list is nil, their names decide.
type Pairs struct {
	Antagonists [][2]string `json:"antagonists"`
	Sides       [][2]string `json:"sides"` // left, then right
}

// MostPairs is how many of each kind a report can show.
const MostPairs = 100

// Check refuses too many.
func (p Pairs) Check() error {
	if len(p.Antagonists) > MostPairs || len(p.Sides) > MostPairs {
		return emg.Invalidf("choose at most %d pairs of each kind", MostPairs)
	}
	return nil
}

// Basis is what amplitudes are relative to.
type Basis string

// The bases.
const (
	Nearest  Basis = "nearest" // the subject's nearest session whose protocol asks for maximal contractions
	MVC      Basis = "mvc"     // a chosen session, or a span of it
	Typed    Basis = "values"
	TaskPeak Basis = "peak"
	TaskMean Basis = "mean"
	Nothing  Basis = "none"
)

// Unit is that of an amplitude over the basis.
func (b Basis) Unit() string {
	return cmp.Or(map[Basis]string{Typed: "%ref", TaskPeak: "%peak", TaskMean: "%mean"}[b], "%MVC")
}

// Normalisation gives each muscle a divisor.
type Normalisation struct {
	To Basis `json:"to"`

	Session int64   `json:"session,omitempty"`
	Mark    string  `json:"mark,omitempty"`  // tells that session from one of its number in another data folder
	Start   float64 `json:"start,omitempty"` // in seconds
	End     float64 `json:"end,omitempty"`   // 0 for the session's end

	Values map[string]float64 `json:"values,omitempty"` // by storage.ChannelKey, in the unit of the measures
}

// Check refuses what no session could be normalised with.
func (n Normalisation) Check() error {
	switch n.To {
	case Nearest, TaskPeak, TaskMean, Nothing:
	case MVC:
		if !(n.Start >= 0 && (n.End == 0 || n.End > n.Start)) || math.IsInf(n.End, 0) {
			return emg.Invalidf("the MVC's span starts at 0 s or later and then ends, unlike %g to %g s",
				n.Start, n.End)
		}
	case Typed:
		if len(n.Values) == 0 {
			return emg.Invalidf("give a reference value for at least one muscle")
		}
		for _, value := range n.Values {
			if !(value > 0) || math.IsInf(value, 0) {
				return emg.Invalidf("a reference value is a number above 0, not %g", value)
			}
		}
	default:
		return emg.Invalidf("normalise to nearest, mvc, values, peak, mean or none, not %.40q", n.To)
	}
	return nil
}
