package process

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/measures"
	"sinew/emg/emgtest"
	"sinew/internal/processing"
)

const rateHz = 1000

// muscle is noise in the band of EMG, whose RMS follows a function of time.
func muscle(seed uint64, seconds int, level func(t float64) float64) []float64 {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, seconds*rateHz)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	Filter(x, rateHz, processing.Processing{HighPassHz: 25, LowPassHz: 150, Order: 1})
	rms := measures.RMS(x)
	for i := range x {
		x[i] *= level(float64(i)/rateHz) / rms
	}
	return x
}

func bursts(t float64) float64 { return 5 + 100*math.Pow(max(0, math.Sin(2*math.Pi*t)), 4) }

func cases(t *testing.T) map[string]processing.Processing {
	t.Helper()
	var all map[string]processing.Processing
	emgtest.Check(t, json.Unmarshal([]byte(`{
		"standard": {},
		"zero-lag with a notch": {"zero_lag": true, "notch": 60, "window_ms": 51},
		"moving mean": {"envelope": "mean", "window_ms": 250, "order": 3, "notch": 50},
		"causal low-pass": {"envelope": "low-pass", "envelope_hz": 3, "high_pass": 5},
		"high-pass of odd order": {"zero_lag": true, "low_pass": 0, "order": 3,
			"envelope": "low-pass", "envelope_order": 1},
		"low-pass alone": {"zero_lag": true, "high_pass": 0, "low_pass": 300},
		"musclesyneRgies": {"zero_lag": true, "high_pass": 50, "low_pass": 0,
			"envelope": "low-pass", "envelope_hz": 20, "envelope_order": 4}
	}`), &all))
	return all
}

func processed(raw []float64, p processing.Processing) (signal, envelope []float64) {
	signal = slices.Clone(raw)
	Filter(signal, rateHz, p)
	return signal, Envelope(signal, rateHz, p)
}

func TestEverySampleMatchesSciPy(t *testing.T) {
	raw, path := muscle(1, 3, bursts), filepath.Join(t.TempDir(), "cases.json")
	floats.AddConst(300, raw)
	text, err := json.Marshal(map[string]any{"x": raw, "rate": rateHz, "cases": cases(t)})
	emgtest.Check(t, err)
	emgtest.Check(t, os.WriteFile(path, text, 0o600))
	var want map[string][2][]float64
	emgtest.RunPython(t, "scipy", &want, "testdata/reference.py", path)
	for name, p := range cases(t) {
		signal, envelope := processed(raw, p)
		for i, got := range [][]float64{signal, envelope} {
			if off := floats.Distance(got, want[name][i], math.Inf(1)); !(off < 1e-6) {
				t.Errorf("%s: the %s is off by %g", name, []string{"signal", "envelope"}[i], off)
			}
		}
	}
}

func TestTheMarginsHideWhereReadingBegan(t *testing.T) {
	const start, end = 10 * rateHz, 11 * rateHz
	raw := muscle(2, 20, bursts)
	for name, p := range cases(t) {
		before, after := MarginSeconds(p)
		lead := int(before * rateHz)
		_, whole := processed(raw, p)
		_, part := processed(raw[start-lead:end+int(after*rateHz)], p)
		if off := floats.Distance(whole[start:end], part[lead:][:end-start], math.Inf(1)); !(off < 0.01) {
			t.Errorf("%s: the envelope differs by %g", name, off)
		}
	}
}

func TestOnlyMissingValuesStayMissing(t *testing.T) {
	raw := muscle(3, 1, bursts)
	raw[0], raw[2], raw[500], raw[501], raw[504] = math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()
	for name, p := range cases(t) {
		_, envelope := processed(raw, p)
		if !slices.EqualFunc(raw, envelope, func(a, b float64) bool { return math.IsNaN(a) == math.IsNaN(b) }) {
			t.Errorf("%s: other values are missing", name)
		}
	}
}

// heart adds beats with Q, R, S and T waves, whose rate and height follow the breath.
func heart(x []float64, height, beatsPerSecond float64) []float64 {
	// Each has a time, a width and a height.
	waves := [][3]float64{{-0.025, 0.008, -0.15}, {0, 0.009, 1}, {0.025, 0.009, -0.3}, {0.25, 0.045, 0.25}}
	x = slices.Clone(x)
	for at := 0.4; at < float64(len(x))/rateHz; at += (1 + 0.08*math.Sin(1.5*at)) / beatsPerSecond {
		for i := max(0, int((at-0.1)*rateHz)); i < min(len(x), int((at+0.45)*rateHz)); i++ {
			for _, wave := range waves {
				z := (float64(i)/rateHz - at - wave[0]) / wave[1]
				x[i] += height * (1 + 0.05*math.Sin(1.5*at)) * wave[2] * math.Exp(-z*z/2)
			}
		}
	}
	return x
}

func TestTheHeartbeatIsRemoved(t *testing.T) {
	lifts := func(t float64) float64 { return 5 + 80*math.Pow(max(0, math.Sin(0.8*t)), 2) }
	for name, c := range map[string]struct {
		level                  func(float64) float64
		height, beatsPerSecond float64
	}{
		"at rest":            {func(float64) float64 { return 5 }, 300, 1.1},
		"upside down":        {func(float64) float64 { return 5 }, -300, 0.9},
		"in a steady effort": {func(float64) float64 { return 30 }, 400, 1.6},
		"between lifts":      {lifts, 300, 1.2},
		"at a fast pulse":    {bursts, 500, 2.6},
	} {
		pure := muscle(4, 25, c.level)
		raw := heart(pure, c.height, c.beatsPerSecond)
		want, _ := processed(pure, processing.Standard())
		got, _ := processed(raw, processing.Standard())
		before := floats.Distance(got, want, 2)
		Subtract(got, Heartbeats(raw, rateHz), rateHz)
		left := floats.Distance(got, want, 2) / before
		t.Logf("%s: %.2f of the heartbeat's RMS is left", name, left)
		if !(left < 0.5) {
			t.Errorf("%s: %.2f of the heartbeat's RMS is left", name, left)
		}
	}
}

func TestEMGAloneHasNoHeartbeat(t *testing.T) {
	for name, level := range map[string]func(float64) float64{
		"steady":   func(float64) float64 { return 50 },
		"rhythmic": bursts,
		"flat":     func(float64) float64 { return 0 },
	} {
		for seed := range uint64(10) {
			if beats := Heartbeats(muscle(seed, 21, level), rateHz); len(beats) > 0 {
				t.Errorf("%s, seed %d: %d beats", name, seed, len(beats))
			}
		}
	}
}
