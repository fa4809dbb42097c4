package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// Optimiser moves a parameter against its gradient. It has two buffers of its own, which start at zero,
// and is told which step this is, from 1.
type Optimiser func(values, gradient, first, second []float32, rate float64, step int)

// Adam is Kingma and Ba's method, with their settings.
func Adam() Optimiser {
	const beta1, beta2, epsilon = 0.9, 0.999, 1e-8
	return func(values, gradient, first, second []float32, rate float64, step int) {
		// The moments start at zero; this makes up for it without a pass over them.
		root := math.Sqrt(1 - math.Pow(beta2, float64(step)))
		rate *= root / (1 - math.Pow(beta1, float64(step)))
		kernel.Adam(values, gradient, first, second, float32(rate), beta1, beta2, float32(epsilon*root))
	}
}

// SGD is stochastic gradient descent with momentum.
func SGD(momentum float32) Optimiser {
	return func(values, gradient, velocity, _ []float32, rate float64, _ int) {
		w, v := kernel.Rows{Data: values}, kernel.Rows{Data: velocity}
		kernel.Mix(1, len(values), v, momentum, v, 1, kernel.Rows{Data: gradient})
		kernel.Mix(1, len(values), w, 1, w, -float32(rate), v)
	}
}

// Schedule gives the share of the learning rate to use when a share of the training is done.
type Schedule func(done float64) float64

// Constant keeps the rate.
func Constant(float64) float64 { return 1 }

// Cosine warms up over the first twentieth, then falls to zero along half a cosine.
func Cosine(done float64) float64 { return min(1, 20*done) * (1 + math.Cos(math.Pi*done)) / 2 }
