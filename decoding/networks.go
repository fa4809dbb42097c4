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
	mcsnet := network("mcsnet", "An LSTM a muscle, shared by left and right: the next movement from the posture that prepares it.", movements[:1], mcsRecipe)
	convLSTM := network("convlstm", "Spectrogram images, with denoising and a rest gate: action primitives, to be carried on to composite actions.", movements[:1], convLSTMRecipe)
	mcsnet.explains, convLSTM.Transfers, convLSTM.Settings = true, true, append(convLSTM.Settings, "layers")
	return []Learner{
		network("akfs", "attention-cnn with a Kalman smoother: steady angles from raw EMG, a little later.", angles, akfsRecipe("kalman")),
		network("attention-cnn", "Convolutions, two LSTMs and self-attention on raw EMG. Made for angles.", angles, akfsRecipe("")),
		network("cnn-lstm", "attention-cnn without the attention: a baseline.", angles, akfsRecipe("")),
		network("cnn", "Only the convolutions of attention-cnn: the fastest network.", angles, akfsRecipe("")),
		network("cnn-rnn", "Convolutions and LSTMs on 64 ms of raw EMG: gestures with little delay, given much data.", movements, cnnRNNRecipe),
		network("cnn-1d", "Only the convolutions of cnn-rnn: a baseline.", movements, cnnRNNRecipe),
		network("lstm", "Only LSTMs: the baseline of cnn-rnn for movements, and of smapen for angles. Slow.", movements, lstmRecipe),
		network("smapen", "A patch transformer on sliding features, smoothed: many joints over many movements, given much data.", angles[:1], smapenRecipe("mean:4,exponential:0.3")),
		network("mapen", "smapen without its smoother: sooner, and less steady.", angles[:1], smapenRecipe("")),
		network("sapen", "mapen with one length of convolution for three: an ablation.", angles[:1], smapenRecipe("")),
		network("maen", "mapen without patches: an ablation, and slow.", angles[:1], smapenRecipe("")),
		network("pen", "mapen without convolutions: an ablation, and fast.", angles[:1], smapenRecipe("")),
		network("tcn", "Dilated causal convolutions on smapen's features: its baseline.", angles[:1], smapenRecipe("")),
		mcsnet,
		network("mcs-cnn", "Two convolutions on mcsnet's window: its fast baseline.", movements[:1], mcsRecipe),
		network("mcs-cnn-lstm", "Three convolutions and two LSTMs on mcsnet's window: its other baseline.", movements[:1], mcsRecipe),
		convLSTM,
	}
}

func akfsRecipe(angleSmoothing string) func(Recipe, float64) Recipe {
	return func(asked Recipe, rateHz float64) Recipe {
		r := Recipe{Epochs: 20, Batch: 32}
		if low, high, ok := dsp.EMGBand(rateHz); rateHz > 1100 {
			r.Filter = "bandpass:20-500:7"
		} else if ok {
			r.Filter = fmt.Sprintf("bandpass:%g-%g:7", low, high)
		}
		if asked.Target == Kinematics {
			r.Smooth = angleSmoothing
		}
		return r
	}
}

func cnnRNNRecipe(Recipe, float64) Recipe {
	return Recipe{WindowMS: 64, StepMS: 64, Epochs: 30, Batch: 128}
}

func smapenRecipe(smoothing string) func(Recipe, float64) Recipe {
	return always(Recipe{Features: features.Series, WindowMS: 200, Epochs: 40, Batch: 64, Smooth: smoothing})
}

func lstmRecipe(asked Recipe, rateHz float64) Recipe {
	if asked.Features == features.Series || asked.Features == "" && asked.Target == Kinematics {
		return smapenRecipe("")(asked, rateHz)
	}
	return cnnRNNRecipe(asked, rateHz)
}

// aThird is the step of both the mcsnet and the convlstm paper: a third of 200 ms.
const aThird = 66.7

func mcsRecipe(_ Recipe, rateHz float64) Recipe {
	r := Recipe{WindowMS: 800, StepMS: aThird, Epochs: 20, Batch: 32}
	if _, high, ok := dsp.EMGBand(rateHz); ok {
		r.Filter = fmt.Sprintf("notch:50,bandpass:10-%g", high)
	}
	return r
}

