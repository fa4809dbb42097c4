package emg

import (
	"math"
	"slices"
	"testing"
)

func TestBlockSlicesAndSelects(t *testing.T) {
	b := Block{10, 2, []float64{1, 2, 3, 4, 5, 6}}
	if got := b.Slice(Span{11, 99}).Select([]int{1}); got.First != 11 || !slices.Equal(got.Values, []float64{4, 6}) {
		t.Errorf("got %+v", got)
	}
	if got := b.Slice(Span{50, 60}); got.Len() != 0 {
		t.Errorf("a span outside the block gave %+v", got)
	}
}

func TestPeaksPassOverMissingValues(t *testing.T) {
	nan := math.NaN()
	fine := NewPeaks(Span{2, 8}, 2, 1)
	fine.Add(Block{2, 1, []float64{nan, 3, -1, 9, nan, nan}})
	coarse := NewPeaks(Span{0, 8}, 4, 1)
	coarse.Merge(fine)
	if !slices.Equal(coarse.Values, []float32{3, 3, -1, 9}) || !math.IsNaN(float64(fine.Values[4])) {
		t.Errorf("fine %v, coarse %v", fine.Values, coarse.Values)
	}
}

func TestActiveSpanLeavesOutRelaxing(t *testing.T) {
	trial := Trial{Span: Span{0, 40}, Labels: []Label{
		{Phase: PhaseRelax, Span: Span{0, 10}}, {Phase: PhaseReach, Span: Span{10, 20}},
		{Phase: PhaseHold, Span: Span{20, 30}}, {Phase: PhaseRelax, Span: Span{30, 40}},
	}}
	if got := trial.Active(); got != (Span{10, 30}) {
		t.Errorf("got %v", got)
	}
}
