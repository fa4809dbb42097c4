package emg

import (
	"fmt"
	"slices"
	"testing"
)

func TestTileGivesEachSampleOneTrialAndTheBestLabel(t *testing.T) {
	trial := func(movement string, start int64, layer Layer, onset, offset int64) Trial {
		return Trial{Movement: movement, Outcome: Complete, Span: Span{start, start + 100}, Labels: []Label{
			{LayerCued, PhaseRelax, movement, true, Span{start, start + 40}}, {LayerCued, PhaseHold, movement, true, Span{start + 40, start + 100}},
			{layer, PhaseRelax, movement, true, Span{start, onset}}, {layer, PhaseHold, movement, true, Span{onset, offset}},
		}}
	}
	trials := []Trial{trial("c", 200, LayerDetected, 250, 290), trial("a", 0, LayerDetected, 50, 110), trial("b", 100, LayerEdited, 150, 220), {Outcome: Rejected}}
	trials[2].Span.End = 220
	for layer, want := range map[Layer][]string{
		LayerEdited:   {"{0 100}", "rest{0 50}", "a{50 100}", "{100 220}", "a{100 110}", "rest{110 150}", "b{150 220}", "{220 300}", "rest{220 250}", "c{250 290}"},
		LayerDetected: {"{0 100}", "rest{0 50}", "a{50 100}", "{100 200}", "a{100 110}", "rest{110 140}", "b{140 200}", "{200 300}", "rest{200 250}", "c{250 290}"},
	} {
		var got []string
		for _, tiled := range Tile(trials, layer) {
			got = append(got, fmt.Sprint(tiled.Span))
			for _, l := range tiled.Labels {
				got = append(got, fmt.Sprint(l.Class(), l.Span))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", layer, got, want)
		}
	}
}
