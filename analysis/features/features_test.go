package features

import (
	"encoding/csv"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/emg/emgtest"
)

func readTable(t *testing.T, name string) (rows [][]float64) {
	t.Helper()
	file, err := os.Open(emgtest.Data(t, "features/"+name))
	emgtest.Check(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	emgtest.Check(t, err)
	for _, record := range records {
		row := make([]float64, len(record))
		for i, cell := range record {
			row[i], err = strconv.ParseFloat(cell, 64)
			emgtest.Check(t, err)
		}
		rows = append(rows, row)
	}
	return rows
}

// The files give five significant digits.
func TestEveryFeatureMatchesMATLAB(t *testing.T) {
	samples := readTable(t, "emg_data_myo.csv")
	// The file's last window runs one sample past the recording, and is left out.
	files, _ := filepath.Glob(filepath.Join(emgtest.Data(t, "features"), "matlab_*.csv"))
	if len(files) != 37 {
		t.Fatalf("%d reference files, want 37", len(files))
	}
	deviations := perChannel(ustd)(nil, slices.Concat(samples...), 8)
	for _, file := range files {
		name := strings.TrimSuffix(strings.TrimPrefix(filepath.Base(file), "matlab_"), ".csv")
		set, err := Find(name)
		emgtest.Check(t, err)
		if name == "FUZZYEN" {
			set.Append = eachChannel(func(dst, x []float64) []float64 {
				return append(dst, fuzzyEntropyWithin(x, tolerance*deviations[len(dst)]))
			})
		}
		for i, want := range readTable(t, filepath.Base(file))[:12] {
			got := set.Append(nil, slices.Concat(samples[25*i:25*i+200]...), 8)
			if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 6e-5*math.Abs(b)+1e-9 }) {
				t.Errorf("%s of window %d: %.5g, want %v", name, i, got, want)
				break
			}
		}
	}
}

func noise(n int) []float64 {
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, n)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

func TestRunningSumsGiveThePlainFeatures(t *testing.T) {
	window := noise(2 * 301)
	got := slidingMoments(nil, window, 2)
	for step := range 75 {
		end := 301 - 2*(74-step)
		want := join(perChannel(zom), perChannel(shake), perChannel(ustd))(nil, window[2*(end-150):2*end], 2)
		if len(got) != 75*6 || !floats.EqualApprox(got[6*step:][:6], want, 1e-9) {
			t.Fatalf("step %d: %v, want %v", step, got[6*step:][:6], want)
		}
	}
}

func TestTheImageFlowShowsAToneWhereAndWhenItIs(t *testing.T) {
	window := make([]float64, 2*200)
	for i := 150; i < 200; i++ {
		window[2*i+1] = math.Sin(2 * math.Pi * 0.175 * float64(i))
	}
	if flow := imageFlow(nil, window, 2); len(flow) != 4*2*Bins || floats.MaxIdx(flow) != (3*2+1)*Bins+5 || flow[Bins+5] != 0 {
		t.Errorf("%d values, greatest at %d", len(flow), floats.MaxIdx(flow))
	}
}

func TestAlignmentPutsTheMeanAtTheOrigin(t *testing.T) {
	// Four times and a quarter of one matrix lie log 4 either side of it.
	windows := [][]float64{{7, 8, 4, 12}, {7, 0.5, 0.25, 0.75}}
	Align(windows, 1, 2).Apply(windows[0])
	if want := []float64{7, math.Log(4), 0, math.Log(4)}; !floats.EqualApprox(windows[0], want, 1e-4) {
		t.Errorf("got %v, want %v", windows[0], want)
	}
}

func TestFeaturesCanBeListed(t *testing.T) {
	set, err := Find("htd, RMS,ar")
	if emgtest.Check(t, err); len(set.Append(nil, noise(100), 2)) != 2*9 {
		t.Error("want nine features a channel")
	}
	_, err = Find("rms,bandcov")
	emgtest.Refused(t, err, emg.ErrInvalid, "bandcov cannot be listed")
}

func TestLogCovarianceMatchesSciPy(t *testing.T) {
	got := logCovariance(nil, []float64{1, 2, 3, 1, -2, 0, 0, -4}, 2)
	if want := []float64{1.39755675, 0.34505605, 1.88377209}; !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFlatAndShortWindowsGiveFiniteFeatures(t *testing.T) {
	all := maps.Clone(singles)
	for _, set := range Sets() {
		all[set.Name], all[set.Name+" bands"] = set.Append, set.OfBand
	}
	for name, extract := range all {
		for _, window := range [][]float64{make([]float64, 400), make([]float64, 16), noise(16)} {
			if extract == nil {
				continue
			}
			if sum := floats.Sum(extract(nil, window, 4)); math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("%s is not finite on %d samples", name, len(window)/4)
			}
		}
	}
}

func TestLargeGridsAreCutIntoGroups(t *testing.T) {
	if got := len(logCovariance(nil, make([]float64, 64*10), 64)); got != 8*36 {
		t.Errorf("%d features for 64 channels, want %d", got, 8*36)
	}
}
