package classic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sinew/decoding/learn"
)

// Exact kernel ridge costs the cube of the windows. Neighbouring windows overlap, so little is lost by
// thinning them, most of all for tuning, and by centring the kernels on only some of them.
const (
	maxTuningExamples = 500
	maxExamples       = 4000
	maxCentres        = 800
)

// KernelRidge is ridge regression on Gaussian kernels centred on training windows.
type KernelRidge struct {
	Centres [][]float64 `json:"centres"`
	Gamma   float64     `json:"gamma"`
	Output  Linear      `json:"output"`
}

// Predict returns the joints' angles.
func (k *KernelRidge) Predict(x []float64) []float64 { return k.Output.Predict(k.kernels(x)) }

func (k *KernelRidge) kernels(x []float64) []float64 {
	values := make([]float64, len(k.Centres))
	for i, centre := range k.Centres {
		squared := 0.0
		for j, c := range centre {
			squared += (c - x[j]) * (c - x[j])
		}
		values[i] = math.Exp(-k.Gamma * squared)
	}
	return values
}

// kernelSetting has gamma in units of 1/features, and the penalty per example.
type kernelSetting struct{ gamma, penalty float64 }

// FitKernelRidge fits kernel ridge regression, with the width and penalty that cross-validate best.
func FitKernelRidge(ctx context.Context, examples []learn.Example) (*KernelRidge, error) {
	var settings []kernelSetting
	for _, gamma := range []float64{0.3, 0.03, 0.1, 1} {
		for _, penalty := range []float64{5e-4, 5e-5, 5e-3} {
			settings = append(settings, kernelSetting{gamma, penalty})
		}
	}
	best, err := tune(ctx, learn.Thin(examples, maxTuningExamples), settings, kernelRidge)
	if err != nil {
		return nil, err
	}
	return kernelRidge(learn.Thin(examples, maxExamples), best)
}

func kernelRidge(examples []learn.Example, setting kernelSetting) (*KernelRidge, error) {
	k := &KernelRidge{Gamma: setting.gamma / float64(len(examples[0].X))}
	centres := learn.Thin(examples, maxCentres)
	for _, e := range centres {
		k.Centres = append(k.Centres, e.X)
	}
	kernels := func(e learn.Example) []float64 { return k.kernels(e.X) }
	between := mat.NewSymDense(len(centres), stack(centres, kernels).RawMatrix().Data)
	y := stack(examples, angles)
	k.Output.Biases = centre(y)
	penalty := setting.penalty * float64(len(examples))

	var err error
	if len(centres) == len(examples) {
		k.Output.Weights, err = solve(between, penalty, y)
		return k, err
	}
	// Subset of regressors: (KᵀK + penalty·between) w = Kᵀy, with K the examples' kernels.
	design := stack(examples, kernels)
	var normal, right mat.Dense
	normal.Mul(design.T(), design)
	right.Mul(design.T(), y)
	floats.AddScaled(normal.RawMatrix().Data, penalty, between.RawSymmetric().Data)
	k.Output.Weights, err = solve(mat.NewSymDense(len(centres), normal.RawMatrix().Data), 1e-9*normal.Trace()/float64(len(centres)), &right)
	return k, err
}
