package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"sinew/decoding"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab"
	"sinew/lab/training"
)

type trainCommand struct {
	Sessions     []int64  `required:"" placeholder:"ID" help:"Sessions to learn from."`
	Model        string   `placeholder:"NAME" predictor:"model" help:"auto (the default), or a kind of model such as lda, svm-rbf, forest, akfs, smapen, mcsnet or convlstm."`
	Target       string   `help:"movement or kinematics. The default suits the model and the sessions."`
	Split        string   `help:"What to test on: repetition, session:ID, time:0.7 or trial:0.7."`
	Labels       string   `placeholder:"LAYER" help:"cued, detected or edited. The default is edited, else detected, else cued."`
	Channels     []string `placeholder:"NAME" help:"Channels or streams to use. The default is all EMG and all angles."`
	Features     string   `placeholder:"SET" help:"A set such as htd, tangent, bandcov, ls4 or tdpsd, or a list such as rms,wl,ar."`
	Window       positive `placeholder:"MS" help:"Window length. The default is 250, or a network's own."`
	Step         positive `placeholder:"MS" help:"Time between windows. The default is 50, or a network's own."`
	Filter       string   `help:"none, or a list such as bandpass:20-450,notch:50."`
	Lags         string   `help:"Earlier windows to add: none, or milliseconds such as 100,250,500."`
	Shrinkage    string   `help:"For lda: none, ledoit-wolf or a share such as 0.2. The default is ledoit-wolf with bandcov."`
	Smooth       string   `help:"none, or a list such as reject:0.7,vote:5; for angles, kalman or mean:4,exponential:0.3."`
	Denoise      string   `help:"Done to each window: none, or a list of baseline and wavelet[:LEVELS]."`
	Gate         string   `help:"rest answers rest for quiet windows without asking the model; or none."`
	Search       int      `placeholder:"N" help:"Tune the model's settings that are not given, by N trials of Bayesian search."`
	Cost         positive `placeholder:"C" help:"For an SVM or the ensemble: higher fits the training data more closely. The default is 1."`
	Gamma        positive `placeholder:"G" help:"For svm-rbf or the ensemble: the kernel's sharpness. The default is 1."`
	Neighbours   int      `placeholder:"K" help:"For knn. The default is 5."`
	Leaf         int      `placeholder:"N" help:"The fewest windows in a leaf of a tree or forest."`
	Layers       int      `placeholder:"N" help:"convlstm's ConvLSTM layers, up to 3. The default is 2."`
	Epochs       int      `placeholder:"N" help:"A network's passes over the data, at most."`
	Batch        int      `placeholder:"N" help:"Windows in each of a network's steps."`
	Optimiser    string   `help:"For a network: adam or sgd."`
	LearningRate positive `placeholder:"RATE" help:"A network's greatest learning rate."`
	From         int64    `placeholder:"MODEL" help:"Calibrate this saved model, by default on one repetition of each movement."`
	Repetitions  int      `placeholder:"N" help:"Train on only the first N repetitions of each movement."`
	Seed         uint64   `placeholder:"N" help:"Seed of any random choice."`
}

func (c *trainCommand) request() training.Request {
	return training.Request{
		Sessions: c.Sessions, Split: c.Split, Labels: emg.Layer(c.Labels), Channels: c.Channels,
		From: c.From, Repetitions: c.Repetitions,
		Recipe: decoding.Recipe{
			Model: c.Model, Target: decoding.Target(c.Target), Features: c.Features,
			WindowMS: float64(c.Window), StepMS: float64(c.Step), Filter: c.Filter, Lags: c.Lags,
			Shrinkage: c.Shrinkage, Smooth: c.Smooth, Denoise: c.Denoise, Gate: c.Gate, Search: c.Search, Seed: c.Seed,
			Epochs: c.Epochs, Batch: c.Batch, Optimiser: c.Optimiser, LearningRate: float64(c.LearningRate),
			Cost: float64(c.Cost), Gamma: float64(c.Gamma), Neighbours: c.Neighbours, Leaf: c.Leaf, Layers: c.Layers,
		},
	}
}

func (c *trainCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		job, err := l.Trainer.Start(ctx, c.request())
		if err != nil {
			return err
		}
		model, err := await(ctx, t, job)
		if err != nil {
			return err
		}
		return t.print(model, func(w io.Writer) { describeModel(w, model) })
	})
}

func await(ctx context.Context, t *terminal, job *training.Job) (training.Summary, error) {
	defer background.OnDone(ctx, "cancelling the training", job.Cancel)()
	for {
		select {
		case <-job.Done():
			model, err := job.Wait()
			if errors.Is(err, context.Canceled) {
				err = errors.New("training was cancelled, and nothing was stored")
			}
			return model, err
		case <-time.After(200 * time.Millisecond):
			status := job.Status()
			if n := len(status.Curve); n > 0 && status.Remaining != nil {
				status.Stage = fmt.Sprintf("Epoch %d, loss %.3g, about %.0f s left", n, status.Curve[n-1].Training, *status.Remaining)
			}
			t.progress(status.Stage, status.Progress)
		}
	}
}

func describeModel(w io.Writer, m training.Summary) {
	fmt.Fprintf(w, "Model %d%s: %s on %s, trained in %.1f s.\n", m.ID, simulatedMark(m.Simulated), m.Recipe.Model, m.Recipe.Features, m.Seconds)
	fmt.Fprintf(w, "Split by %s: %d windows trained, %d tested.\n", m.Split, m.Windows.Train, m.Windows.Test)
	if len(m.Ignored) > 0 {
		fmt.Fprintf(w, "Left out as bad or dead: %s.\n", strings.Join(m.Ignored, ", "))
	}
	for _, tried := range m.Tried {
		fmt.Fprintf(w, "%s\t%s on %s\t%s\t%.3f within the training data\n",
			map[bool]string{true: "Chose", false: "Tried"}[tried.Chosen], tried.Model, tried.Features, tried.Settings, tried.Score)
	}
	if m.Uncalibrated != nil {
		fmt.Fprintf(w, "Before calibration, model %d scores %.3f on the same windows.\n", m.From, *m.Uncalibrated)
	}
	defer printWarnings(w, m.Warnings) // last, beside the score
	if m.R2 != nil {
		fmt.Fprintf(w, "R² %.3f\n", *m.R2)
		for j, s := range m.JointScores {
			fmt.Fprintf(w, "%s\tCC %.3f\tNRMSE %.3f\tR² %.3f\tsmoothness %.3g %s/s\n", m.Joints[j].Name, s.CC, s.NRMSE, s.R2, s.Smoothness, m.Joints[j].Unit)
		}
		return
	}
	fmt.Fprintf(w, "Accuracy %.2f%%", 100**m.Accuracy)
	if m.Recipe.Smooth != "none" {
		fmt.Fprintf(w, " with %s (%.2f%% rejected); %.2f%% per window", m.Recipe.Smooth, 100**m.Rejected, 100**m.Unsmoothed)
	}
	fmt.Fprintln(w)
}
