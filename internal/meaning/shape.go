package meaning

import "math"

// Shape is what a channel's values look like. Its texts are stored with remembered layouts, and so never change.
type Shape string

// The shapes.
const (
	Empty    Shape = "empty"
	Flat     Shape = "flat"
	Counting Shape = "counting" // a clock or a counter
	Wrapping Shape = "wrapping" // one that starts again
	PerTake  Shape = "per take" // constant in each file, but not the same in all
	Stepwise Shape = "stepwise"
	Signal   Shape = "signal" // anything else, and whatever is too short to tell
)

const (
	fewestSteps = 8   // that show an even count
	manySteps   = 100 // that show an uneven one: a shorter rise may be that of an envelope
	labelRun    = 10  // samples for which a label lasts at least, on average
)

func (s *steps) shape() Shape {
	even := s.moves() >= fewestSteps && 10*s.repeats >= 9*(s.moves()-s.stretches)
	runs := s.moves() + s.stretches
	lasting := s.count >= labelRun*runs && 10*s.briefRuns <= runs
	switch {
	case s.settled:
		return Signal
	case s.count == 0:
		return Empty
	case s.span() == 0:
		return Flat
	case s.rises() && (even || s.ups >= manySteps), s.ups == 0 && even:
		return Counting
	case s.wraps():
		return Wrapping
	case lasting && s.moves() == 0:
		return PerTake
	case lasting:
		return Stepwise
	}
	return Signal
}

// rises allows for the stamps that a computer's clock sets back a little.
func (s *steps) rises() bool { return s.ups > 0 && s.fall <= s.rise/20 }

// wraps looks for many steps up, and few and long ones down. An envelope does the reverse, and raw EMG neither.
func (s *steps) wraps() bool {
	if s.downs == 0 || s.ups < fewestSteps || 2*s.ups < 5*s.downs {
		return false
	}
	steady := 5*s.repeats >= 2*s.moves()
	if steady {
		return s.fall/float64(s.downs) >= s.span()/4
	}
	return s.ups >= manySteps && s.ups >= 10*s.downs && s.fall/float64(s.downs) >= s.span()/4
}

// isRough reports whether the channel turns as often, and as far, as raw EMG does.
func (s *steps) isRough() bool {
	return s.shape() == Signal && s.turns >= fewestSteps && 10*s.turns >= s.count && 100*s.meanStep() >= s.span()
}

// isSlow reports whether the channel takes hundreds of samples to cross its range, and seldom turns on the way.
// Raw EMG on a drifting offset does the first, but not the second.
func (s *steps) isSlow() bool {
	return s.shape() == Signal && s.moves() >= manySteps && 25*s.turns < s.count && 100*s.meanStep() < s.span()
}

// isHeld reports whether the channel keeps each value for several samples, and yet crosses many levels.
func (s *steps) isHeld() bool {
	const fewestLevels = 5
	return s.moves() >= manySteps && 3*s.moves() < s.count && (s.fractional || s.span() >= fewestLevels)
}

// isRestless reports whether the channel changes at nearly every sample.
func (s *steps) isRestless() bool { return 10*s.moves() >= 9*s.count }

// isPulsed reports whether the channel is zero but for a few whole numbers, as a column of markers is.
func (s *steps) isPulsed() bool {
	return s.shape() == Signal && s.least == 0 && !s.fractional && 50*s.moves() < s.count
}

// isCode reports whether a flat channel's value could be the number of a class.
func (s *steps) isCode() bool { return !s.fractional && s.least >= 1 && s.greatest < 100 }

// touchesRail reports whether the channel reaches the end of the range of a converter of 8 bits or more.
func (s *steps) touchesRail() bool {
	isRail := func(size float64) bool {
		fraction, _ := math.Frexp(size)
		return size >= 128 && fraction == 0.5
	}
	return isRail(s.greatest+1) || isRail(-s.least)
}

// Look is enough of a channel's values to tell one device's files from most others'.
type Look struct {
	Shape      Shape `json:"shape"`
	Fractional bool  `json:"fractional"`

	// Size is how far from zero a rough channel gets, and 0 for any other.
	Size float64 `json:"size"`
}

// Looks describes each channel.
func (t *Tally) Looks() []Look {
	looks := make([]Look, len(t.channels))
	for c := range t.channels {
		s := &t.channels[c]
		looks[c] = Look{Shape: s.shape(), Fractional: s.fractional}
		if s.isRough() {
			looks[c].Size = max(s.greatest, -s.least)
		}
	}
	return looks
}

// Resembles reports whether two channels could be the same column of two files.
// A label may be flat in one of them, a counter may not get to wrap, and a muscle may be at rest.
func (l Look) Resembles(other Look) bool {
	const widestFactor = 30
	if min(l.Size, other.Size) > 0 && max(l.Size, other.Size) > widestFactor*min(l.Size, other.Size) {
		return false
	}
	if l.Shape == Flat || other.Shape == Flat {
		return true
	}
	return l.Fractional == other.Fractional && l.Shape.family() == other.Shape.family()
}

func (s Shape) family() Shape {
	switch s {
	case Wrapping:
		return Counting
	case PerTake:
		return Stepwise
	default:
		return s
	}
}
