package timecolumn

import (
	"fmt"
	"strings"

	"sinew/formats"
)

// Comments keeps what is written beside rows until the rows have their places.
type Comments struct {
	rows  []int64
	texts []string
}

// Add passes over blank text. It keeps one more than a file may have, so that the import can refuse it.
func (c *Comments) Add(row int64, text string) {
	text = strings.TrimSpace(text)
	if text != "" && len(c.rows) <= formats.MaxEvents {
		c.rows, c.texts = append(c.rows, row), append(c.texts, fmt.Sprintf("%.500s", text))
	}
}

// Events returns the comments at their times, or none if there is no rate.
func (c *Comments) Events(sampleOf func(row int64) int64, rateHz float64) (events []formats.Event) {
	if rateHz == 0 {
		return nil
	}
	for i, row := range c.rows {
		events = append(events, formats.Event{Time: float64(sampleOf(row)) / rateHz, Text: c.texts[i]})
	}
	return events
}
