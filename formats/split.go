package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sinew/emg"
)

// SplitByRate is for tables whose columns each run down at their own pace. It takes a clock for each channel,
// where a rate of 0 keeps the stream's, and makes a stream of each run of channels that share one.
func SplitByRate(source Reader, clocks []emg.Clock) Reader {
	s := &splitter{source: source}
	for i, stream := range source.Contents().Streams {
		for c := range stream.Channels {
			if last := len(s.parts) - 1; c == 0 || clocks[c] != s.parts[last].clock {
				s.parts = append(s.parts, part{stream: i, clock: clocks[c]})
			}
			last := &s.parts[len(s.parts)-1]
			last.columns = append(last.columns, c)
		}
		clocks = clocks[len(stream.Channels):]
	}
	s.next = len(s.parts)
	return s
}

type part struct {
	stream  int
	columns []int
	clock   emg.Clock
}

type splitter struct {
	source Reader
	parts  []part

	stream int // of the block being handed out
	block  emg.Block
	next   int // part
}

func (s *splitter) Next() (_ int, _ emg.Block, err error) {
	for {
		for s.next < len(s.parts) {
			if s.next++; s.parts[s.next-1].stream == s.stream {
				return s.next - 1, TrimMissing(s.block.Select(s.parts[s.next-1].columns)), nil
			}
		}
		if s.stream, s.block, err = s.source.Next(); err != nil {
			return 0, emg.Block{}, err
		}
		s.next = 0
	}
}

func (s *splitter) Contents() Contents {
	whole := s.source.Contents()
	split := whole
	split.Streams, split.Clocks, split.Doubt = nil, nil, ""
	var labelled emg.Clock // a column of labels keeps pace with the fastest
	for _, p := range s.parts {
		stream, clock := whole.Streams[p.stream], whole.Clock(p.stream)
		if p.clock.RateHz > 0 && p.clock.RateHz != stream.RateHz {
			stream.RateHz, clock = p.clock.RateHz, emg.Clock{Offset: cmp.Or(p.clock.Offset, clock.Offset), RateHz: p.clock.RateHz}
		}
		if len(p.columns) < len(stream.Channels) {
			stream.Name = fmt.Sprintf("%s at %.6g Hz", stream.Name, stream.RateHz)
		}
		stream.Channels = stream.Channels[p.columns[0]:][:len(p.columns)]
		if p.stream == emg.Reference(whole.Streams) && clock.RateHz > labelled.RateHz {
			labelled = clock
		}
		split.Streams, split.Clocks = append(split.Streams, stream), append(split.Clocks, clock)
	}
	split.Trials = Recount(whole.Trials, labelled, split.Clock(emg.Reference(split.Streams)))
	return split
}

// TrimMissing returns a block without the samples at its end that have no value.
func TrimMissing(block emg.Block) emg.Block {
	n := block.Len()
	for n > 0 && !slices.ContainsFunc(block.Row(n-1), func(v float64) bool { return !math.IsNaN(v) }) {
		n--
	}
	block.Values = block.Values[:n*block.Channels]
	return block
}
