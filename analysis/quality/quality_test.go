package quality

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestEachFaultIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		signal func(noise, t float64) float64
		want   Fault
	}{
		"sound":     {func(n, _ float64) float64 { return 2048 + 50*n }, ""},
		"few steps": {func(n, _ float64) float64 { return math.Round(n / 2) }, ""},
		"flat":      {func(_, _ float64) float64 { return 7 }, flat},
		"clipped":   {func(n, _ float64) float64 { return min(1, n) }, clipped},
		"50 Hz":     {func(n, t float64) float64 { return n + 3*math.Sin(2*math.Pi*50*t) }, mains},
		"60 Hz":     {func(n, t float64) float64 { return n + 3*math.Sin(2*math.Pi*60*t) }, mains},
		"missing":   {func(n, _ float64) float64 { return math.Sqrt(n) }, missing},
	} {
		random := rand.New(rand.NewPCG(1, 1))
		series := make([]float64, 1000)
		for i := range series {
			series[i] = c.signal(random.NormFloat64(), float64(i)/1000)
		}
		if got := Check(series, 1000).Fault; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
