package nn

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
)

func randomExamples(n int, in Shape, outputs int) []Example {
	random := rand.New(rand.NewPCG(7, 7))
	noise := func(n int) (values []float64) {
		for range n {
			values = append(values, float64(float32(random.NormFloat64())))
		}
		return values
	}
	var examples []Example
	for range n {
		examples = append(examples, Example{noise(in.size()), random.IntN(outputs), noise(outputs)})
	}
	return examples
}

// gradients returns each parameter's gradient, summed over the threads.
func gradients(s *Stepper) (all [][]float32) {
	for i, w := range s.replicas[0].weights {
		sum := slices.Clone(w.gradient)
		for _, other := range s.replicas[1:] {
			for j, g := range other.weights[i].gradient {
				sum[j] += g
			}
		}
		all = append(all, sum)
	}
	return all
}

// Each layer stands between two others with weights, so the gradient of its input is checked with that of its own.
func TestGradientsMatchFiniteDifferences(t *testing.T) {
	image := Image{3, 2}
	imagePool, _ := image.MaxPool(Image{2, 2})
	for name, layer := range map[string]Layer{
		"dense": Dense(19), "conv": Conv(19, 5), "even conv": Conv(3, 4), "conv longer than its input": Conv(16, 21),
		"batch norm": BatchNorm(1e-3), "ReLU": ReLU(), "dropout": Dropout(0.3), "average pool": AveragePool(3), "max pool": MaxPool(3),
		"LSTM": LSTM(18), "attention": Attention(), "serialise": Serialise(), "last step": LastStep(),
		"rectify": Rectify(), "ELU": ELU(), "GELU": GELU(), "layer norm": LayerNorm(), "positions": Positions(), "mean": Mean(), "ECA": ECA(),
		"multi-head": Sequence(Dense(18), MultiHead(3)), "causal conv": CausalConv(5, 3, 2), "depthwise": Sequence(Dense(18), Depthwise(5, 2)),
		"long depthwise": Depthwise(21, 1), "channel attention": ChannelAttention(Dense(3), Dense(17)), "residual": Residual(Dense(17), ELU()),
		"sum": Sum(Conv(4, 3), Conv(4, 5)), "concat": Concat(Dense(3), Conv(18, 3)), "shared": Sequence(Dense(18), Shared(3, LSTM(4))),
		"image conv": Sequence(Dense(18), image.Conv(5)), "image pool": Sequence(Dense(12), imagePool), "ConvLSTM": Sequence(Dense(18), image.LSTM(5)),
	} {
		for _, classifier := range []bool{false, true} {
			in := Shape{7, 3}
			n, err := New(Sequence(Dense(17), layer, Flatten(), Dense(4)), in, classifier, 1)
			emgtest.Check(t, err)
			s, examples := NewStepper(n, nil, 2, 1), randomExamples(5, in, 4)
			loss := func() float64 {
				n.pack(true)
				for i, r := range s.replicas {
					r.random = rand.New(rand.NewPCG(1, uint64(i)))
				}
				return s.run(examples, true)
			}
			loss()
			for i, gradient := range gradients(s) {
				// The direction is the gradient's, where float32 can show the loss change, plus as much again at random.
				const step = 1e-3
				values, norm := slices.Clone(n.parameters[i].values), math.Sqrt(float64(dot(gradient, gradient)))
				direction, random := make([]float32, len(gradient)), rand.New(rand.NewPCG(3, 3))
				for j, g := range gradient {
					direction[j] = g/float32(max(norm, 1e-6)) + float32(random.NormFloat64()/math.Sqrt(float64(len(gradient))))
				}
				lossAt := func(distance float32) float64 {
					addScaled(n.parameters[i].values[:len(direction)], distance, direction)
					defer copy(n.parameters[i].values, values)
					return loss()
				}
				slope, want := (lossAt(step)-lossAt(-step))/(2*step), float64(dot(gradient, direction))
				if math.Abs(slope-want) > 0.01*norm+2e-4 {
					t.Errorf("%s, parameter %d: the gradient gives a slope of %g, finite differences %g", name, i, want, slope)
				}
			}
		}
	}
}

