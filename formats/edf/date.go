package edf

import (
	"fmt"
	"strings"
	"time"

	"sinew/internal/dates"
)

// startOf reads the header's date, or returns zero. EDF+ repeats it with the whole year, or as X to withhold it.
func startOf(recording, date, clock string) time.Time {
	words := append(strings.Fields(recording), "", "")
	day, err := time.Parse("02-Jan-2006", words[1])
	if words[0] == "Startdate" && words[1] == "X" {
		return time.Time{}
	}
	if words[0] != "Startdate" || err != nil {
		day = shortDate(date)
	}
	started, _ := dates.Parse(day.Format(time.DateOnly) + " " + clock)
	if started.IsZero() {
		started, _ = dates.Parse(day.Format(time.DateOnly))
	}
	return started
}

// shortDate reads dd.mm.yy, whose years run from 1985 to 2084.
func shortDate(field string) time.Time {
	year := number(field[6:])
	if year < 85 {
		year += 100
	}
	day, _ := dates.Parse(fmt.Sprintf("%g-%g-%g", 1900+year, number(field[3:5]), number(field[:2])))
	return day
}
