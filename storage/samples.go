package storage

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"

	"sinew/emg"
)

// chunkValues bounds a chunk, so that reading a few samples never means decoding many.
const chunkValues = 1 << 15

// streamWriter cuts one stream into chunks and keeps account of what is missing from it.
type streamWriter struct {
	Stream
	writer   *Writer
	position int
	chunk    emg.Block
	gap      emg.Span // the latest, which may yet grow
	pyramid  *pyramid
}

func newStreamWriter(w *Writer, position int, stream emg.Stream) *streamWriter {
	s := &streamWriter{
		Stream: Stream{Stream: stream, Clock: emg.Clock{RateHz: stream.RateHz}},
		writer: w, position: position, chunk: emg.Block{Channels: len(stream.Channels)},
	}
	s.pyramid = newPyramid(len(stream.Channels), func(tile emg.Peaks) {
		w.queue("INSERT INTO tiles (session, stream, bin_size, first_bin, data) VALUES (?, ?, ?, ?, ?)",
			position, tile.BinSize, tile.FirstBin, encodeTile(tile))
	})
	return s
}

func (s *streamWriter) append(block emg.Block) {
	if block.Len() == 0 {
		return
	}
	if block.First > s.Length {
		s.sealChunk()
		s.miss(emg.Span{Start: s.Length, End: block.First})
	}
	for i := range block.Len() {
		index, row := block.First+int64(i), block.Row(i)
		if !slices.ContainsFunc(row, func(v float64) bool { return !math.IsNaN(v) }) {
			s.miss(emg.Span{Start: index, End: index + 1})
		}
		if len(s.chunk.Values) == 0 {
			s.chunk.First = index
		}
		if s.chunk.Values = append(s.chunk.Values, row...); len(s.chunk.Values) >= chunkValues {
			s.sealChunk()
		}
	}
	s.pyramid.add(block)
	s.Length = block.Span().End
}

func (s *streamWriter) miss(span emg.Span) {
	if span.Start != s.gap.End {
		s.putGap()
		s.gap.Start = span.Start
	}
	s.gap.End = span.End
	s.Missing += span.Len()
}

func (s *streamWriter) putGap() {
	if s.gap.Len() > 0 {
		s.writer.queue("INSERT OR REPLACE INTO gaps (session, stream, start, end) VALUES (?, ?, ?, ?)", s.position, s.gap.Start, s.gap.End)
	}
}

func (s *streamWriter) sealChunk() {
	if s.chunk.Len() == 0 {
		return
	}
	data := encodeChunk(s.chunk)
	s.writer.queue("INSERT INTO chunks (session, stream, start, length, checksum, data) VALUES (?, ?, ?, ?, ?, ?)",
		s.position, s.chunk.First, s.chunk.Len(), checksum(data), data)
	s.chunk.Values = s.chunk.Values[:0]
}

// flush queues all that is held back, and returns the statement that brings the stream's row up to date.
func (s *streamWriter) flush() statement {
	s.sealChunk()
	s.putGap()
	if s.gap.End < s.Length {
		s.gap = emg.Span{}
	}
	return statement{
		"UPDATE streams SET rate = ?, clock_offset = ?, clock_rate = ?, length = ?, missing = ?, residual = ? WHERE session = ? AND position = ?",
		[]any{s.RateHz, s.Clock.Offset, s.Clock.RateHz, s.Length, s.Missing, s.Residual, s.writer.ID, s.position},
	}
}

// Scan calls visit with the stored samples of a span, in order, a chunk at a time. It passes over those never received.
func (s *Store) Scan(ctx context.Context, session Session, stream int, span emg.Span, visit func(emg.Block) error) error {
	channels := len(session.Streams[stream].Channels)
	return s.each(ctx, func(rows *sql.Rows) error {
		var start, length, sum int64
		var data sql.RawBytes
		if err := rows.Scan(&start, &length, &sum, &data); err != nil {
			return err
		}
		if start+length <= span.Start {
			return nil
		}
		block := emg.Block{First: start, Channels: channels}
		err := errDamaged
		if checksum(data) == sum && length > 0 && length <= chunkValues {
			block.Values = make([]float64, int(length)*channels)
			err = decodeChunk(data, block)
		}
		if err != nil {
			return fmt.Errorf("session %d, %s, the chunk at sample %d: %w", session.ID, session.Streams[stream].Name, start, err)
		}
		return visit(block.Slice(span))
	}, `SELECT start, length, checksum, data FROM chunks
		WHERE session = ?1 AND stream = ?2 AND start < ?4 AND start >= coalesce(
			(SELECT max(start) FROM chunks WHERE session = ?1 AND stream = ?2 AND start <= ?3), 0)
		ORDER BY start`, session.ID, stream, span.Start, span.End)
}

// Read returns the samples of a span, with NaN for those that are missing.
func (s *Store) Read(ctx context.Context, session Session, stream int, span emg.Span) (emg.Block, error) {
	block := emg.MissingBlock(span, len(session.Streams[stream].Channels))
	err := s.Scan(ctx, session, stream, span, func(chunk emg.Block) error {
		block.Paste(chunk)
		return nil
	})
	return block, err
}

// Gaps returns the spans of a stream in which no channel has a value, up to limit of them.
func (s *Store) Gaps(ctx context.Context, session int64, stream, limit int) ([]emg.Span, error) {
	return collect(ctx, s, func(gap *emg.Span) []any { return []any{&gap.Start, &gap.End} },
		"SELECT start, end FROM gaps WHERE session = ? AND stream = ? ORDER BY start LIMIT ?", session, stream, limit)
}