func convLSTMRecipe(Recipe, float64) Recipe {
	return Recipe{Features: features.STFT, WindowMS: 200, StepMS: aThird, Denoise: "baseline,wavelet", Gate: restGate, Layers: 2, Epochs: 10, Batch: 32}
}

const (
	maxEpochs = 10_000
	maxBatch  = 4096
)

var optimisers = map[string]nn.Optimiser{"adam": nn.Adam(), "sgd": nn.SGD(0.8)}

// maxMCSChannels keeps mcsnet, which has up to 720,000 weights a channel, within memory and its time for a decision.
const maxMCSChannels = 16

func checkSteps(r Recipe) error {
	if r.Epochs > maxEpochs || r.Batch < 2 || r.Batch > maxBatch || !(r.LearningRate > 0) {
		return emg.Invalidf("a network takes up to %d epochs, batches of 2 to %d, and a learning rate above zero", maxEpochs, maxBatch)
	}
	return nil
}

// architectureOf returns the network that a task asks for, and the values in each step of its input.
func architectureOf(t task) (_ nets.Architecture, channels int, err error) {
	name := t.recipe.Model
	if name == "lstm" && t.recipe.Features == features.Series {
		name = "smapen-lstm"
	}
	a, err := nets.Find(name)
	if err != nil {
		return a, 0, err
	}
	if a.Options = (nets.Options{Layers: t.recipe.Layers}); name == "mcsnet" {
		a.Sides = nets.Sides(t.muscles)
	}
	set, err := features.Find(a.Features)
	return a, set.PerChannel * len(t.muscles), err
}

func checkNetwork(r Recipe, front *frontEnd) error {
	a, _, err := architectureOf(task{recipe: r})
	switch {
	case err != nil:
		return err
	case r.Features != a.Features || front.lookBack() > 0:
		return emg.Invalidf("%s learns from the %s window, so it takes neither features nor lags", r.Model, a.Features)
	case front.window < a.Minimum:
		return emg.Invalidf("a window of %g ms is %d samples, too short for %s, which needs %d; use a longer window", r.WindowMS, front.window, r.Model, a.Minimum)
	case optimisers[r.Optimiser] == nil:
		return emg.Invalidf("the optimiser is adam or sgd, not %q", r.Optimiser)
	case r.Model == "mcsnet" && front.channels > maxMCSChannels:
		return emg.Invalidf("mcsnet has an LSTM for each muscle, and takes up to %d channels, not %d; use mcs-cnn or auto", maxMCSChannels, front.channels)
	}
	return checkSteps(r)
}

func network(name, description string, targets []Target, defaults func(Recipe, float64) Recipe) Learner {
	return Learner{
		Name: name, Description: description, Targets: targets, Network: true, Settings: []string{"learning_rate", "batch"},
		defaults: func(r Recipe, rateHz float64) Recipe {
			return defaults(r, rateHz).or(Recipe{Features: features.Raw, Lags: none, Optimiser: "adam", LearningRate: 1e-3})
		},
		check: checkNetwork,
		fit: func(ctx context.Context, t task) (learn.Predictor, error) {
			a, channels, err := architectureOf(t)
			if err != nil {
				return nil, err
			}
			start, _ := t.start.(*nets.Predictor)
			return a.Fit(ctx, nets.Task{Examples: t.examples, Channels: channels, Classes: t.classes, Start: start, Plan: t.plan(optimisers[t.recipe.Optimiser])})
		},
		empty: func() learn.Predictor { return new(nets.Predictor) },
		seconds: func(ctx context.Context, w workload) (float64, error) {
			a, channels, err := architectureOf(w.task)
			if err != nil {
				return 0, err
			}
			each, err := a.TrainingSeconds(ctx, nn.Shape{Steps: int(w.values) / channels, Channels: channels}, int(w.outputs), w.recipe.Batch)
			const notHeldOut = 0.85
			return notHeldOut * each * w.examples * float64(w.recipe.Epochs), err
		},
	}
}
