package quality_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"sinew/analysis/quality"
)

func TestClippedAllowsForNoiseOnARailAndKnowsASwitch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := random.NormFloat64
	for _, c := range []struct {
		name  string
		value func(i int) float64
		want  bool
	}{
		{"sound", func(int) float64 { return 500 * noise() }, false},
		{"a noisy rail", func(int) float64 { return min(1000, max(-1000, 900*noise())) + noise() }, true},
		{"hum", func(i int) float64 { return 1000*math.Sin(0.3137*float64(i)) + noise() }, false},
		{"on and off", func(i int) float64 { return min(5000, 5100*float64(i/300%2)+20*noise()) }, false},
	} {
		series := make([]float64, 1000)
		for i := range series {
			series[i] = c.value(i)
		}
		if got := quality.Clipped(series, 1000); got != c.want {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}
