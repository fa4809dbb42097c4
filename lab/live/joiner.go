package live

import (
	"math"
	"slices"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/lab/internal/signals"
)

// joiner makes packets of a decoder's channels out of those of the streams that hold them. A sample of the grid's
// stream waits until the other streams have reached it.
type joiner struct {
	inputs   signals.Selection
	others   []int         // the streams besides the grid's
	patience time.Duration // after which their samples count as missing

	clocks  []emg.Clock
	waiting []acquisition.Packet         // of the grid's stream
	held    map[int][]acquisition.Packet // of the others
}

func newJoiner(inputs signals.Selection, streams []emg.Stream, patience time.Duration) *joiner {
	j := &joiner{inputs: inputs, patience: patience, held: map[int][]acquisition.Packet{}}
	j.others = slices.DeleteFunc(inputs.Streams(), func(stream int) bool { return stream == inputs.Grid })
	for _, stream := range streams {
		j.clocks = append(j.clocks, emg.Clock{RateHz: stream.RateHz})
	}
	return j
}

// add takes packets of any streams, and returns what can be joined by now: after the last, everything.
func (j *joiner) add(packets []acquisition.Packet, last bool) (joined []acquisition.Packet) {
	for _, p := range packets {
		j.clocks[p.Stream] = p.Clock
		if p.Stream == j.inputs.Grid {
			j.waiting = append(j.waiting, p)
		} else if slices.Contains(j.others, p.Stream) {
			j.held[p.Stream] = append(j.held[p.Stream], p)
		}
	}
	reached, arrived := j.reached()
	for len(j.waiting) > 0 {
		p := j.waiting[0]
		switch {
		case last || p.Block.Span().End <= reached || time.Since(p.Arrived) > j.patience:
			j.waiting = j.waiting[1:]
		case p.Block.First < reached:
			j.waiting[0].Block, j.waiting[0].NewTake = p.Block.Slice(emg.Span{Start: reached, End: math.MaxInt64}), false
			p.Block = p.Block.Slice(emg.Span{End: reached})
		default:
			return joined
		}
		joined = append(joined, j.join(p, arrived))
	}
	j.forget(func(p acquisition.Packet) bool { return time.Since(p.Arrived) > j.patience })
	return joined
}

// reached returns the first sample of the grid that some other stream has yet to reach, and when the last to reach the
// sample before it did so.
func (j *joiner) reached() (sample int64, arrived time.Time) {
	sample = math.MaxInt64
	for _, stream := range j.others {
		held := j.held[stream]
		if len(held) == 0 {
			return 0, arrived
		}
		newest := held[len(held)-1]
		position := j.clocks[j.inputs.Grid].Position(j.clocks[stream].Time(newest.Block.Span().End - 1))
		if next := int64(math.Floor(position+1e-6)) + 1; next < sample {
			sample, arrived = next, newest.Arrived
		}
	}
	return sample, arrived
}

// join gives a packet of the grid's stream the decoder's channels. It arrives once all of them have.
func (j *joiner) join(p acquisition.Packet, othersArrived time.Time) acquisition.Packet {
	span := p.Block.Span()
	p.Block, _ = j.inputs.Join(p.Block, j.clocks, j.read) // reading from memory cannot fail
	if othersArrived.After(p.Arrived) {
		p.Arrived = othersArrived
	}
	j.forget(func(held acquisition.Packet) bool {
		return held.Block.Span().End <= j.inputs.Needs(held.Stream, span, j.clocks).Start
	})
	return p
}

func (j *joiner) read(stream int, span emg.Span) (emg.Block, error) {
	held := j.held[stream]
	if len(held) == 0 {
		return emg.Block{}, nil
	}
	span = span.Intersect(emg.Span{End: held[len(held)-1].Block.Span().End})
	block := emg.MissingBlock(span, held[0].Block.Channels)
	for i := 0; i < len(held) && held[i].Block.First < span.End; i++ {
		block.Paste(held[i].Block)
	}
	return block, nil
}

// forget drops each other stream's oldest packets while they are useless, but for its newest.
func (j *joiner) forget(useless func(acquisition.Packet) bool) {
	for stream, held := range j.held {
		for len(held) > 1 && useless(held[0]) {
			held = held[1:]
		}
		j.held[stream] = held
	}
}
