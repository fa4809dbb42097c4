package copies

import "sinew/emg"

// Samples that this many matches cover on both sides start no more, or a loop would match at every turn.
const mostCovers = 12

// cover counts the matches on each word of each channel.
type cover struct {
	words  int64
	counts map[int][]uint8
}

func newCover(f *Fingerprint) cover {
	return cover{words: f.length/wordBits + 1, counts: map[int][]uint8{}}
}

func (c cover) add(channel int, span emg.Span) {
	if c.counts[channel] == nil {
		c.counts[channel] = make([]uint8, c.words)
	}
	words := c.counts[channel][span.Start/wordBits : span.End/wordBits+1]
	for i := range words {
		words[i] = min(words[i]+1, mostCovers)
	}
}

func (c cover) full(p place) bool {
	words := c.counts[p.channel]
	return words != nil && words[p.sample/wordBits] == mostCovers
}
