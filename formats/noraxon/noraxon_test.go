package noraxon

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

var export = readertest.Export{
	Format: Record,
	Header: readertest.Sheet{
		{`"type"`, `"frequency"`, `"last_name"`, `"born"`}, {`"record"`, 500.0, `"Surname"`, `"1970-02-03"`}, {},
		{`"time"`, `"Marker"`, `"Biceps (µV)"`, `"Triceps (µV)"`},
	},
	Row: func(i int, a, b float64) []any { return []any{float64(i) / 500, "", a, b} },
}

func TestLostRowsAreGapsAndNamesAreNotKept(t *testing.T) {
	sheet := append(slices.Clone(export.Header), []any{0.0, "Go", 1.0, 2.0}, []any{0.002, "", 3.0, 4.0}, []any{0.006, "Stop", 5.0, 6.0})
	got := readertest.MustRead(t, Record, sheet.Clean())
	if !emgtest.Same(got.Values[0], []float64{1, 2, 3, 4, math.NaN(), math.NaN(), 5, 6}) || fmt.Sprint(got.Events) != "[{0 Go} {0.006 Stop}]" {
		t.Errorf("read %+v", got)
	}
	if all := fmt.Sprint(got); strings.Contains(all, "Surname") || strings.Contains(all, "1970") {
		t.Errorf("kept %s", all)
	}
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }
