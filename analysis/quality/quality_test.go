package quality

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
)

func TestEachFaultIsNamed(t *testing.T) {
	for name, c := range map[string]struct {
		signal func(noise, t float64) float64
		want   Fault
	}{
		"sound":     {func(n, _ float64) float64 { return 2048 + 50*n }, ""},
		"few steps": {func(n, _ float64) float64 { return math.Round(n / 2) }, ""},
		"flat":      {func(_, _ float64) float64 { return 7 }, FaultFlat},
		"clipped":   {func(n, _ float64) float64 { return min(1, n) }, FaultClipped},
		"50 Hz":     {func(n, t float64) float64 { return n + 3*math.Sin(2*math.Pi*50*t) }, FaultMains},
		"60 Hz":     {func(n, t float64) float64 { return n + 3*math.Sin(2*math.Pi*60*t) }, FaultMains},
		"missing":   {func(n, _ float64) float64 { return math.Sqrt(n) }, FaultMissing},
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

func TestFaultsThatDependOnTheCue(t *testing.T) {
	random, m := rand.New(rand.NewPCG(1, 1)), Monitor{}
	for i, step := range []struct {
		phase      emg.Phase
		movement   string
		millivolts float64
		want       Fault
	}{
		{"", "", 0.2, ""}, {emg.PhaseRest, "", 0.06, FaultNoisy}, {emg.PhaseHold, "a", 0.5, FaultNoisy}, {emg.PhaseRelax, "", 0.005, ""},
		{emg.PhaseHold, "b", 0.006, ""}, // a muscle that this movement does not use
		{emg.PhaseHold, "a", 0.006, FaultWeak}, {emg.PhaseRest, "", 0.005, FaultWeak}, {emg.PhaseHold, "a", 0.1, ""},
	} {
		series := make([]float64, 1000)
		for i := range series {
			series[i] = step.millivolts*random.NormFloat64() + float64(i)/1000 // on a drift of 1 mV/s
		}
		if got := m.Check(series, 1000, "mV", emg.Cue{Phase: step.phase, Movement: step.movement}, 1.5).Fault; got != step.want {
			t.Errorf("step %d: got %q, want %q", i, got, step.want)
		}
	}
}

func TestSpectrumPutsASinesPowerAtItsFrequency(t *testing.T) {
	series := make([]float64, 4000)
	for i := range series {
		series[i] = 500 + 100*math.Sin(2*math.Pi*60*float64(i)/2000)
	}
	series[10] = math.NaN()
	s, total := SpectrumOf(series, 2000), 0.0
	for _, decibels := range s.Decibels {
		total += math.Pow(10, decibels/10) * s.StepHz
	}
	if peak := float64(floats.MaxIdx(s.Decibels)) * s.StepHz; peak != 60 || math.Abs(total/5000-1) > 0.02 {
		t.Errorf("the peak is at %g Hz, and the power is %g", peak, total)
	}
}

func TestAnEnvelopeOnItsFloorIsNotClipped(t *testing.T) {
	floored, capped := make([]float64, 100), make([]float64, 100)
	for i := range floored {
		floored[i], capped[i] = max(float64(i), 30), min(float64(i), 70)
	}
	if Clipped(floored, 100) || !Clipped(floored, 1000) || !Clipped(capped, 100) {
		t.Error("the floor should count for raw EMG alone, and the top for both")
	}
}
