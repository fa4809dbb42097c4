package table

import (
	"time"

	"sinew/internal/dates"
)

// Date reads a date from a header, and warns if it could be read two ways. It returns zero for anything else.
func (t *Table) Date(cell string) time.Time {
	date, doubt := dates.Parse(cell)
	if doubt != "" {
		t.Warn("%s", doubt)
	}
	return date
}
