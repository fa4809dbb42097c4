package delimited

import (
	"bytes"
	"math"
	"strconv"
	"unicode/utf8"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// labelColumn makes a trial of each run of rows that have the same label.
type labelColumn struct {
	column    int
	runs      []run
	counts    map[string]int
	spellings formats.Spellings

	cell  []byte // of the row before, which most rows repeat
	label string
}

type run struct {
	label      string
	repetition int
	span       emg.Span
}

func (c *labelColumn) add(t *table.Table, row []float64, sample int64) error {
	if cell := t.Text(c.column); !bytes.Equal(cell, c.cell) {
		c.cell, c.label = append(c.cell[:0], cell...), c.spellings.Of(text.String(cell))
		if !utf8.Valid(cell) {
			t.Warn("line %d: the label is not UTF-8 like the rest of the file, and is read as %.40q", t.Line(), c.label)
		}
		if value := row[c.column]; t.Columns[c.column].Numeric && math.IsNaN(value) {
			c.label = ""
		} else if t.Columns[c.column].Numeric {
			c.label = strconv.FormatFloat(value, 'f', -1, 64)
		}
	}
	label := c.label
	last := len(c.runs) - 1
	switch {
	case last >= 0 && c.runs[last].label == label:
		c.runs[last].span.End = sample + 1
	case t.Empty():
		// A row of missing samples does not end a trial.
	case len(c.runs) == formats.MaxTrials:
		return emg.Invalidf("line %d: the label has changed %d times, which is the limit; if column %d is a signal, rename it", t.Line(), formats.MaxTrials, c.column+1)
	default:
		c.counts[label]++
		c.runs = append(c.runs, run{label, c.counts[label], emg.Span{Start: sample, End: sample + 1}})
	}
	return nil
}

func (c *labelColumn) trials() []emg.Trial {
	var trials []emg.Trial
	for _, r := range c.runs {
		if r.label != "" {
			trials = append(trials, formats.HeldTrial(r.label, r.repetition, r.span))
		}
	}
	return trials
}
