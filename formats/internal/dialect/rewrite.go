package dialect

import (
	"bytes"
	"io"

	"sinew/formats/text"
)

// rewrite makes an ordinary table of text that is not one. It gives a line for a line, so errors name the right one.
func rewrite(lines *text.Lines, convert func(to []byte, line text.Line) ([]byte, error)) io.Reader {
	return &rewriter{lines: lines, convert: convert}
}

type rewriter struct {
	lines   *text.Lines
	convert func(to []byte, line text.Line) ([]byte, error)
	ready   bytes.Buffer
	end     error
}

func (r *rewriter) Read(p []byte) (int, error) {
	for r.end == nil && r.ready.Len() < len(p) {
		r.end = r.convertLine()
	}
	if r.ready.Len() == 0 {
		return 0, r.end
	}
	return r.ready.Read(p)
}

func (r *rewriter) convertLine() error {
	line, err := r.lines.Next()
	if err != nil {
		return err
	}
	converted, err := r.convert(r.ready.AvailableBuffer(), line)
	if err != nil {
		return err
	}
	r.ready.Write(converted)
	if !line.Unfinished {
		r.ready.WriteByte('\n')
	}
	return nil
}
