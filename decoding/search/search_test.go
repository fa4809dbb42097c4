package search

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestItComesCloserThanChanceInTwelveTrials(t *testing.T) {
	const seeds = 20
	var misses [2]float64 // told the scores, and told nothing
	for seed := range uint64(2 * seeds) {
		s, nearest := New(seed), 2.0
		for range 12 {
			point := s.Next(2)
			distance := floats.Distance(point, []float64{0.7, 0.25}, 2)
			if nearest = min(nearest, distance); seed%2 == 0 {
				s.Tell(point, -distance*distance)
			}
		}
		misses[seed%2] += nearest / seeds
	}
	if t.Logf("misses by %.3f, chance by %.3f", misses[0], misses[1]); misses[0] > misses[1]/2 {
		t.Error("that is not twice as close")
	}
}
