package replay

import (
	"context"
	"math"
	"slices"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

func TestReplayGivesBackEverySampleAndTake(t *testing.T) {
	stored := emg.MissingBlock(emg.Span{End: 2000}, 1)
	for i := range stored.Values {
		stored.Values[i] = math.Sqrt(float64(i%700 - 5))
	}
	session := Session{
		Streams: []emg.Stream{{Name: "EMG", RateHz: 1000, Channels: []emg.Channel{{Name: "a", Kind: emg.KindEMG, Unit: "mV"}}}},
		Clocks:  []emg.Clock{{Offset: 0.3, RateHz: 1000.2}},
		Lengths: []int64{2000},
		Takes:   []emg.Take{{Span: emg.Span{End: 777}}, {Span: emg.Span{Start: 777, End: 2000}}},
		Read:    func(_ context.Context, _ int, span emg.Span) (emg.Block, error) { return stored.Slice(span), nil },
	}
	if got := sourcetest.Collect(t, Open(session), 100, 2)[0]; !emgtest.Same(got.Values, stored.Values) {
		t.Error("the samples changed")
	}
	var takes []int64
	emgtest.Check(t, Open(session).Run(t.Context(), acquisition.StartTimer(100), func(p acquisition.Packet) {
		if p.NewTake {
			takes = append(takes, p.Block.First)
		}
	}))
	if !slices.Equal(takes, []int64{777}) {
		t.Errorf("new takes at %v, want 777", takes)
	}
}
