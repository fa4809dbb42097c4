// Package readertest is the conformance test that every reader passes.
package readertest

import (
	"bytes"
	"errors"
	"io"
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
	var recording Recording
	var reader formats.Reader
	var err error
	if format.OpenAt != nil {
		reader, err = format.OpenAt(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	} else {
		reader, err = format.Open(bytes.NewReader(data))
	}
	if closer, ok := reader.(io.Closer); ok {
		defer closer.Close()
	}
	if err == nil {
		recording.Contents = reader.Contents()
		recording.Values = make([][]float64, len(recording.Streams))
	}
	for err == nil {
		var stream int
		var block emg.Block
		if stream, block, err = reader.Next(); err != nil || block.Len() == 0 {
			continue
		}
		channels := len(recording.Streams[stream].Channels)
		gap := emg.Span{Start: int64(len(recording.Values[stream]) / channels), End: block.First}
		if block.Channels != channels || len(block.Values)%channels != 0 || gap.End < gap.Start {
			t.Fatalf("a block of %d values at sample %d does not continue stream %d", len(block.Values), block.First, stream)
		}
		recording.Values[stream] = append(append(recording.Values[stream], emg.MissingBlock(gap, channels).Values...), block.Values...)
	}
	if errors.Is(err, io.EOF) {
		recording.Contents = reader.Contents()
		return recording, nil
	}
	if !errors.Is(err, emg.ErrInvalid) {
		t.Errorf("the refusal is not marked as bad input: %v", err)
	}
	return recording, err
}
