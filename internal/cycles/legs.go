package cycles

import (
	"math"
	"regexp"
	"slices"

	"sinew/internal/side"
)

// usualPeak is where in a healthy stride each muscle is most active, as a share of it.
var usualPeak = map[string]float64{
	"gluteus maximus": 0.05, "gluteus medius": 0.1, "tensor fasciae latae": 0.12,
	"rectus femoris": 0.06, "vastus medialis": 0.06, "vastus lateralis": 0.06, "quadriceps": 0.06,
	"biceps femoris": 0.93, "semitendinosus": 0.93, "semimembranosus": 0.93, "hamstrings": 0.93,
	"tibialis anterior": 0.98, "peroneus longus": 0.4, "peroneus brevis": 0.4,
	"gastrocnemius medialis": 0.36, "gastrocnemius lateralis": 0.38, "gastrocnemius": 0.37, "soleus": 0.4,
}

// A stride of walking or running lasts this long.
const shortestStride, longestStride = 0.55, 2.2

// HasLeg reports whether any of some channels is named after a muscle that walks.
func HasLeg(names []string) bool {
	return slices.ContainsFunc(side.Parse(names), func(m side.Muscle) bool {
		_, walks := usualPeak[m.Anatomy().Title]
		return walks
	})
}

var gluedSide = regexp.MustCompile(`^([LR])([A-Z][a-z]{2})`)

// SidesOf reads the sides of channels of any kind, which motion capture writes as in LKneeAngles or RHeel.
func SidesOf(names []string) (of []side.Side) {
	parted := make([]string, len(names))
	for i, name := range names {
		parted[i] = gluedSide.ReplaceAllString(name, "$1 $2")
	}
	for _, named := range side.Parse(parted) {
		of = append(of, named.Side)
	}
	return of
}

// Muscles is the EMG of one take, as evidence of cycles.
type Muscles struct {
	active []muscle    // those whose activity comes and goes
	sides  []side.Side // that the names give
	legs   bool
}

// muscle has its envelope at a mean of 0 and a variance of 1, and 0 where it is missing.
type muscle struct {
	Series
	side  side.Side
	walks bool
	peak  float64 // its usualPeak
}

// NewMuscles takes the channels' amplitudes, all on one clock.
func NewMuscles(amplitudes []Series) Muscles {
	names := namesOf(amplitudes)
	m := Muscles{legs: HasLeg(names)}
	for i, named := range side.Parse(names) {
		if named.Side != side.None && !slices.Contains(m.sides, named.Side) {
			m.sides = append(m.sides, named.Side)
		}
		own := muscle{Series: amplitudes[i], side: named.Side}
		own.peak, own.walks = usualPeak[named.Anatomy().Title]
		own.Values = modulation(own.Series)
		if own.Values != nil {
			m.active = append(m.active, own)
		}
	}
	// Where only some names give a side, the others could be on either.
	for i := range m.active {
		m.active[i].walks = m.active[i].walks && (m.active[i].side != side.None || len(m.sides) == 0)
	}
	return m
}

// onlySide returns the side that was recorded, or None if the names give neither or both.
func (m Muscles) onlySide() side.Side {
	if len(m.sides) == 1 {
		return m.sides[0]
	}
	return side.None
}

// fit is above 0 as far as the muscles do what is usual in a stride of one side. Those of the other side are expected
// half a stride later.
func (m Muscles) fit(of side.Side, strike, seconds float64) (sum float64) {
	for _, own := range m.active {
		if !own.walks {
			continue
		}
		peak := own.peak
		if own.side != of {
			peak += 0.5
		}
		from, to := own.Clock.Index(strike-seconds/4), own.Clock.Index(strike+3*seconds/4)
		for i := max(0, int(from)); i < min(len(own.Values), int(to)); i++ {
			sum += own.Values[i] * math.Cos(2*math.Pi*((own.time(i)-strike)/seconds-peak)) / float64(to-from)
		}
	}
	return sum
}
