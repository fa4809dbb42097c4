package report_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

func TestTheTidyTableHasEachSessionsValuesUnderTheirConditions(t *testing.T) {
	l, folder := labtest.Open(t), t.TempDir()
	amplitudes := map[string]float64{"light": 100, "'=heavy": 300}
	for name, amplitude := range map[string]float64{"lift_1_light.csv": 100, "lift_2_=heavy.csv": 300} {
		text := &strings.Builder{}
		text.WriteString("Biceps (uV)\n")
		for i := range 2000 {
			fmt.Fprintln(text, amplitude*math.Sin(2*math.Pi*97*float64(i)/1000))
		}
		emgtest.Check(t, os.WriteFile(filepath.Join(folder, name), []byte(text.String()), 0o600))
	}
	labtest.Import(t, l, folder, ingest.Options{RateHz: 1000, Pattern: "{movement}_{repetition}_{load}.csv"})
	importPlanted(t, l, rawSample)
	table, err := l.Reporter.Tidy(t.Context(), nil, "")
	emgtest.Check(t, err)

	counts := map[string]int{}
	for row := range table.Rows {
		cell := func(column string) string { return row[slices.Index(table.Columns, column)] }
		value, err := strconv.ParseFloat(cell("value"), 64)
		emgtest.Check(t, err)
		counts[cell("session")+" "+cell("measure")]++
		load := cell("condition_load")
		switch {
		case cell("session") == "1" && cell("measure") == "rms":
			if want := amplitudes[load] / math.Sqrt2; math.Abs(value-want) > 0.02*want {
				t.Errorf("the RMS under %q is %g, not %g", load, value, want)
			}
		case load != "" && (cell("session") == "2" || cell("kind") == "curve"):
			t.Fatalf("a row has a load that is not its own: %q", row)
		}
	}
	for what, want := range map[string]int{"1 rms": 2, "1 mean": 101, "1 sd": 101} {
		if counts[what] != want {
			t.Errorf("%d rows of %q, not %d", counts[what], what, want)
		}
	}
	if counts["2 rms"] == 0 {
		t.Error("the second session has no RMS")
	}
	_, err = l.Reporter.Tidy(t.Context(), nil, "nobody")
	emgtest.Refused(t, err, emg.ErrNotFound, "nobody")
}
