package timecolumn

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"sinew/formats"
	"sinew/internal/stamps"
)

// seconds returns the length of the column's unit, or 0 if neither its name nor its values show that.
func (c *Clock) seconds() float64 {
	const day, slowestPeriod, firstDay = 24 * 60 * 60, 0.03, 20_000
	unix := stamps.UnixSeconds(c.first)
	switch {
	case c.column.Seconds > 0:
		return c.column.Seconds
	case c.fit.Period == 0:
		return 0
	case unix > 0 && c.fit.Period*unix < 1:
		return unix
	case c.first > firstDay && c.fit.Period*day < slowestPeriod:
		return day // as spreadsheets and MATLAB count dates
	case c.fit.Period < slowestPeriod:
		return 1 // in any smaller unit the rate would be beyond an EMG amplifier
	}
	return 0
}

// paced reports whether the times advance steadily enough to have a rate.
func (c *Clock) paced() bool {
	const mostDoubt = 0.2
	return c.fit.Period > 0 && c.fit.Doubt < mostDoubt
}

// RateHz returns the header's rate, or else that of the times, or 0.
func (c *Clock) RateHz() float64 {
	if !c.paced() {
		return c.statedHz
	}
	return cmp.Or(c.statedHz, c.fit.RateHz(c.seconds()))
}

// Started returns the first time if it is a Unix time, or else zero.
func (c *Clock) Started() time.Time {
	unix := stamps.UnixSeconds(c.first)
	if unix == 0 || unix != c.seconds() {
		return time.Time{}
	}
	return time.Unix(int64(c.first*unix), 0)
}

// Axis returns the column's own way of telling the time.
func (c *Clock) Axis() formats.Axis {
	return formats.Axis{Start: c.first, Seconds: c.seconds(), Step: c.fit.Period}
}

// Warnings says what was made of the times. givenHz is the user's rate, or 0.
func (c *Clock) Warnings(givenHz float64) (warnings []string) {
	warn := func(format string, args ...any) {
		subject := fmt.Sprintf("the times in column %d ", c.column.Index+1)
		warnings = append(warnings, subject+fmt.Sprintf(format, args...))
	}
	const tolerance = 0.005
	seconds, unit := c.seconds(), strings.Trim(c.rows.Table.Columns[c.column.Index].Unit, "-")
	switch {
	case c.stamps.Settled() < 2:
	case !c.paced():
		warn("are uneven, so they do not give the rate")
	case seconds == 0 && c.statedHz == 0 && givenHz == 0:
		warn(`have no unit, so they do not give the rate; in milliseconds it would be %.5g Hz. `+
			`Give the rate, or name the column like "time (ms)"`, c.fit.RateHz(1e-3))
	case seconds == 0 && c.statedHz == 0:
		name, hz := c.nearestUnit(givenHz)
		countsSamples := math.Abs(c.fit.Period-1) < tolerance
		if math.Abs(hz/givenHz-1) > tolerance && !countsSamples {
			warn("have no unit; in %s they would give %.5g Hz, but it is read at the %g Hz you gave", name, hz, givenHz)
		}
	case seconds > 0 && c.column.Seconds == 0 && unit != "":
		warn("are in the unknown unit %.20q, which is taken for %g s", unit, seconds)
	case seconds > 0 && c.statedHz > 0 && c.fit.Contradicts(1/(c.statedHz*seconds)):
		warn("give %.6g Hz, but the header says %.6g Hz; it is read at %.6g Hz, and --rate changes that",
			c.fit.RateHz(seconds), c.statedHz, cmp.Or(givenHz, c.statedHz))
	}
	if c.paced() && c.fit.Uneven {
		warn("often skip a little, which is read as an uneven clock and not as lost samples")
	}
	return warnings
}

// nearestUnit returns the usual unit in which the times come nearest to a rate, and the rate that they then give.
func (c *Clock) nearestUnit(wantHz float64) (name string, hz float64) {
	names := []string{"seconds", "milliseconds", "microseconds", "nanoseconds"}
	thousands := math.Round(math.Log10(wantHz*c.fit.Period) / 3)
	at := int(min(max(0, thousands), float64(len(names)-1)))
	return names[at], c.fit.RateHz(math.Pow10(-3 * at))
}
