package delimited

import (
	"math"
	"slices"
	"strconv"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
)

// timeColumn finds the rate and the gaps from times that may have been rounded.
type timeColumn struct {
	column      int
	seconds     float64 // in one unit of the column; 0 if that is not known
	period      float64 // in the column's unit, as the first rows show it; 0 if they are uneven
	longestStep float64 // between neighbouring samples

	previous       float64
	steps, elapsed float64 // leaving out the gaps
}

func newTimeColumn(t *table.Table, column int, unit string) *timeColumn {
	c := &timeColumn{column: column, previous: math.NaN(), seconds: map[string]float64{"s": 1, "ms": 1e-3, "µs": 1e-6}[unit]}
	times := t.Preview(column)
	var steps []float64
	for i := 1; i < len(times); i++ {
		steps = append(steps, times[i]-times[i-1])
	}
	slices.Sort(steps)
	if len(steps) > 0 {
		usual := steps[(len(steps)-1)*9/10]
		sum, n := 0.0, 0.0
		for _, step := range steps {
			if step >= 0 && step <= 1.5*usual {
				sum, n = sum+step, n+1
			}
		}
		// Rounding can double a step. More than that, and these are times of arrival.
		if sum > 0 && usual <= 2.2*sum/n {
			c.period, c.longestStep = sum/n, 1.5*usual
		}
	}
	switch {
	case !c.even():
		t.Warn("the times in column %d are uneven, so they give neither the rate nor the gaps", column+1)
	case c.seconds == 0 && c.period < 0.03:
		c.seconds = 1 // in any smaller unit the rate would be beyond an EMG amplifier
	case c.seconds == 0:
		t.Warn("the times in column %d have no unit, so they do not give the rate; name it like \"time (ms)\"", column+1)
	}
	return c
}

func (c *timeColumn) even() bool { return c.period > 0 }

// advance takes the next row's time, and returns how many samples are missing before that row.
func (c *timeColumn) advance(time float64, line int) (int64, error) {
	step := time - c.previous
	switch {
	case math.IsNaN(time):
		return 0, emg.Invalidf("line %d has no time", line)
	case step < 0:
		return 0, emg.Invalidf("line %d: the time goes back from %.10g to %.10g; save each recording as its own file", line, c.previous, time)
	case step/c.period > formats.MaxGap:
		return 0, emg.Invalidf("line %d: the time leaps from %.10g to %.10g; save each recording as its own file", line, c.previous, time)
	}
	c.previous = time
	if step > c.longestStep {
		return int64(math.Round(step/c.period)) - 1, nil
	} else if step >= 0 {
		c.steps, c.elapsed = c.steps+1, c.elapsed+step
	}
	return 0, nil
}

// rateHz returns the rate over all rows so far, or 0 if the column does not give it.
func (c *timeColumn) rateHz() float64 {
	if !c.even() || c.seconds == 0 {
		return 0
	}
	period := c.period
	if c.elapsed > 0 {
		period = c.elapsed / c.steps
	}
	// Further digits are only the noise of binary fractions.
	rate, _ := strconv.ParseFloat(strconv.FormatFloat(1/(period*c.seconds), 'g', 8, 64), 64)
	return rate
}
