// Package sourcetest is the conformance test that every driver passes.
package sourcetest

import (
	"context"
	"math"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

// Collect runs a source until each stream has delivered that many seconds, checks that it keeps the Source contract,
// closes it, and returns the seconds of each stream as one block with NaN in the gaps.
func Collect(t *testing.T, source acquisition.Source, speed, seconds float64) []emg.Block {
	t.Helper()
	streams := source.Streams()
	checkStreams(t, streams)
	blocks, next := make([]emg.Block, len(streams)), make([]int64, len(streams))
	for i, stream := range streams {
		blocks[i] = emg.MissingBlock(emg.Span{End: int64(math.Round(seconds * stream.RateHz))}, len(stream.Channels))
	}
	full := func() bool {
		for i, block := range blocks {
			if next[i] < block.Span().End {
				return false
			}
		}
		return true
	}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	timer := acquisition.StartTimer(speed)
	err := source.Run(ctx, timer, func(p acquisition.Packet) {
		if len(p.Block.Values) == 0 {
			return
		}
		channels := len(streams[p.Stream].Channels)
		if p.Block.Channels != channels || len(p.Block.Values)%channels != 0 || p.Block.First < 0 {
			t.Errorf("a block of %d values from sample %d does not fit stream %d", len(p.Block.Values), p.Block.First, p.Stream)
		}
		if p.Time > timer.Now() {
			t.Errorf("a packet is stamped %g s, in the future", p.Time)
		}
		if p.Block.First < next[p.Stream] {
			t.Errorf("stream %d went back from sample %d to %d", p.Stream, next[p.Stream], p.Block.First)
		}
		blocks[p.Stream].Paste(p.Block)
		next[p.Stream] = max(next[p.Stream], p.Block.Span().End)
		if full() {
			stop()
		}
	})
	if err != nil || !full() {
		t.Fatalf("the source stopped after %v samples: %v", next, err)
	}
	if err := source.Close(); err != nil {
		t.Error(err)
	}
	return blocks
}

func checkStreams(t *testing.T, streams []emg.Stream) {
	t.Helper()
	for i, stream := range streams {
		if stream.Name == "" || !(stream.RateHz > 0) || len(stream.Channels) == 0 {
			t.Fatalf("stream %d is not described: %+v", i, stream)
		}
		CheckChannels(t, stream)
	}
}
