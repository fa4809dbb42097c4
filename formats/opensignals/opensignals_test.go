package opensignals

import (
	"math"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

var export = readertest.Export{
	Format: Format,
	Header: readertest.Sheet{
		{"# OpenSignals Text File Format"},
		{`# {"00": {"device": "bitalino", "convertedValues": 1, "sampling rate": 500, "column": ["nSeq", "I1", "A1", "A2"], "label": ["A1", "A2"], "sensor": ["EMG", "EMG"]}}`},
		{"# EndOfHeader"},
	},
	Row: func(i int, a, b float64) []any { return []any{i % 16, 0, a, b} },
}

func TestTheCounterShowsLostSamplesAcrossItsWrap(t *testing.T) {
	got := readertest.MustRead(t, Format, append(export.Header, []any{15, 0, 1, 2}, []any{1, 1, 3, 4}).Clean())
	if nan := math.NaN(); !emgtest.Same(got.Values[0], []float64{1, 2, 0, nan, nan, nan, 3, 4, 1}) {
		t.Errorf("read %v", got.Values)
	}
}

func TestGroupedCountsAreNotReadAsDecimals(t *testing.T) {
	header := strings.Replace(string(export.Header.Clean()), `"convertedValues": 1, `, "", 1)
	_, err := readertest.Read(t, Format, []byte(header+"0\t0\t32,816\t32,647\n1\t0\t32,740\t32,750\n"))
	emgtest.Refused(t, err, emg.ErrInvalid, "line 4, column 3", "thousands")
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }
