package storage

import (
	"context"
	"database/sql"
	"encoding/binary"
	"math"

	"sinew/emg"
)

// The pyramid holds minima and maxima at a few bin sizes, in tiles of tileBins bins. Only full tiles are stored,
// so there is nothing to finalise: what lies beyond the last one is read from the level below.
const tileBins = 128

var binSizes = []int64{1 << 6, 1 << 10, 1 << 14, 1 << 18}

// pyramid builds a stream's tiles as its samples come.
type pyramid struct {
	open  []emg.Peaks // by level: the tile being filled
	store func(tile emg.Peaks)
}

func newPyramid(channels int, store func(emg.Peaks)) *pyramid {
	p := &pyramid{store: store}
	for _, size := range binSizes {
		p.open = append(p.open, tileAt(0, size, channels))
	}
	return p
}

func tileAt(sample, binSize int64, channels int) emg.Peaks {
	start := sample - sample%(binSize*tileBins)
	return emg.NewPeaks(emg.Span{Start: start, End: start + binSize*tileBins}, binSize, channels)
}

func (p *pyramid) add(block emg.Block) {
	for sample := block.First; sample < block.Span().End; sample = p.open[0].Span().End {
		p.advance(sample)
		p.open[0].Add(block)
	}
}

// advance stores the tiles that end at or before the sample.
func (p *pyramid) advance(sample int64) {
	for level, tile := range p.open {
		if sample < tile.Span().End {
			return
		}
		p.store(tile)
		if level+1 < len(p.open) {
			p.open[level+1].Merge(tile)
		}
		p.open[level] = tileAt(sample, tile.BinSize, tile.Channels)
	}
}

func encodeTile(tile emg.Peaks) []byte {
	data := make([]byte, 0, 4*len(tile.Values))
	for _, v := range tile.Values {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(v))
	}
	return data
}

// Peaks returns a span as between bins and twice as many bins, or sample by sample if it is shorter than that.
// The cost follows the number of bins, not the span's length.
func (s *Store) Peaks(ctx context.Context, session Session, stream int, span emg.Span, bins int) (emg.Peaks, error) {
	span = span.Intersect(emg.Span{End: session.Streams[stream].Length})
	binSize := int64(1)
	for 2*binSize*int64(bins) <= span.Len() {
		binSize *= 2
	}
	peaks := emg.NewPeaks(span, binSize, len(session.Streams[stream].Channels))
	unread := peaks.Span()
	for level := len(binSizes) - 1; level >= 0; level-- {
		size := binSizes[level]
		if size > binSize {
			continue
		}
		err := s.each(ctx, func(rows *sql.Rows) error {
			var firstBin int64
			var data sql.RawBytes
			if err := rows.Scan(&firstBin, &data); err != nil {
				return err
			}
			tile := tileAt(firstBin*size, size, peaks.Channels)
			if _, err := binary.Decode(data, binary.LittleEndian, tile.Values); err != nil {
				return err
			}
			peaks.Merge(tile)
			unread.Start = tile.Span().End
			return nil
		}, `SELECT first_bin, data FROM tiles
			WHERE session = ? AND stream = ? AND bin_size = ? AND first_bin > ? AND first_bin < ? ORDER BY first_bin`,
			session.ID, stream, size, unread.Start/size-tileBins, unread.End/size)
		if err != nil || unread.Len() == 0 {
			return peaks, err
		}
	}
	return peaks, s.Scan(ctx, session, stream, unread, func(block emg.Block) error {
		peaks.Add(block)
		return nil
	})
}
