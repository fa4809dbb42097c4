package nets

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"sinew/decoding/nn"
)

// Speed is how fast a network runs at its paper's shape.
type Speed struct {
	Network          string  `json:"network"`
	Input            []int   `json:"input"` // windows, channels, samples
	Parameters       int     `json:"parameters"`
	TrainWindowsPerS float64 `json:"train_windows_per_s"`
	InferMS          float64 `json:"infer_ms"`
	Kernels          string  `json:"kernels"`
}

// Measure times a step of Adam on 128 random windows with two threads, and a prediction with one. Both are medians.
func (a Architecture) Measure(ctx context.Context) (Speed, error) {
	const batch, threads = 128, 2
	network, err := a.New(a.Input, a.Outputs, false, 1)
	if err != nil {
		return Speed{}, err
	}
	examples := noise(network, batch)
	stepper, outputs := nn.NewStepper(network, nn.Adam(), threads, 1), make([]float64, a.Outputs)
	return Speed{
		Network: a.Name, Input: []int{1, a.Input.Channels, a.Input.Steps}, Parameters: network.Parameters(), Kernels: nn.InstructionSet(),
		TrainWindowsPerS: batch / median(ctx, 15, func() { stepper.Step(examples, 1e-3) }).Seconds(),
		InferMS:          median(ctx, 500, func() { network.Predict(outputs, examples[0].Window) }).Seconds() * 1000,
	}, ctx.Err()
}

// TrainingSeconds times this machine at learning one window of that shape, in batches of that size.
func (a Architecture) TrainingSeconds(ctx context.Context, in nn.Shape, outputs, batch int) (float64, error) {
	network, err := a.New(in, outputs, false, 1)
	if err != nil {
		return 0, err
	}
	// Larger batches cost much the same a window, and would keep the asker waiting.
	examples := noise(network, min(batch, 16))
	stepper := nn.NewStepper(network, nn.Adam(), nn.Threads(len(examples)), 1)
	return median(ctx, 1, func() { stepper.Step(examples, 1e-3) }).Seconds() / float64(len(examples)), ctx.Err()
}

func noise(network *nn.Network, windows int) []nn.Example {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.NormFloat64()
		}
		return values
	}
	examples := make([]nn.Example, windows)
	for i := range examples {
		examples[i] = nn.Example{Window: draw(network.Input.Steps * network.Input.Channels), Targets: draw(network.Outputs)}
	}
	return examples
}

func median(ctx context.Context, repeats int, run func()) time.Duration {
	run()
	times := make([]time.Duration, repeats)
	for i := 0; i < repeats && ctx.Err() == nil; i++ {
		start := time.Now()
		run()
		times[i] = time.Since(start)
	}
	slices.Sort(times)
	return times[repeats/2]
}
