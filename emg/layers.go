package emg

import (
	"cmp"
	"slices"
)

// Layer says where a label came from.
type Layer string

// The layers, from the least trusted to the most.
const (
	LayerCued     Layer = "cued"     // from the cues, or an imported file's name or label column
	LayerDetected Layer = "detected" // from the signals
	LayerEdited   Layer = "edited"   // from a person
)

func (l Layer) rank() int { return slices.Index([]Layer{LayerCued, LayerDetected, LayerEdited}, l) }

// Valid reports whether the layer is one of the three.
func (l Layer) Valid() bool { return l.rank() >= 0 }

// In returns the trial with the labels of one layer only: the most trusted that it has, up to the one given.
// A trial that has none of those keeps its least trusted.
func (t Trial) In(limit Layer) Trial {
	var layers []Layer
	for _, l := range t.Labels {
		layers = append(layers, l.Layer)
	}
	if len(layers) == 0 {
		return t
	}
	slices.SortFunc(layers, func(a, b Layer) int { return a.rank() - b.rank() })
	chosen := layers[0]
	for _, layer := range layers {
		if layer.rank() <= limit.rank() {
			chosen = layer
		}
	}
	t.Labels = slices.DeleteFunc(slices.Clone(t.Labels), func(l Label) bool { return l.Layer != chosen })
	return t
}

// Best returns the trial with its edited labels, else its detected, else its cued.
func (t Trial) Best() Trial { return t.In(LayerEdited) }

// Layer returns the layer of a trial that has labels of only one.
func (t Trial) Layer() Layer {
	if len(t.Labels) == 0 {
		return LayerCued
	}
	return t.Labels[0].Layer
}

// Tile returns the complete trials as training needs them: in order, not overlapping, and each holding whichever
// labels lie on it. A movement often runs on into the next trial, and those samples must not be learnt as rest.
func Tile(all []Trial, limit Layer) []Trial {
	var trials []Trial
	for _, t := range all {
		if t.Outcome == Complete {
			trials = append(trials, t.In(limit))
		}
	}
	slices.SortStableFunc(trials, func(a, b Trial) int { return cmp.Compare(a.Active().Start, b.Active().Start) })
	tiled := slices.Clone(trials)
	for i := 1; i < len(trials); i++ {
		earlier, later := &tiled[i-1], &tiled[i]
		border := max(later.Span.Start, earlier.Span.Start)
		if earlier.Layer() == LayerEdited {
			border = max(border, min(earlier.Active().End, later.Active().Start))
		}
		earlier.Span.End, later.Span = min(earlier.Span.End, border), Span{border, max(border, later.Span.End)}
	}
	for i := range tiled {
		var nearby []Label
		for _, t := range trials[max(0, i-1):min(len(trials), i+2)] {
			nearby = append(nearby, t.Labels...)
		}
		tiled[i].Labels = flatten(nearby, tiled[i].Span)
	}
	return tiled
}

// flatten cuts labels to a span and to each other. A movement wins over relaxing, then the more trusted layer, then the later.
func flatten(labels []Label, span Span) (flat []Label) {
	edges := []int64{span.Start, span.End}
	for _, l := range labels {
		inside := l.Span.Intersect(span)
		edges = append(edges, min(inside.Start, span.End), min(inside.End, span.End))
	}
	slices.Sort(edges)
	edges = slices.Compact(edges)
	weight := func(l Label) int {
		if l.Phase == PhaseRelax {
			return -1
		}
		return l.Layer.rank()
	}
	previous := -1
	for i := 1; i < len(edges); i++ {
		piece, winner := Span{edges[i-1], edges[i]}, -1
		for j, l := range labels {
			if l.Span.Contains(piece) && (winner < 0 || weight(l) >= weight(labels[winner])) {
				winner = j
			}
		}
		if winner >= 0 && winner == previous {
			flat[len(flat)-1].Span.End = piece.End
		} else if winner >= 0 {
			flat = append(flat, labels[winner])
			flat[len(flat)-1].Span = piece
		}
		previous = winner
	}
	return flat
}
