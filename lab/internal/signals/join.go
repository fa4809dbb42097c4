package signals

import (
	"math"

	"sinew/emg"
)

// Reader returns as much of a span as a stream has, with NaN in its gaps.
type Reader func(stream int, span emg.Span) (emg.Block, error)

// Join returns the selected channels at the samples of a block of the grid's stream. Clocks are by stream.
// If they are just that stream's channels, it returns the block itself.
//
// EMG of another stream takes its nearest sample, because interpolating would weaken it by more or less as the clocks
// drift past each other. Anything else is interpolated.
func (s Selection) Join(grid emg.Block, clocks []emg.Clock, read Reader) (emg.Block, error) {
	streams := s.Streams()
	if len(streams) == 1 && streams[0] == s.Grid {
		if len(s.Channels) == grid.Channels {
			return grid, nil
		}
		return grid.Select(s.columns()), nil
	}
	joined := emg.MissingBlock(grid.Span(), len(s.Channels))
	for _, stream := range streams {
		own := grid
		if stream != s.Grid {
			var err error
			own, err = read(stream, s.Needs(stream, grid.Span(), clocks))
			if err != nil {
				return joined, err
			}
		}
		s.fill(joined, own, stream, clocks)
	}
	return joined, nil
}

func (s Selection) columns() []int {
	columns := make([]int, len(s.Channels))
	for i, c := range s.Channels {
		columns[i] = c.Column
	}
	return columns
}

// Needs returns the samples of a stream that Join looks at for a span of the grid.
func (s Selection) Needs(stream int, span emg.Span, clocks []emg.Clock) emg.Span {
	first, last := s.position(stream, span.Start, clocks), s.position(stream, span.End-1, clocks)
	return emg.Span{Start: int64(math.Floor(first)), End: int64(math.Ceil(last)) + 1}
}

// hair is a share of a sample that only an error in a clock's last digits can amount to.
const hair = 1e-6

// position places a sample of the grid among those of a stream.
func (s Selection) position(stream int, sample int64, clocks []emg.Clock) float64 {
	at := clocks[stream].Position(clocks[s.Grid].Time(sample))
	if math.Abs(at-math.Round(at)) < hair {
		return math.Round(at)
	}
	return at
}

func (s Selection) fill(joined, own emg.Block, stream int, clocks []emg.Clock) {
	last := float64(own.Len() - 1)
	for i := range joined.Len() {
		at := float64(i)
		if stream != s.Grid {
			at = s.position(stream, joined.First+int64(i), clocks) - float64(own.First)
		}
		// Streams that start and stop together may still end up to a sample apart.
		if own.Len() == 0 || at <= -1 || at >= last+1 {
			continue
		}
		nearest, row := own.Row(int(min(last, max(0, math.Round(at+hair))))), joined.Row(i)
		for c := range s.Channels {
			switch channel := &s.Channels[c]; {
			case channel.Stream != stream:
			case channel.Kind == emg.KindEMG:
				row[c] = nearest[channel.Column]
			case at >= 0 && at <= last:
				row[c] = channel.between(own, at)
			}
		}
	}
}

// between interpolates the channel at a position in a block of its stream. An angle takes the shorter way round.
func (c *Channel) between(block emg.Block, at float64) float64 {
	whole, part := math.Modf(at)
	value := block.Row(int(whole))[c.Column]
	if part == 0 {
		return value
	}
	step := block.Row(int(whole) + 1)[c.Column] - value
	if degrees, isAngle := emg.Degrees(c.Unit); isAngle {
		step = math.Remainder(step, 360/degrees)
	}
	return value + part*step
}
