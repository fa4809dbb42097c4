package noraxon

import (
	"encoding/json"
	"slices"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
)

func FuzzAnswers(f *testing.F) {
	f.Add([]byte(headers), []byte(`{"channels": [{"index": 7, "samples": [1, null]}, {"index": 3, "samples": [2]},
		{"index": 1, "samples": [0.5, 0, 0, 9, 9, 9, 1]}]}`))
	f.Add([]byte(`{"headers": [{"name": "a 2"}, {"name": "a"}, {"name": "a"}]}`), []byte(`{}`))
	f.Fuzz(func(t *testing.T, headers, samples []byte) {
		l, err := readHeaders(headers)
		if err != nil {
			return
		}
		for _, stream := range l.streams {
			sourcetest.CheckChannels(t, stream)
		}
		var reply samplesReply
		if json.Unmarshal(samples, &reply) != nil {
			return
		}
		next := make([]int64, len(l.streams))
		check := func(p acquisition.Packet) {
			sourcetest.CheckBlock(t, l.streams[p.Stream], p.Block)
			if p.Block.First != next[p.Stream] {
				t.Errorf("sample %d came in place of %d", p.Block.First, next[p.Stream])
			}
			next[p.Stream] = p.Block.Span().End
			checkRotations(t, l, p)
		}
		// The second answer meets what the first left over.
		if l.take(reply, 0, check) == nil {
			_ = l.take(reply, 0, check)
		}
	})
}

func checkRotations(t *testing.T, l *layout, p acquisition.Packet) {
	for row := range slices.Chunk(p.Block.Values, p.Block.Channels) {
		for _, s := range l.signals {
			if s.stream != p.Stream {
				continue
			}
			if s.isRotation() {
				sourcetest.CheckEuler(t, row[:s.width])
			}
			row = row[s.width:]
		}
	}
}