func TestPredictionMakesNoGarbageAndAgreesWithBatches(t *testing.T) {
	in := Shape{20, 3}
	n, err := New(Sequence(Conv(20, 5), BatchNorm(1e-3), ReLU(), MaxPool(2), AveragePool(2), Dropout(0.5), LSTM(16), Attention(), Flatten(), Dense(3)), in, true, 1)
	emgtest.Check(t, err)
	examples, outputs, mean := randomExamples(6, in, 3), make([]float64, 3), 0.0
	for _, e := range examples {
		n.Predict(outputs, e.Window)
		mean -= math.Log(outputs[e.Class]) / 6
	}
	if batched := NewStepper(n, nil, 2, 1).run(examples, false); math.Abs(batched-mean) > 1e-5 {
		t.Errorf("loss %g one by one, %g in a batch", mean, batched)
	}
	if allocations := testing.AllocsPerRun(20, func() { n.Predict(outputs, examples[0].Window) }); allocations > 0 {
		t.Errorf("%g allocations a window", allocations)
	}
}

func train(ctx context.Context, t *testing.T, plan Plan, examples, heldOut []Example) (*Network, []Epoch, error) {
	t.Helper()
	n, err := New(Sequence(Conv(16, 3), BatchNorm(1e-3), ReLU(), Dropout(0.1), Flatten(), Dense(2)), Shape{8, 2}, false, plan.Seed)
	emgtest.Check(t, err)
	var curve []Epoch
	plan.Batch, plan.Schedule, plan.Progress = 16, Constant, func(_ float64, finished *Epoch) {
		if finished != nil {
			curve = append(curve, *finished)
		}
	}
	return n, curve, Train(ctx, n, plan, examples, heldOut)
}

func TestTraining(t *testing.T) {
	noise := randomExamples(96, Shape{8, 2}, 2)
	learnable := slices.Clone(noise)
	for i, e := range learnable {
		learnable[i].Targets = []float64{e.Window[3], math.Abs(e.Window[8])}
	}
	plan := Plan{Epochs: 60, Rate: 0.01, Optimiser: Adam(), Seed: 1}
	first, curve, err := train(t.Context(), t, plan, learnable[:80], learnable[80:])
	if last := curve[len(curve)-1]; err != nil || last.Training > 0.15 || last.HeldOut != nil || curve[0].HeldOut == nil {
		t.Errorf("it did not learn: %+v, %v", last, err)
	}
	again, _, _ := train(t.Context(), t, plan, learnable[:80], learnable[80:])
	if !bytes.Equal(first.Weights(), again.Weights()) {
		t.Error("one seed gave two results")
	}
	if _, curve, err := train(t.Context(), t, plan, noise[:80], noise[80:]); err != nil || len(curve) > 50 {
		t.Errorf("on noise it ran %d epochs of 60: %v", len(curve), err)
	}
	_, _, err = train(t.Context(), t, Plan{Epochs: 5, Rate: 10, Optimiser: SGD(0.8)}, learnable, nil)
	emgtest.Refused(t, err, emg.ErrInvalid, "diverged", "lower the learning rate")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = train(ctx, t, plan, learnable, nil)
	emgtest.Refused(t, err, context.Canceled)
}

func TestOneThreadsPanicDoesNotStrandTheOthers(t *testing.T) {
	defer func() {
		if fault := recover(); fmt.Sprint(fault) != "a thread of the network failed unexpectedly: fault" {
			t.Errorf("recovered %v", fault)
		}
	}()
	team := newTeam(3)
	team.run(func(member int) {
		if member == 1 {
			panic("fault")
		}
		team.sum(member, []float64{1})
	})
}
