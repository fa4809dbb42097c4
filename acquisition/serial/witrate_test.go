package serial

import (
	"math/rand/v2"
	"testing"
)

func TestEveryWitMotionRateIsToldThroughAnAwkwardLink(t *testing.T) {
	// Each link says when a sample that was taken at a time is read. The port is opened at 0.
	links := map[string]func(taken float64) float64{
		"prompt":              func(taken float64) float64 { return taken },
		"a backlog":           func(taken float64) float64 { return max(taken-0.5, 0) + 0.5 },
		"16 ms USB transfers": func(taken float64) float64 { return float64(int(taken/0.016)+1) * 0.016 },
		"a stall as the second ends": func(taken float64) float64 {
			if taken > 0.8 && taken < 1.2 {
				return 1.2
			}
			return taken
		},
	}
	for name, link := range links {
		for _, rateHz := range []float64{0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 125, 200} {
			for _, clock := range []float64{0.98, 1.02} {
				random := rand.New(rand.NewPCG(1, 1))
				var arrivals []arrival
				for n := int64(1); !enoughToTell(arrivals); n++ {
					read := link(float64(n) / rateHz / clock)
					if read < link(float64(n+1)/rateHz/clock) || n%8 == 0 {
						arrivals = append(arrivals, arrival{read + 0.002*random.Float64(), n})
					}
				}
				if got := witRate(arrivals); got != rateHz {
					t.Errorf("%s: %g Hz, by a clock that runs at %g, is taken for %g", name, rateHz, clock, got)
				}
			}
		}
	}
}
