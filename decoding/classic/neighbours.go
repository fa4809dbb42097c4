package classic

import (
	"slices"

	"sinew/decoding/learn"
)

// maxRemembered keeps a decision within a few milliseconds.
const maxRemembered = 20_000

// Neighbours lets the K nearest training windows vote.
type Neighbours struct {
	K       int      `json:"k"`
	Classes int      `json:"classes"`
	Windows *centres `json:"windows"`
	Labels  []int    `json:"labels"`
}

// FitNeighbours remembers the examples.
func FitNeighbours(examples []learn.Example, classes, k int) *Neighbours {
	examples = learn.Thin(examples, maxRemembered)
	n := &Neighbours{K: min(k, len(examples)), Classes: classes, Windows: newCentres(matrixOf(examples))}
	for _, e := range examples {
		n.Labels = append(n.Labels, e.Class)
	}
	return n
}

// Predict returns each class's share of the votes.
func (n *Neighbours) Predict(x []float64) []float64 {
	distances := n.Windows.distances(single(x)).Data
	nearest := make([]int, 0, n.K+1)
	for i, distance := range distances {
		at := len(nearest)
		for at > 0 && distance < distances[nearest[at-1]] {
			at--
		}
		if at < n.K {
			nearest = slices.Insert(nearest, at, i)[:min(n.K, len(nearest)+1)]
		}
	}
	votes := make([]float64, n.Classes)
	for _, i := range nearest {
		votes[n.Labels[i]] += 1 / float64(n.K)
	}
	return votes
}
