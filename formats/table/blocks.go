package table

import (
	"errors"
	"io"

	"sinew/emg"
	"sinew/formats"
)

// Blocks gathers some of a table's columns into blocks of samples.
type Blocks struct {
	Table   *Table
	Columns []int

	// Place, if given, sees each row. It returns the row's sample, which is next or later, or -1 to pass it over.
	Place func(row []float64, next int64) (int64, error)

	row     []float64
	next    int64
	pending bool // the row is read, but belongs after a gap
}

// Len returns the number of samples so far, missing ones included.
func (b *Blocks) Len() int64 { return b.next }

// Next is that of a formats.Reader with one stream.
func (b *Blocks) Next() (int, emg.Block, error) {
	if b.row == nil {
		b.row = make([]float64, len(b.Table.Columns))
	}
	block := emg.Block{First: b.next, Channels: len(b.Columns), Values: make([]float64, 0, formats.BlockValues+len(b.Columns))}
	for len(block.Values) < formats.BlockValues {
		if !b.pending {
			at, err := b.readRow()
			if errors.Is(err, io.EOF) && block.Len() > 0 {
				break
			} else if err != nil {
				return 0, block, err
			}
			if at > b.next {
				b.next, b.pending = at, true
				break
			}
		}
		for _, column := range b.Columns {
			block.Values = append(block.Values, b.row[column])
		}
		b.next, b.pending = b.next+1, false
	}
	return 0, block, nil
}

func (b *Blocks) readRow() (at int64, err error) {
	for at = -1; at < 0 && err == nil; {
		if at, err = b.next, b.Table.Next(b.row); err == nil && b.Place != nil {
			at, err = b.Place(b.row, b.next)
		}
	}
	return at, err
}

// Counter finds lost samples from a column that counts them and wraps round.
type Counter struct {
	Table         *Table
	Column        int
	Step, Modulus int64

	previous int64
}

// Place is for Blocks.
func (c *Counter) Place(row []float64, next int64) (int64, error) {
	if c.Table.Empty() {
		return -1, nil
	} else if !(row[c.Column] >= 0 && row[c.Column] < 1<<53) {
		return 0, emg.Invalidf("line %d has no sample number", c.Table.Line())
	}
	count := int64(row[c.Column])
	ahead := count - c.previous
	if c.previous = count; ahead < 0 {
		ahead = (ahead%c.Modulus + c.Modulus) % c.Modulus
	}
	switch {
	case next == 0:
		return 0, nil
	case ahead/c.Step > formats.MaxGap:
		return 0, emg.Invalidf("line %d: the sample number leaps to %d; save each recording as its own file", c.Table.Line(), count)
	case ahead < c.Step:
		c.Table.Warn("line %d repeats a sample number, and is read as the next sample", c.Table.Line())
		return next, nil
	}
	return next + ahead/c.Step - 1, nil
}
