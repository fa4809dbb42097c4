package table

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"sinew/emg"
	"sinew/formats/text"
)

// A file with channels in rows is held in memory.
const maxTransposedBytes = 32 << 20

// channelRows returns the lines of a table that is far wider than it is long, or nothing for any other table.
func (t *Table) channelRows() ([][]byte, error) {
	const fewestSamples, timesWider = 100, 4
	if t.width < fewestSamples {
		return nil, nil
	}
	var rows [][]byte
	for i, size := 0, 0; len(rows) <= min(emg.MaxChannels, t.width/timesWider); i++ {
		if i == len(t.head) {
			line, err := t.lines.Next()
			if errors.Is(err, io.EOF) {
				return rows, nil
			} else if err != nil {
				return nil, err
			}
			line.Text = bytes.Clone(line.Text)
			t.head = append(t.head, line)
		}
		line := t.head[i].Text
		const lineBytes = 64 // even a blank one takes room
		size += lineBytes + len(line)
		if size > maxTransposedBytes {
			return nil, emg.Invalidf("it seems to have channels in rows, and the limit for that is %d MB; "+
				"save it with samples in rows and channels in columns", maxTransposedBytes>>20)
		}
		cells := split(nil, line[:min(len(line), 1<<12)], t.separator)
		switch {
		case isEmpty(cells) || isComment(cells):
		case rows != nil:
			rows = append(rows, line)
		case len(cells)-count(cells, isMissing) < 3, countsOn(cells[:len(cells)-1], 0):
			// A title, or the numbers of the samples.
		case startsSignal(cells[1 : len(cells)-1]):
			rows = append(rows, line)
		default:
			return nil, nil
		}
	}
	return nil, nil
}

// startsSignal tells samples from the names of many channels.
func startsSignal(cells [][]byte) bool {
	varies := slices.ContainsFunc(cells, func(cell []byte) bool { return !bytes.Equal(cell, cells[0]) })
	return varies && count(cells, isWord) == 0
}

// transposed gives rows of text as columns, with tabs.
type transposed struct {
	rows      [][]byte // what remains of each
	separator byte
	line      bytes.Buffer
}

func (t *transposed) Read(p []byte) (int, error) {
	for t.line.Len() < len(p) && !isEmpty(t.rows) {
		for i, row := range t.rows {
			row = bytes.TrimLeft(row, " ")
			end := 0
			if len(row) > 0 && row[0] == '"' {
				end = closingQuote(row)
			}
			for end < len(row) && row[end] != t.separator {
				end++
			}
			t.line.Write(row[:end])
			t.line.WriteByte('\t')
			t.rows[i] = row[min(end+1, len(row)):]
		}
		t.line.WriteByte('\n')
	}
	return t.line.Read(p)
}

// turned returns the table that some rows make as columns.
func turned(rows [][]byte, separator byte) (*Table, error) {
	t, err := readHead(text.NewLines(&transposed{rows: rows, separator: separator}))
	if err != nil {
		return nil, err
	}
	t.Warn("its %d rows are far longer than they are many, so each is read as a channel", len(rows))
	return t, t.findLayout(t.findSeparator())
}
