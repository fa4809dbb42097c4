package acquisition_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/num/quat"

	"sinew/acquisition"
)

func TestEulerTakesOnlyOrientations(t *testing.T) {
	sin, cos := math.Sincos(math.Pi / 8)
	missing := []float64{math.NaN(), math.NaN(), math.NaN()}
	same := func(a, b float64) bool { return math.Abs(a-b) < 1e-9 || (math.IsNaN(a) && math.IsNaN(b)) }
	for name, c := range map[string]struct {
		q    quat.Number
		want []float64
	}{
		"a roll":            {quat.Number{Real: cos, Imag: sin}, []float64{45, 0, 0}},
		"a little too long": {quat.Number{Real: 1.05 * cos, Jmag: 1.05 * sin}, []float64{0, 45, 0}},
		"zero":              {quat.Number{}, missing},
		"far too long":      {quat.Number{Imag: 9, Jmag: 9, Kmag: 9}, missing},
		"infinite":          {quat.Inf(), missing},
	} {
		if got := acquisition.Euler(c.q); !slices.EqualFunc(got, c.want, same) {
			t.Errorf("%s gives %g, want %g", name, got, c.want)
		}
	}
}
