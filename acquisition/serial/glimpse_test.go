package serial

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// printed is two seconds of a board's lines, which reach the computer in bursts every 16 ms.
func printed(rateHz float64, line func(n int, seconds float64) string) (heard []heardLine) {
	for n := range int(2 * rateHz) {
		seconds := float64(n) / rateHz
		text := line(n, seconds)
		heard = append(heard, heardLine{text, new(lines).numbersOf(text), 0.016 * math.Ceil(seconds/0.016)})
	}
	return heard
}

func TestAGlimpseGuessesColumnsAndRate(t *testing.T) {
	noise := func(n int) int { return 500 + n*n%37 }
	for _, c := range []struct {
		name    string
		rateHz  float64
		line    func(n int, seconds float64) string
		columns string
	}{
		{"bare EMG", 500, func(n int, _ float64) string { return fmt.Sprint(noise(n), ",", noise(n+5)) }, "emg,emg"},
		{"a sketch that only waits", 471, func(n int, _ float64) string { return fmt.Sprint(noise(n)) }, "emg"},
		{"millis", 200, func(n int, s float64) string { return fmt.Sprint(9000+int(1e3*s), " ", noise(n)) }, "ms,emg"},
		{"millis slower than the lines", 2000, func(n int, s float64) string { return fmt.Sprint(int(1e3*s), " ", noise(n)) }, "ms,emg"},
		{"micros", 1000, func(n int, s float64) string { return fmt.Sprint(noise(n), "\t", int(1e6*s)) }, "emg,us"},
		{"a counter", 500, func(n int, _ float64) string { return fmt.Sprint(n, ",", noise(n)) }, "skip,emg"},
		{"a dead channel is no clock", 500, func(n int, _ float64) string { return fmt.Sprint(0, ",", noise(n)) }, "emg,emg"},
		{"labels", 100, func(n int, _ float64) string {
			return fmt.Sprintf("Roll:%d Biceps:%[1]d grip_force=%[1]d", noise(n))
		}, "roll,emg,sensor"},
	} {
		t.Run(c.name, func(t *testing.T) {
			heard := slices.Concat([]heardLine{{text: "Starting up"}}, printed(c.rateHz, c.line))
			g := glimpseOf(heard)
			if got := strings.Join(g.Columns, ","); got != c.columns {
				t.Errorf("columns %s, want %s", got, c.columns)
			}
			if math.Abs(g.RateHz/c.rateHz-1) > 0.005 {
				t.Errorf("rate %g, want %g", g.RateHz, c.rateHz)
			}
			if len(g.Rows) != 5 || g.Skipped != 0 {
				t.Errorf("%d rows and %d skipped, want 5 and 0", len(g.Rows), g.Skipped)
			}
		})
	}
}

func TestGibberishHasNoColumns(t *testing.T) {
	g := glimpseOf(printed(50, func(n int, _ float64) string { return map[bool]string{true: "7", false: "\xfe\x80x"}[n%9 == 0] }))
	if len(g.Rows) > 0 || len(g.Columns) > 0 || len(g.Lines) == 0 {
		t.Errorf("got %+v", g)
	}
}
