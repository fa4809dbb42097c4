package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"

	"sinew/emg"
)

const maxLineBytes = 1 << 20

// Line is one line of a file.
type Line struct {
	Number     int // from 1
	Text       []byte
	Unfinished bool // the file stops here with no line end, so the line may have been cut
}

// Lines reads a file line by line.
type Lines struct {
	scanner *bufio.Scanner
	line    Line
	within  emg.Span // of line numbers
}

// NewLines reads text in any encoding that NewReader knows.
func NewLines(r io.Reader) *Lines {
	l := &Lines{scanner: bufio.NewScanner(NewReader(r)), within: emg.Span{End: math.MaxInt64}}
	l.scanner.Buffer(make([]byte, headBytes), maxLineBytes)
	l.scanner.Split(l.split)
	return l
}

// Within makes the file seem to hold only the lines with these numbers.
func (l *Lines) Within(numbers emg.Span) *Lines {
	l.within = numbers
	return l
}

// Next returns the next line, whose text is valid until the call after, or io.EOF.
func (l *Lines) Next() (Line, error) {
	for int64(l.line.Number+1) < l.within.End && l.scanner.Scan() {
		if l.line.Number++; int64(l.line.Number) >= l.within.Start {
			l.line.Text = l.scanner.Bytes()
			return l.line, nil
		}
	}
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = emg.Invalidf("line %d is longer than %d MB; samples go in rows and channels in columns", l.line.Number+1, maxLineBytes>>20)
	} else if err == nil {
		err = io.EOF
	}
	return Line{}, err
}

func (l *Lines) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := indexLineEnd(data)
	switch {
	case end < 0 && atEOF && len(data) > 0:
		l.line.Unfinished = true
		// DOS ends a file with Ctrl-Z, and a crash can leave zeros.
		return len(data), data[:len(bytes.TrimRight(data, "\x00\x1a"))], nil
	case end < 0, !atEOF && data[end] == '\r' && len(data) < end+3:
		return 0, nil, nil
	}
	for _, ending := range []string{"\r\n", "\r\r\n"} {
		if bytes.HasPrefix(data[end:], []byte(ending)) {
			return end + len(ending), data[:end], nil
		}
	}
	return end + 1, data[:end], nil
}

// indexLineEnd is bytes.IndexAny(data, "\r\n") at several times the speed.
func indexLineEnd(data []byte) int {
	const stride = 256
	for from := 0; from < len(data); from += stride {
		piece := data[from:min(len(data), from+stride)]
		end := bytes.IndexByte(piece, '\n')
		if end >= 0 {
			piece = piece[:end]
		}
		if cr := bytes.IndexByte(piece, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return from + end
		}
	}
	return -1
}
