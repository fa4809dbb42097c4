// Package stampstest is the property that every reader of time stamps keeps.
package stampstest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"sinew/formats/readertest"
)

// faults are those of a steady signal's stamps, in seconds.
type faults struct {
	rateHz, start float64
	burst         int     // samples that arrive together
	inTurn        float64 // between the stamps of a burst
	jitter        float64 // standard deviation
	stall         float64 // the most by which a burst is held up, about once in 3 s
	grain         float64 // of rounding
	digits        int     // significant
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func anyFaults(random *rand.Rand) faults {
	f := faults{rateHz: pick(random, 200, 250, 500, 1000, 1024, 1111.11, 2000), start: pick(random, 0, 95, 1.7e9)}
	f.burst = max(1, int(f.rateHz*pick(random, 0, 0, 0.01, 0.04)))
	f.inTurn = pick(random, 0, 2e-5)
	f.jitter = pick(random, 0, 0.002) * random.Float64()
	f.stall = pick(random, 0, 0.08)
	f.grain = pick(random, 0, 0.0001, 0.001, 1.0/64)
	f.digits = 17
	if f.start < 100 {
		f.digits = pick(random, 5, 17)
	}
	return f
}

// stamps are for 10 s of samples, with a pause of so many before one of them.
func (f faults) stamps(random *rand.Rand, before, pause int) (stamps []float64) {
	arrival := 0.0
	for first := 0; first < int(10*f.rateHz); first += f.burst {
		last := first + f.burst - 1
		if first >= before {
			last += pause
		}
		arrival = max(arrival, float64(last)/f.rateHz)
		if random.Float64() < float64(f.burst)/f.rateHz/3 && first < int(9.5*f.rateHz) {
			arrival += f.stall * random.Float64()
		}
		noted := f.start + arrival + f.jitter*random.NormFloat64()
		for i := range f.burst {
			stamp := noted + float64(i)*f.inTurn
			if f.grain > 0 {
				stamp = math.Floor(stamp/f.grain+1e-3) * f.grain
			}
			stamp, _ = strconv.ParseFloat(strconv.FormatFloat(stamp, 'g', f.digits, 64), 64)
			stamps = append(stamps, stamp)
		}
	}
	return stamps
}

// Check holds a reader to a steady signal under any mix of rounding, jitter and bursts: it keeps its rate within 0.1%
// and has no gap, and a real pause is found. read makes a file of one channel with those stamps, and reads it.
func Check(t *testing.T, read func(t *testing.T, stamps []float64) readertest.Recording) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		f := anyFaults(random)
		before := int((2+6*random.Float64())*f.rateHz) / f.burst * f.burst
		pause := int(pick(random, 0, 0, 0.4, 3) * f.rateHz)
		stamps := f.stamps(random, before, pause)
		got := read(t, stamps)
		about := fmt.Sprintf("%+v, with a pause of %d before %d", f, pause, before)
		if math.Abs(got.Streams[0].RateHz/f.rateHz-1) > 0.001 {
			t.Errorf("%s: %g Hz", about, got.Streams[0].RateHz)
		}
		missing, from := len(got.Values[0])-len(stamps), slices.IndexFunc(got.Values[0], math.IsNaN)
		switch {
		case pause == 0 && missing != 0:
			t.Errorf("%s: %d samples are missing, from %d", about, missing, from)
		case pause == 0:
		case math.Abs(float64(missing-pause)) > 0.02*f.rateHz, math.Abs(float64(from-before)) > 0.1*f.rateHz:
			t.Errorf("%s: the gap is %d samples, from %d", about, missing, from)
		}
	})
}
