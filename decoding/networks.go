package decoding

import (
	"context"
	"fmt"

	"sinew/analysis/dsp"
	"sinew/analysis/features"
	"sinew/decoding/learn"
	"sinew/decoding/nets"
	"sinew/decoding/nn"
	"sinew/emg"
)

func networkLearners() []Learner {
	angles, movements := []Target{Kinematics, Movement}, []Target{Movement, Kinematics}
	return []Learner{
		network("akfs", "attention-cnn with a Kalman smoother: steady angles from raw EMG, a little later.", angles, akfsRecipe("kalman")),
		network("attention-cnn", "Convolutions, two LSTMs and self-attention on raw EMG. Made for angles.", angles, akfsRecipe("")),
		network("cnn-lstm", "attention-cnn without the attention: a baseline.", angles, akfsRecipe("")),
		network("cnn", "Only the convolutions of attention-cnn: the fastest network.", angles, akfsRecipe("")),
		network("cnn-rnn", "Convolutions and LSTMs on 64 ms of raw EMG: gestures with little delay, given much data.", movements, cnnRNNRecipe),
		network("cnn-1d", "Only the convolutions of cnn-rnn: a baseline.", movements, cnnRNNRecipe),
		network("lstm", "Only the LSTMs of cnn-rnn: a baseline, and slow.", movements, cnnRNNRecipe),
	}
}

func akfsRecipe(angleSmoothing string) func(Target, float64) Recipe {
	return func(target Target, rateHz float64) Recipe {
		r := Recipe{Epochs: 20, Batch: 32}
		if low, high, ok := dsp.EMGBand(rateHz); rateHz > 1100 {
			r.Filter = "bandpass:20-500:7"
		} else if ok {
			r.Filter = fmt.Sprintf("bandpass:%g-%g:7", low, high)
		}
		if target == Kinematics {
			r.Smooth = angleSmoothing
		}
		return r
	}
}

func cnnRNNRecipe(Target, float64) Recipe {
	return Recipe{WindowMS: 64, StepMS: 64, Epochs: 30, Batch: 128}
}

const (
	maxEpochs = 10_000
	maxBatch  = 4096
)

var optimisers = map[string]nn.Optimiser{"adam": nn.Adam(), "sgd": nn.SGD(0.8)}

func network(name, description string, targets []Target, defaults func(Target, float64) Recipe) Learner {
	architecture, missing := nets.Find(name)
	return Learner{
		Name: name, Description: description, Targets: targets, Network: true,
		defaults: func(target Target, rateHz float64) Recipe {
			return defaults(target, rateHz).or(Recipe{Features: features.Raw, Lags: none, Optimiser: "adam", LearningRate: 1e-3})
		},
		check: func(r Recipe, front *frontEnd) error {
			switch {
			case r.Features != features.Raw || front.lookBack() > 0:
				return emg.Invalidf("%s learns from the raw window, so it takes neither features nor lags", name)
			case front.window < architecture.Minimum:
				return emg.Invalidf("a window of %g ms is %d samples, too short for %s, which needs %d; use a longer window", r.WindowMS, front.window, name, architecture.Minimum)
			case optimisers[r.Optimiser] == nil:
				return emg.Invalidf("the optimiser is adam or sgd, not %q", r.Optimiser)
			case r.Epochs > maxEpochs || r.Batch < 2 || r.Batch > maxBatch || !(r.LearningRate > 0):
				return emg.Invalidf("a network takes up to %d epochs, batches of 2 to %d, and a learning rate above zero", maxEpochs, maxBatch)
			}
			return missing
		},
		fit: func(ctx context.Context, t task) (learn.Predictor, error) {
			start, _ := t.start.(*nets.Predictor)
			r := t.recipe
			return architecture.Fit(ctx, nets.Task{Examples: t.examples, Channels: t.channels, Classes: t.classes, Start: start, Plan: nn.Plan{
				Epochs: r.Epochs, Batch: r.Batch, Rate: r.LearningRate, Optimiser: optimisers[r.Optimiser], Schedule: nn.Cosine, Seed: r.Seed, Progress: t.progress,
			}})
		},
		empty: func() learn.Predictor { return new(nets.Predictor) },
	}
}
