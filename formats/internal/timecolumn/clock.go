// Package timecolumn gives a table's rows their places, and the table its rate, by a column of times.
package timecolumn

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/internal/stamps"
)

// Clock holds a table's blocks back until their times have been judged, and then cuts them where the gaps are.
type Clock struct {
	rows     *table.Blocks // numbered without the gaps
	column   Column
	statedHz float64
	stamps   *stamps.Column
	fit      stamps.Fit

	first, latest float64 // times, after the shift
	step          float64 // up to the latest
	shift         float64
	resuming      bool
	lines         []int // of the latest rows, in a ring

	held  []emg.Block
	run   int   // of the first held row
	split bool  // the first held block is what remains of one
	end   error // why there are no more rows
}

// NewClock returns a clock for rows whose Place calls Add. statedHz is what the file's header says, or 0.
func NewClock(rows *table.Blocks, column Column, statedHz float64) *Clock {
	const mostValues, fewestRows, mostRows = 1 << 22, 1 << 13, 1 << 16
	window := min(mostRows, max(fewestRows, mostValues/max(1, len(rows.Columns))))
	c := &Clock{rows: rows, column: column, statedHz: statedHz}
	c.stamps = stamps.NewColumn(c.statedPeriod(), window)
	return c
}

// statedPeriod is in the column's unit, or 0.
func (c *Clock) statedPeriod() float64 {
	if c.statedHz == 0 || c.column.Seconds == 0 {
		return 0
	}
	return 1 / (c.statedHz * c.column.Seconds)
}

// Resume says that the next row follows straight on, whatever its time.
func (c *Clock) Resume() { c.resuming = true }

// Add takes the time of the row just read, which has that number. Rows that a counter skipped get times between.
func (c *Clock) Add(row []float64, number int64) error {
	const ringRows = 1 << 17 // more than are ever held
	t := c.rows.Table
	time := c.timeOf(row)
	switch {
	case math.IsNaN(time) && c.stamps.Rows() == 0:
		return emg.Invalidf("line %d has no time", t.Line())
	case math.IsNaN(time):
		t.Warn("lines with no time, such as line %d, are taken to follow the line before", t.Line())
		time = c.latest
	case math.Abs(time) > 1e30:
		return emg.Invalidf("line %d: %g cannot be a time", t.Line(), time)
	case c.stamps.Rows() == 0:
		c.first, c.latest = time, time
	case c.resuming:
		following := c.latest + cmp.Or(c.statedPeriod(), c.step)
		c.shift += following - time
		time = following
	}
	c.step, c.resuming = (time-c.latest)/float64(number+1-c.stamps.Rows()), false
	for c.stamps.Rows() <= number {
		if len(c.lines) < ringRows {
			c.lines = append(c.lines, 0)
		}
		c.lines[c.stamps.Rows()%ringRows] = t.Line()
		c.stamps.Add(time - c.step*float64(number-c.stamps.Rows()))
	}
	c.latest = time
	return nil
}

func (c *Clock) timeOf(row []float64) float64 {
	const day = 24 * 60 * 60
	if !c.column.OfDay {
		return row[c.column.Index] + c.shift
	}
	time := timeOfDay(c.rows.Table.Text(c.column.Index)) + c.shift
	if time < c.latest-day/2 {
		c.shift += day
		return time + day
	}
	return time
}

// ReadAhead reads far enough to know the rate. If that fails, Next says why.
func (c *Clock) ReadAhead() {
	for c.end == nil && c.stamps.Settled() == 0 {
		c.read()
	}
	if c.end == nil {
		c.fit = c.stamps.Fit()
	}
}

func (c *Clock) read() {
	checked := max(1, len(c.stamps.Runs()))
	_, block, err := c.rows.Next()
	if errors.Is(err, io.EOF) {
		c.stamps.Finish()
		c.fit = c.stamps.Fit()
	} else if err == nil && block.Len() > 0 {
		if len(block.Values) < cap(block.Values)/2 {
			block.Values = slices.Clone(block.Values) // many short blocks would hold much empty room
		}
		c.held = append(c.held, block)
	}
	c.end = err
	runs := c.stamps.Runs()
	for i := checked; i < len(runs); i++ {
		refusal := c.refusal(runs[i], i)
		if refusal != nil {
			c.end = refusal
			return
		}
	}
}

func (c *Clock) refusal(run stamps.Run, number int) error {
	const cure = "save each recording as its own file, or read it without its times (--time-column none)"
	line := c.lines[run.Row%int64(len(c.lines))]
	switch {
	case run.Back:
		return emg.Invalidf("line %d: the time goes back from %.10g to %.10g; %s", line, run.From, run.To, cure)
	case run.Lost > formats.MaxGap:
		return emg.Invalidf("line %d: the time leaps from %.10g to %.10g; %s", line, run.From, run.To, cure)
	case number > stamps.MaxRuns:
		return emg.Invalidf("line %d: the time has paused %d times, which is the limit; %s", line, stamps.MaxRuns, cure)
	}
	return nil
}

// Next is that of a formats.Reader with one stream.
func (c *Clock) Next() (int, emg.Block, error) {
	// Reading a block for each that is handed on keeps whoever stores them busy meanwhile.
	if c.end == nil && !c.split {
		c.read()
	}
	for c.end == nil && (len(c.held) == 0 || c.held[0].Span().End > c.stamps.Settled()) {
		c.read()
	}
	if len(c.held) == 0 || (c.end != nil && !errors.Is(c.end, io.EOF)) {
		return 0, emg.Block{}, c.end
	}
	return 0, c.cut(), nil
}

// cut takes the first held block, as far as the next gap.
func (c *Clock) cut() emg.Block {
	block, runs := c.held[0], c.stamps.Runs()
	for c.run+1 < len(runs) && runs[c.run+1].Row <= block.First {
		c.run++
	}
	c.split = c.run+1 < len(runs) && runs[c.run+1].Row < block.Span().End
	if c.split {
		c.held[0] = block.Slice(emg.Span{Start: runs[c.run+1].Row, End: block.Span().End})
		block = block.Slice(emg.Span{Start: block.First, End: runs[c.run+1].Row})
	} else {
		c.held[0] = emg.Block{}
		c.held = c.held[1:]
	}
	block.First = c.Sample(block.First)
	return block
}

// Sample returns the place of a row that has been handed on.
func (c *Clock) Sample(row int64) int64 { return c.stamps.Sample(row) }
