package openbci

import (
	"fmt"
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
		{"%OpenBCI Raw EXG Data"}, {"%Number of channels = 2"}, {"%Sample Rate = 500 Hz"},
		{"Sample Index", " EXG Channel 0", " EXG Channel 1", " Timestamp", " Marker Channel", " Timestamp (Formatted)"},
	},
	Row: func(i int, a, b float64) []any {
		return []any{i % 256, a, b, 1600000000000 + i/7*14, 0, " 12:00:53.329"}
	},
}

func TestGapsComeFromTheCounterNotTheTimes(t *testing.T) {
	got := readertest.MustRead(t, Format, append(export.Header,
		[]any{254, 1, 2, 100, 0, "x"}, []any{255, 3, 4, 900, 0, "x"}, []any{1, 5, 6, 900, 7, "x"}).Clean())
	if !emgtest.Same(got.Values[0], []float64{1, 2, 3, 4, math.NaN(), math.NaN(), 5, 6}) || fmt.Sprint(got.Events) != "[{0.006 Marker 7}]" {
		t.Errorf("read %+v", got)
	}
}

func TestOldFilesDoNotCountTheirChannels(t *testing.T) {
	for name, c := range map[string]struct {
		rateHz, exg int
		end         string
	}{
		"a Cyton":             {250, 8, ", 0.1, 0.2, 0.3"},
		"no accelerometer":    {250, 8, ""},
		"a Daisy, with times": {125, 16, ", 0.1, 0.2, 0.3, 15:31:23.878"},
		"a Ganglion":          {200, 4, ", 0.1, 0.2, 0.3, 15:31:23.878, 1500000000000"},
	} {
		t.Run(name, func(t *testing.T) {
			file := fmt.Sprintf("%%OpenBCI Raw EEG Data\n%%\n%%Sample Rate = %d.0 Hz\n", c.rateHz)
			for i := range 5 {
				file += fmt.Sprint(i, strings.Repeat(", 1.5", c.exg), c.end, "\n")
			}
			stream := readertest.MustRead(t, Format, []byte(file)).Streams[0]
			_, columns := stream.Only(emg.KindEMG)
			if len(columns) != c.exg || stream.RateHz != float64(c.rateHz) {
				t.Errorf("read %+v", stream)
			}
		})
	}
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }
