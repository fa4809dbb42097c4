package sim

import (
	"math"
	"net/url"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/stat"

	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

var montage = emg.Montage{Muscles: []string{"Biceps brachii", "Triceps brachii", "Flexor carpi radialis"}, Joints: []string{"elbow_flexion"}}

// flexAt2 rests for two seconds and then bends the elbow as hard as it can.
func flexAt2(t float64) emg.Cue {
	if t < 2 {
		return emg.Cue{Phase: emg.PhaseRest}
	}
	return emg.Cue{Phase: emg.PhaseHold, Start: 2, Ramp: 0.5, To: emg.Pose{"elbow_flexion": 60}, Effort: 1}
}

func record(t *testing.T, source string, speed, seconds float64) []emg.Block {
	t.Helper()
	address, _ := url.Parse(source)
	s, err := Open(address, montage, flexAt2)
	emgtest.Check(t, err)
	return sourcetest.Collect(t, s, speed, seconds)
}

func series(b emg.Block, channel int, from, to int64) []float64 {
	return b.Slice(emg.Span{Start: from, End: to}).Select([]int{channel}).Values
}

func TestTheSeedAloneDecidesTheSignal(t *testing.T) {
	want := record(t, "sim:?seed=3", 1000, 3)
	for i, got := range record(t, "sim:?seed=3", 23, 3) {
		if !slices.Equal(got.Values, want[i].Values) {
			t.Errorf("stream %d depends on the packet size", i)
		}
	}
	for _, other := range []string{"sim:?seed=4", "sim:?seed=3&day=1"} {
		if slices.Equal(record(t, other, 1000, 3)[0].Values, want[0].Values) {
			t.Errorf("%s gives the same signal", other)
		}
	}
}

func TestSubjectReactsLateWithTheRightMuscle(t *testing.T) {
	blocks := record(t, "sim:", 1000, 5)
	rms := func(channel int, from, to int64) float64 {
		return stat.StdDev(series(blocks[0], channel, from, to), nil)
	}
	rest, reacting, biceps, triceps := rms(0, 0, 2000), rms(0, 2000, 2100), rms(0, 3000, 5000), rms(1, 3000, 5000)
	if reacting > 2*rest || biceps < 10*rest || biceps < 1.5*triceps {
		t.Errorf("µV RMS: rest %.0f, just after the cue %.0f, biceps %.0f, triceps %.0f", rest, reacting, biceps, triceps)
	}
	elbow := blocks[1].Values
	if math.Abs(elbow[215]) > 2 || math.Abs(elbow[400]-60) > 8 {
		t.Errorf("elbow at %g° just after the cue and %g° later", elbow[215], elbow[400])
	}
	for i := 1; i < len(elbow); i++ {
		if math.Abs(elbow[i]-elbow[i-1]) > 3 {
			t.Fatalf("the elbow jumps at sample %d", i)
		}
	}
}

func power(x []float64) []float64 {
	var spectrum []float64
	for _, c := range fourier.NewFFT(len(x)).Coefficients(nil, x) {
		spectrum = append(spectrum, real(c)*real(c)+imag(c)*imag(c))
	}
	return spectrum
}

func TestSpectrumHasHumAndSinksWithFatigue(t *testing.T) {
	signal := record(t, "sim:?mains=60", 1000, 90)[0]
	rest := power(series(signal, 0, 0, 2000))
	if peak := slices.Index(rest, slices.Max(rest)); peak != 2*60 {
		t.Errorf("the strongest line at rest is at %g Hz", float64(peak)/2)
	}
	meanHz := func(from int64) float64 {
		spectrum := power(series(signal, 0, from, from+10_000))
		hz := make([]float64, len(spectrum))
		for i := range hz {
			hz[i] = float64(i) / 10
		}
		return stat.Mean(hz, spectrum)
	}
	if fresh, tired := meanHz(3000), meanHz(80_000); fresh < 70 || fresh > 160 || tired > 0.93*fresh {
		t.Errorf("mean frequency %.0f Hz fresh, %.0f Hz tired", fresh, tired)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for source, word := range map[string]string{
		"sim:?channels=0": "channels", "sim:?channels=2.5": "whole", "sim:?rate=NaN": "rate",
		"sim:?chanels=4": `"chanels"`, "sim:channels=4": "question mark",
	} {
		address, _ := url.Parse(source)
		_, err := Open(address, montage, flexAt2)
		emgtest.Refused(t, err, emg.ErrInvalid, word)
	}
}
