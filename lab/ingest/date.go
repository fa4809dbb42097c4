package ingest

import (
	"time"

	"sinew/internal/dates"
)

// noteDate gives the session the earliest date among its files.
func (r *merger) noteDate(file string, started time.Time) {
	const oneVisit = 24 * time.Hour
	switch {
	case dates.IsPlaceholder(started):
		return
	case dates.IsFuture(started):
		r.warn("%s is dated %s, which is yet to come, so that date is not used", file, started.Format(time.DateOnly))
		return
	case r.Started.IsZero():
		r.Started = started
	}
	if started.Sub(r.Started).Abs() > oneVisit && !r.severalDays {
		r.severalDays = true
		r.warn("the files are of different days, such as %s and %s; the session takes the earliest",
			r.Started.Format(time.DateOnly), started.Format(time.DateOnly))
	}
	if started.Before(r.Started) {
		r.Started = started
	}
}
