package delimited

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/internal/stampstest"
	"sinew/formats/readertest"
)

// lines returns a heading and so many rows.
func lines(heading string, rows int, row func(i int) string) string {
	var file strings.Builder
	file.WriteString(heading)
	for i := range rows {
		file.WriteString(row(i) + "\n")
	}
	return file.String()
}

// checkWarning wants no warning at all if it is given no words.
func checkWarning(t *testing.T, got readertest.Recording, words string) {
	t.Helper()
	warnings := strings.Join(got.Warnings, "\n")
	if !strings.Contains(warnings, words) || (words == "") != (warnings == "") {
		t.Errorf("warnings %q, want %q", warnings, words)
	}
}

func TestTimesWithAnyFaults(t *testing.T) {
	stampstest.Check(t, func(t *testing.T, stamps []float64) readertest.Recording {
		row := func(i int) string { return strconv.FormatFloat(stamps[i], 'f', -1, 64) + ",7" }
		return readertest.MustRead(t, Format, []byte(lines("time,emg\n", len(stamps), row)))
	})
}

func TestFiveDigitsOverALongFileKeepEveryRowInPlace(t *testing.T) {
	const rows, before, pause = 200_000, 130_000, 3000
	sample := func(i int) int { return i + i/before*pause }
	got := readertest.MustRead(t, Format, []byte(lines("time,emg,label\n", rows, func(i int) string {
		return fmt.Sprintf("%.5g,%d,%d", float64(sample(i))/1000, sample(i), i/50_000)
	})))
	checkWarning(t, got, "")
	if got.Streams[0].RateHz != 1000 || len(got.Values[0]) != rows+pause {
		t.Fatalf("%d samples at %g Hz", len(got.Values[0]), got.Streams[0].RateHz)
	}
	for i, value := range got.Values[0] {
		inPause := i >= before && i < before+pause
		if inPause != math.IsNaN(value) || (!inPause && value != float64(i)) {
			t.Fatalf("sample %d is %g", i, value)
		}
	}
	if want := (emg.Span{Start: 153_000, End: 203_000}); got.Trials[3].Span != want {
		t.Errorf("the last trial is %v, want %v", got.Trials[3].Span, want)
	}
}

func TestAColumnsUnitIsHeeded(t *testing.T) {
	counting := func(format string, start, step float64) func(int) string {
		return func(i int) string { return fmt.Sprintf(format+",7", start+step*float64(i)) }
	}
	pastMidnight := func(format string) func(int) string {
		return func(i int) string {
			ms := (24*3600_000 - 300 + 2*i) % (24 * 3600_000)
			return fmt.Sprintf(format+",7", ms/3600_000, ms/60_000%60, ms/1000%60, ms%1000)
		}
	}
	for name, c := range map[string]struct {
		heading string
		row     func(int) string
	}{
		"minutes in a row of units": {"Time,emg\nmin,mV\n", counting("%.7g", 0, 0.002/60)},
		"minutes in brackets":       {"Time [min],emg\n", counting("%.7g", 0, 0.002/60)},
		"only a unit":               {"milliSec,emg\n", counting("%g", 0, 2)},
		"millis":                    {"millis(),emg\n", counting("%g", 5000, 2)},
		"micros past a billion":     {"micros,emg\n", counting("%.0f", 2e9, 2000)},
		"a suffix":                  {"elapsed_us,emg\n", counting("%.0f", 0, 2000)},
		"camel case":                {"timeMs,emg\n", counting("%g", 0, 2)},
		"Unix seconds":              {"timestamp,emg\n", counting("%.3f", 1.7e9, 0.002)},
		"Unix milliseconds":         {"timestamp,emg\n", counting("%.0f", 1.7e12, 2)},
		"Unix nanoseconds":          {"host_time,emg\n", counting("%.0f", 1.7e18, 2e6)},
		"Unix time with no name":    {"", counting("%.3f", 1.7e9, 0.002)},
		"a spreadsheet's days":      {"time,emg\n", counting("%.11f", 45_000, 0.002/86_400)},
		"times of day":              {"Time,emg\n", pastMidnight("%02d:%02d:%02d.%03d")},
		"dates":                     {"datetime,emg\n", pastMidnight("2024-05-01T%02d:%02d:%02d.%03dZ")},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, lines(c.heading, 400, c.row))
			checkWarning(t, got, "")
			if got.Streams[0].RateHz != 500 || !slices.Equal(got.Values[0], slices.Repeat([]float64{7}, 400)) {
				t.Errorf("%d values of %+v", len(got.Values[0]), got.Streams)
			}
		})
	}
}

func TestWhatIsMadeOfRatesIsSaid(t *testing.T) {
	timed := func(heading string) string {
		return lines(heading, 400, func(i int) string { return fmt.Sprint(float64(i)/500, ",7") })
	}
	bare := func(heading string) string { return heading + strings.Repeat("7,8\n", 400) }
	inTicks := strings.ReplaceAll(timed("time,a,b\nticks,mV,mV\n"), ",7", ",7,8")
	skipping := lines("time,emg\n", 400, func(i int) string { return fmt.Sprint(i+i*i/4000, ",7") })
	counted := lines("time,emg\n", 400, func(i int) string { return fmt.Sprint(5*i, ",7") })
	for name, c := range map[string]struct {
		file            string
		givenHz, wantHz float64
		warning         string
	}{
		"a header that agrees":    {timed("# Sampling rate: 500 Hz\ntime,emg\n"), 0, 500, ""},
		"a header that does not":  {timed("fs = 1 kHz\ntime,emg\n"), 0, 1000, "says 1000 Hz; it is read at 1000"},
		"a header alone":          {bare("Sample Rate (Hz),2048\n"), 0, 2048, ""},
		"two headers":             {bare("fs=200\nsrate=100\na,b\n"), 0, 200, "both 200 Hz and 100 Hz; the first"},
		"a header in doubt":       {bare("Sampling rate: 2,000 Hz\na,b\n"), 0, 0, "thousands separator"},
		"a filter's frequency":    {bare("Notch frequency: 50 Hz\na,b\n"), 0, 0, ""},
		"an unknown unit":         {inTicks, 0, 500, `unknown unit "ticks"`},
		"no unit":                 {counted, 0, 0, "in milliseconds it would be 200 Hz"},
		"no unit, but a rate":     {counted, 200, 0, ""},
		"no unit, another rate":   {counted, 250, 0, "milliseconds they would give 200 Hz, but it is read at"},
		"skips":                   {skipping, 1000, 0, "uneven clock"},
		"times that stand still":  {bare("time,emg\n"), 0, 0, "do not give the rate"},
		"a signal that is no min": {bare("min,max\n"), 0, 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := readertest.MustRead(t, Choices{RateHz: c.givenHz}.Plain(), []byte(c.file))
			checkWarning(t, got, c.warning)
			if got.Streams[0].RateHz != c.wantHz || len(got.Values[0]) != 400*len(got.Streams[0].Channels) {
				t.Errorf("%d values of %+v", len(got.Values[0]), got.Streams)
			}
		})
	}
}

func TestATimeThatGoesBackLateInAFileIsRefusedByItsLine(t *testing.T) {
	file := lines("time (ms),emg\n", 190_000, func(i int) string { return fmt.Sprint(i%150_000, ",7") })
	_, err := readertest.Read(t, Format, []byte(file))
	emgtest.Refused(t, err, emg.ErrInvalid, "line 150002: the time goes back from 149999 to 0", "--time-column none")
}
