// Package readertest is the conformance test that every reader passes.
package readertest

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/formats"
)

// Recording is a whole file in memory.
type Recording struct {
	formats.Contents
	Values [][]float64 // by stream, sample after sample, with NaN in the gaps
}

// Read reads a file to its end and checks that the reader keeps its contract. An error it returns is the reader's refusal.
func Read(t *testing.T, format formats.Format, data []byte) (Recording, error) {
	t.Helper()
	values := map[int][]float64{}
	contents, err := drain(t, format, data, func(stream int, gap emg.Span, block emg.Block) {
		values[stream] = append(append(values[stream], emg.MissingBlock(gap, block.Channels).Values...), block.Values...)
	})
	recording := Recording{Contents: contents}
	for stream := range contents.Streams {
		recording.Values = append(recording.Values, values[stream])
	}
	return recording, err
}

// MustRead is Read for a file that the format must recognise and accept.
func MustRead(t *testing.T, format formats.Format, data []byte) Recording {
	t.Helper()
	recording, err := Read(t, format, data)
	if detected := format.Detect(data[:min(len(data), formats.HeadBytes)]); err != nil || !detected {
		t.Fatalf("detected: %v, refusal: %v, of %.600q", detected, err, data)
	}
	return recording
}

// Noted checks that there is a warning for each text and no other, in that order. An empty text stands for none.
func Noted(t *testing.T, warnings []string, texts ...string) {
	t.Helper()
	texts = slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" })
	if !slices.EqualFunc(warnings, texts, strings.Contains) {
		t.Errorf("the warnings are %q, and should say %q", warnings, texts)
	}
}

// Fuzz holds a format to its contract on any bytes.
func Fuzz(f *testing.F, format formats.Format, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
		f.Add(seed[:len(seed)*3/4])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		format.Detect(data)
		_, _ = drain(t, format, data, func(int, emg.Span, emg.Block) {}) // it checks the refusal itself
	})
}

func drain(t *testing.T, format formats.Format, data []byte, visit func(stream int, gap emg.Span, block emg.Block)) (contents formats.Contents, err error) {
	t.Helper()
	var reader formats.Reader
	if format.OpenAt != nil {
		reader, err = format.OpenAt(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	} else {
		reader, err = format.Open(bytes.NewReader(data))
	}
	if closer, ok := reader.(io.Closer); ok {
		defer closer.Close()
	}
	if err == nil {
		contents = reader.Contents()
	}
	lengths := make([]int64, len(contents.Streams))
	for err == nil {
		var stream int
		var block emg.Block
		if stream, block, err = reader.Next(); err != nil || block.Len() == 0 {
			continue
		}
		channels, gap := len(contents.Streams[stream].Channels), emg.Span{Start: lengths[stream], End: block.First}
		if block.Channels != channels || len(block.Values)%channels != 0 || gap.End < gap.Start {
			t.Fatalf("a block of %d values at sample %d does not continue stream %d", len(block.Values), block.First, stream)
		}
		lengths[stream] = block.Span().End
		visit(stream, gap, block)
	}
	if errors.Is(err, io.EOF) {
		return reader.Contents(), nil
	} else if !errors.Is(err, emg.ErrInvalid) {
		t.Errorf("the refusal is not marked as bad input: %v", err)
	}
	return contents, err
}
