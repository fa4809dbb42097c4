package classic

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
)

// Ensemble blends exact kernel ridge regression with a model that errs differently: LDA for movements, which holds up
// away from the training windows, and extremely randomised trees for angles, which find the plateaus.
type Ensemble struct {
	Centres *centres `json:"centres"`
	Kernels []kernel `json:"kernels"`

	Linear *LDA `json:"linear,omitempty"`

	Trees *Forest   `json:"trees,omitempty"`
	Means []float64 `json:"means,omitempty"`
	Low   []float64 `json:"low,omitempty"` // the angles' range in training, which the kernels are held to
	High  []float64 `json:"high,omitempty"`
}

type kernel struct {
	Gamma   float64     `json:"gamma"`
	Weights [][]float32 `json:"weights"` // by output, then centre
}

const maxEnsembleCentres = 2200

// Predict returns the classes' probabilities or the joints' angles.
func (e *Ensemble) Predict(x []float64) []float64 {
	distances := e.Centres.distances(single(x)).Data
	if e.Linear != nil {
		// LDA is far too sure of itself, and the kernel's outputs lie between 0 and 1.
		const ofLinear, ofKernel = 0.12, 10
		scores := e.Linear.Linear.Predict(x)
		floats.Scale(ofLinear, scores)
		floats.AddScaled(scores, ofKernel, e.Kernels[0].predict(distances))
		return softmax(scores)
	}
	angles := e.Trees.Predict(x)
	for _, k := range e.Kernels {
		for j, angle := range k.predict(distances) {
			angles[j] += max(e.Low[j], min(e.High[j], angle+e.Means[j]))
		}
	}
	floats.Scale(1/float64(1+len(e.Kernels)), angles)
	return angles
}

func (k kernel) predict(distances []float32) []float64 {
	likenesses, outputs := gaussian(make([]float32, len(distances)), distances, k.Gamma), make([]float64, len(k.Weights))
	for j, weights := range k.Weights {
		outputs[j] = float64(dot(weights, likenesses))
	}
	return outputs
}

func fitKernel(distances nn.Matrix, answers [][]float64, means []float64, gamma, penalty float64) kernel {
	k, likenesses := kernel{gamma, make([][]float32, len(means))}, nn.NewMatrix(distances.Rows, distances.Rows)
	for i, answer := range answers {
		gaussian(likenesses.Row(i), distances.Row(i)[:i+1], gamma)
		for j, v := range answer {
			k.Weights[j] = append(k.Weights[j], float32(v-means[j]))
		}
	}
	solveLarge(likenesses, float32(penalty), k.Weights)
	return k
}

// FitEnsemble learns angles if there are no classes. Cost divides the kernels' usual penalties, and gamma multiplies
// their usual sharpness.
func FitEnsemble(ctx context.Context, examples []learn.Example, classes int, cost, gamma float64, seed uint64) (*Ensemble, error) {
	kept := learn.Thin(examples, maxEnsembleCentres)
	e, answers := &Ensemble{Centres: newCentres(matrixOf(kept))}, targets(kept, classes)
	distances := e.Centres.distances(e.Centres.points)
	if classes > 0 {
		members := []func(){
			func() {
				e.Kernels = []kernel{fitKernel(distances, answers, make([]float64, classes), 0.5*gamma, 0.1/cost)}
			},
			func() { e.Linear = trimmedLDA(examples, classes) },
		}
		return e, learn.Each(ctx, len(members), func(i int) error {
			members[i]()
			return nil
		})
	}
	for j := range answers[0] {
		angles := make([]float64, len(answers))
		for i, answer := range answers {
			angles[i] = answer[j]
		}
		e.Means, e.Low, e.High = append(e.Means, floats.Sum(angles)/float64(len(angles))), append(e.Low, slices.Min(angles)), append(e.High, slices.Max(angles))
	}
	settings := []kernelSetting{{0.1, 1e-4}, {0.5, 5e-4}}
	e.Kernels = make([]kernel, len(settings))
	err := learn.Each(ctx, len(settings), func(i int) error {
		e.Kernels[i] = fitKernel(distances, answers, e.Means, settings[i].gamma*gamma, settings[i].penalty*float64(len(kept))/cost)
		return nil
	})
	if err == nil {
		// Long sessions get larger leaves, which bounds the model's file.
		kept = learn.Thin(examples, maxExamples)
		e.Trees, err = FitForest(ctx, kept, 0, Growth{Trees: 32, Leaf: 1 + len(kept)/1000, Features: min(40, (len(kept[0].X)+2)/3), Random: true, Seed: seed})
	}
	return e, err
}

// trimmedLDA fits a second time without the windows that it got wrong. Most of those are labelled with a movement
// that had not yet begun. A class that would lose half its windows keeps them all.
func trimmedLDA(examples []learn.Example, classes int) *LDA {
	const shrinkage = 0.2
	first := FitShrunkLDA(examples, classes, shrinkage)
	var kept []learn.Example
	for _, members := range byClass(examples, classes) {
		right := slices.DeleteFunc(slices.Clone(members), func(e learn.Example) bool { return floats.MaxIdx(first.Linear.Predict(e.X)) != e.Class })
		if 2*len(right) > len(members) {
			members = right
		}
		kept = append(kept, members...)
	}
	return FitShrunkLDA(kept, classes, shrinkage)
}
