package serial

import (
	"cmp"
	"math"
	"slices"
)

// witRatesHz are all that a WitMotion module can be set to. It does not say which it is.
var witRatesHz = []float64{0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 125, 200}

// arrival is a read that brought samples.
type arrival struct {
	seconds float64
	samples int64 // so far
}

// enoughToTell reports whether the arrivals are spread widely enough to tell 100 Hz from 125.
// Counting them too keeps a program that was held up from judging by its two reads either side.
func enoughToTell(arrivals []arrival) bool {
	const leastSeconds, leastReads = 1, 20
	if len(arrivals) < 2 {
		return false
	}
	first, last := arrivals[0], arrivals[len(arrivals)-1]
	wanted := min(leastReads, (last.samples-first.samples)/2)
	return last.seconds-first.seconds >= leastSeconds && int64(len(arrivals)) >= wanted
}

// witRate returns the rate at which the arrivals are least late. A plain count would take a backlog for speed,
// and a stall for slowness.
func witRate(arrivals []arrival) float64 {
	return slices.MinFunc(witRatesHz, func(a, b float64) int {
		return cmp.Compare(meanLateness(arrivals, a), meanLateness(arrivals, b))
	})
}

// meanLateness measures against the promptest arrival, since samples can be late but never early.
func meanLateness(arrivals []arrival, rateHz float64) float64 {
	sum, least := 0.0, math.Inf(1)
	for _, a := range arrivals {
		late := a.seconds - float64(a.samples)/rateHz
		sum, least = sum+late, min(least, late)
	}
	return sum/float64(len(arrivals)) - least
}
