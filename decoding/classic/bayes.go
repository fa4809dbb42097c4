package classic

import (
	"math"

	"sinew/decoding/learn"
)

// Bayes is naive Bayes: within a class, each feature is normal and independent of the others.
type Bayes struct {
	Means      [][]float64 `json:"means"`
	Precisions [][]float64 `json:"precisions"`
	Biases     []float64   `json:"biases"`
}

// FitBayes has the classes' shares of the examples as priors.
func FitBayes(examples []learn.Example, classes int) *Bayes {
	const leastVariance = 1e-9
	b := &Bayes{make([][]float64, classes), make([][]float64, classes), make([]float64, classes)}
	for class, members := range byClass(examples, classes) {
		if b.Biases[class] = logPrior(members, examples); len(members) == 0 {
			continue
		}
		x := stack(members, inputs)
		b.Means[class] = centre(x)
		for i := range b.Means[class] {
			variance := leastVariance
			for row := range members {
				variance += x.At(row, i) * x.At(row, i) / float64(len(members))
			}
			b.Precisions[class] = append(b.Precisions[class], 1/variance)
			b.Biases[class] -= math.Log(variance) / 2
		}
	}
	return b
}

// Predict returns each class's posterior probability.
func (b *Bayes) Predict(x []float64) []float64 {
	scores := append([]float64(nil), b.Biases...)
	for class, means := range b.Means {
		for i, mean := range means {
			scores[class] -= (x[i] - mean) * (x[i] - mean) * b.Precisions[class][i] / 2
		}
	}
	return softmax(scores)
}
