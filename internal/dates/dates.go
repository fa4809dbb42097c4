// Package dates reads dates as instruments and people write them. One that names no time zone is local.
package dates

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var written = regexp.MustCompile(`(?i)^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})` +
	`(?:[T ,]+(\d{1,2})[:.](\d{1,2})(?:[:.](\d{1,2})(?:[.,]\d+)?)? ?([AP]M)? ?(Z|[-+]\d\d:?\d\d)?)?$`)

// The groups of written.
const (
	first = iota + 1
	separator
	second
	third
	hours
	minutes
	seconds
	halfOfDay
	zone
)

// Parse returns the zero time for what is not a date with a year of four digits. If the day and the month could be
// each other, it takes the likelier order, and doubt says so.
func Parse(text string) (date time.Time, doubt string) {
	text = strings.Join(strings.Fields(text), " ")
	m := written.FindStringSubmatch(text)
	if m == nil || (len(m[first]) != 4 && len(m[third]) != 4) {
		return time.Time{}, ""
	}
	number := func(group int) int {
		n, _ := strconv.Atoi(m[group]) // a part that is left out is 0
		return n
	}
	year, month, day := number(first), number(second), number(third)
	ambiguous := false
	if len(m[first]) != 4 {
		year, day = day, year
		// Only the United States put the month first, and never with dots. They count twelve hours.
		ambiguous = day <= 12 && month <= 12 && day != month && m[separator] != "."
		if month > 12 || (ambiguous && m[halfOfDay] != "") {
			day, month = month, day
		}
	}
	hour := number(hours)
	if m[halfOfDay] != "" {
		hour %= 12
	}
	if strings.EqualFold(m[halfOfDay], "PM") {
		hour += 12
	}
	date = time.Date(year, time.Month(month), day, hour, number(minutes), number(seconds), 0, location(m[zone]))
	if int(date.Month()) != month || date.Day() != day || number(minutes) > 59 || number(seconds) > 59 {
		return time.Time{}, ""
	}
	if ambiguous {
		doubt = fmt.Sprintf(
			"its date, %s, is read as %s; correct the session's date if the day and month are the other way",
			text, date.Format("2 January 2006"))
	}
	return date, doubt
}

func location(offset string) *time.Location {
	zoned, err := time.Parse("Z0700", strings.ToUpper(strings.ReplaceAll(offset, ":", "")))
	if err != nil {
		return time.Local
	}
	_, east := zoned.Zone()
	return time.FixedZone("", east)
}

// Earliest is the first year in which a recording is believed to have been made.
const Earliest = 1971

// IsPlaceholder recognises what is written where a date is unknown or withheld: a year before any recording, a clock
// that was never set, or the 1 January 1985 of EDF.
func IsPlaceholder(date time.Time) bool {
	year := date.Year()
	atMidnight := date.Hour() == 0 && date.Minute() == 0 && date.Second() == 0
	isEpoch := year == 1980 || year == 1985 || year == 2000 || year == 2001
	return year < Earliest || (date.YearDay() == 1 && (isEpoch || atMidnight))
}

// IsFuture allows for time zones.
func IsFuture(date time.Time) bool { return time.Until(date) > 24*time.Hour }

// Unstated is the text of the event that marks an import without a date. Stored sessions are known by it.
const Unstated = "the files give no date, so the session has that of its import"
