package xdf

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sinew/formats/internal/stampstest"
	"sinew/formats/readertest"
)

// stamped is a stream of one channel.
func stamped(stream uint32, kind string, nominalHz float64, stamps []float64) []byte {
	file := header(stream, kind, "float32", 1, nominalHz)
	for chunk := range slices.Chunk(stamps, 200) {
		parts := []any{[]byte{1, byte(len(chunk))}}
		for _, stamp := range chunk {
			parts = append(parts, byte(8), stamp, float32(7))
		}
		file = append(file, packed(tagSamples, stream, parts...)...)
	}
	return file
}

func steady(count int, rateHz float64) []float64 {
	stamps := make([]float64, count)
	for i := range stamps {
		stamps[i] = 100 + float64(i)/rateHz
	}
	return stamps
}

func TestStampsWithAnyFaults(t *testing.T) {
	stampstest.Check(t, func(t *testing.T, stamps []float64) readertest.Recording {
		return readertest.MustRead(t, Format, append([]byte(magic), stamped(1, "EMG", 0, stamps)...))
	})
}

func TestWhatAStreamSaysOfItsRateIsHeldToItsStamps(t *testing.T) {
	signal, marks := stamped(1, "EMG", 500, steady(1000, 500)), []float64{100.2, 100.7, 101.2, 101.9}
	for name, c := range map[string]struct {
		streams []byte
		want    string // streams, the first one's rate, and markers
		warning string
	}{
		"right":               {signal, "1 500 0", ""},
		"a little off":        {stamped(1, "EMG", 500, steady(1000, 490)), "1 500 0", "490 Hz; its samples are"},
		"far off":             {stamped(1, "EMG", 100, steady(1000, 512)), "1 512 0", "512 Hz, and it is read"},
		"none":                {stamped(1, "EMG", 0, steady(400, 200)), "1 200 0", "states no rate"},
		"stamps that stand":   {stamped(1, "EMG", 500, make([]float64, 400)), "1 500 0", "give no rate"},
		"markers with a rate": {slices.Concat(signal, stamped(2, "Markers", 10_000, marks)), "1 500 4", ""},
		"frequent markers":    {slices.Concat(signal, stamped(2, "Markers", 0, steady(120, 60))), "1 500 120", ""},
		"a trigger channel":   {slices.Concat(signal, stamped(2, "Trigger", 100, steady(200, 100))), "2 500 0", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := readertest.MustRead(t, Format, append([]byte(magic), c.streams...))
			if summary := fmt.Sprint(len(got.Streams), got.Streams[0].RateHz, len(got.Events)); summary != c.want {
				t.Errorf("read %s, want %s", summary, c.want)
			}
			warnings := strings.Join(got.Warnings, "\n")
			if !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}
