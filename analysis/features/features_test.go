package features

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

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

func TestTimeFeaturesMatchMATLAB(t *testing.T) {
	samples := readTable(t, "emg_data_myo.csv")
	for name, feature := range map[string]func([]float64) float64{"MAV": mav, "ZC": zc, "SSC": ssc, "WL": wl} {
		for i, want := range readTable(t, "matlab_"+name+".csv") {
			if 25*i+200 > len(samples) {
				break
			}
			got := perChannel(feature)(nil, slices.Concat(samples[25*i:25*i+200]...), 8)
			if !floats.EqualApprox(got, want, 1e-9) {
				t.Errorf("%s of window %d: %v, want %v", name, i, got, want)
			}
		}
	}
}

func TestLogCovarianceMatchesSciPy(t *testing.T) {
	got := logCovariance(nil, []float64{1, 2, 3, 1, -2, 0, 0, -4}, 2)
	if want := []float64{1.39755675, 0.34505605, 1.88377209}; !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFlatChannelsGiveFiniteFeatures(t *testing.T) {
	for _, set := range Sets() {
		if sum := floats.Sum(set.Append(nil, make([]float64, 400), 4)); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%s is not finite on silence", set.Name)
		}
	}
}

func TestLargeGridsAreCutIntoGroups(t *testing.T) {
	if got := len(logCovariance(nil, make([]float64, 64*10), 64)); got != 8*36 {
		t.Errorf("%d features for 64 channels, want %d", got, 8*36)
	}
}
