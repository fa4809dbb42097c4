package dsp

import (
	"math"
	"testing"

	"sinew/emg/emgtest"
)

// The references are samples 5, 60 and 199 of SciPy's sosfilt, started from sosfilt_zi.
func TestFiltersMatchSciPy(t *testing.T) {
	for name, c := range map[string]struct {
		sections []Section
		want     [3]float64
	}{
		"band-pass 7": {BandPass(7, 20, 500, 1500), [3]float64{0.159332838548, 0.186512102675, -0.560994429626}},
		"band-pass 2": {BandPass(2, 20, 80, 1500), [3]float64{0.0453322005545, 0.0327233761596, -0.076189077648}},
		"low-pass 3":  {LowPass(3, 5, 1500), [3]float64{3.00001096045, 3.02603987598, 2.98320108025}},
		"high-pass 4": {HighPass(4, 20, 1500), [3]float64{0.321741958041, 0.177532312673, 0.370426590987}},
		"notch":       {Notch(50, 1500), [3]float64{3.47396721237, 3.2434380234, 3.35327586889}},
	} {
		x := make([]float64, 200)
		for i := range x {
			x[i] = math.Sin(float64(i*i)/50) + 3
		}
		NewFilter(c.sections, 1).Apply(x)
		for i, at := range []int{5, 60, 199} {
			if math.Abs(x[at]-c.want[i]) > 1e-9 {
				t.Errorf("%s: sample %d is %.12g, want %.12g", name, at, x[at], c.want[i])
			}
		}
	}
}

func TestFilterRecoversFromAMissingValue(t *testing.T) {
	x := []float64{2048, 2048, math.NaN(), 500, 500}
	NewFilter(HighPass(2, 20, 1000), 1).Apply(x)
	if !math.IsNaN(x[2]) || !(math.Abs(x[1])+math.Abs(x[3])+math.Abs(x[4]) < 1e-9) {
		t.Errorf("got %v, want zeros around one NaN", x)
	}
}

func TestAnglesAreUnwrappedBeforeInterpolation(t *testing.T) {
	nan := math.NaN()
	angles := []float64{170, -170, nan, -150}
	Unwrap(angles, 360)
	var got []float64
	for _, position := range []float64{-0.5, 0.5, 1, 1.5, 3, 3.5} {
		got = append(got, Interpolate(angles, position))
	}
	if want := []float64{nan, 180, 190, nan, 210, nan}; !emgtest.Same(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
