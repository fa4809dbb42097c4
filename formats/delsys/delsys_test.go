package delsys

import (
	"fmt"
	"testing"

	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

var export = readertest.Export{
	Format: EMGworks,
	Header: readertest.Sheet{
		{"Label: One: EMG 1 Sampling frequency: 5.000000e+002 Number of points: 9 start: 0.000000e+000 Unit: µV Domain Unit: s"},
		{"Label: One: ACC.X 1 Sampling frequency: 1.000000e+002 Number of points: 2 start: 0.000000e+000 Unit: g Domain Unit: s"},
		{"Label: Two: EMG 2 Sampling frequency: 5.000000e+002 Number of points: 9 start: 0.000000e+000 Unit: µV Domain Unit: s"},
		{"X[s]", "One: EMG 1", "X[s]", "One: ACC.X 1", "X[s]", "Two: EMG 2"},
	},
	Row: func(i int, a, b float64) []any {
		if i >= 2 {
			return []any{float64(i) / 500, a, "", "", float64(i) / 500, b}
		}
		return []any{float64(i) / 500, a, float64(i) / 100, 0.5, float64(i) / 500, b}
	},
}

var discover = readertest.Export{
	Format: Discover,
	Header: readertest.Sheet{
		{"Application:", " Trigno Discover (1.7.0)"}, {"Collection Length (seconds):", 1.5}, {"Biceps (1)", "", "Triceps (2)", ""},
		{"sensor mode: 40", "", "sensor mode: 40", ""}, {"EMG 1 Time Series (s)", "EMG 1 (µV)", "EMG 1 Time Series (s)", "EMG 1 (µV)"},
		{"", "500 Hz", "", "500 Hz"}, {"", "0.002 s", "", "0.002 s"},
	},
	Row: func(i int, a, b float64) []any { return []any{float64(i) / 500, a, float64(i) / 500, b} },
}

func TestDiscoverRoundTrip(t *testing.T) { discover.RoundTrip(t) }

func FuzzDiscover(f *testing.F) { readertest.Fuzz(f, Discover, discover.Example()) }

func TestASlowerChannelIsAStreamOfItsOwn(t *testing.T) {
	got := readertest.MustRead(t, EMGworks, export.Example())
	if len(got.Streams) != 2 || got.Streams[1].RateHz != 100 || !emgtest.Same(got.Values[1], []float64{0.5, 0.5}) {
		t.Errorf("read %+v", got)
	}
}

func TestWithoutAHeaderTheTimesGiveTheRate(t *testing.T) {
	sheet := readertest.Sheet{{"X[s]", "One: EMG 1", "X[s]", "Two: EMG 2"}}
	for i := range 2000 {
		time := fmt.Sprintf("%.6e", float64(i)*0.0135/26)
		sheet = append(sheet, []any{time, 1.5, time, 2.5})
	}
	got := readertest.MustRead(t, EMGworks, sheet.Clean())
	if len(got.Streams) != 1 || got.Streams[0].RateHz != 1925.926 {
		t.Errorf("read %+v", got.Streams)
	}
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }
