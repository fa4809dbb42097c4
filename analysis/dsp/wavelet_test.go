package dsp

import (
	"encoding/json"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg/emgtest"
)

func TestTheWaveletTransformAndDenoisingMatchPyWavelets(t *testing.T) {
	var want struct {
		Signal, Denoised []float64
		Levels           [][]float64 // the coarsest first
	}
	file, err := os.ReadFile("testdata/wavelet.json")
	emgtest.Check(t, err)
	emgtest.Check(t, json.Unmarshal(file, &want))
	rest, levels := want.Signal, []float64(nil)
	for range WaveletLevels(len(rest)) {
		approximation, detail := decompose(rest)
		rest, levels = approximation, append(detail, levels...)
	}
	if got := slices.Concat(rest, levels); !floats.EqualApprox(got, slices.Concat(want.Levels...), 1e-9) {
		t.Errorf("the coefficients are %v", got)
	}
	if Denoise(want.Signal, 8); !floats.EqualApprox(want.Signal, want.Denoised, 1e-9) {
		t.Errorf("denoised to %v", want.Signal)
	}
}

func TestDetrendLeavesWhatIsNotALine(t *testing.T) {
	x := []float64{10 + 1, 12 - 1, 14 - 1, 16 + 1}
	if Detrend(x); !floats.EqualApprox(x, []float64{1, -1, -1, 1}, 1e-12) {
		t.Errorf("got %v", x)
	}
}
