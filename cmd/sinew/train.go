package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab"
	"sinew/lab/training"
)

type trainCommand struct {
	Sessions     []int64  `required:"" placeholder:"ID" help:"Sessions to learn from."`
	Model        string   `placeholder:"NAME" help:"auto (the default), or a kind of model such as lda, kernel-ridge, akfs or cnn-rnn."`
	Target       string   `help:"movement or kinematics. The default suits the model and the sessions."`
	Split        string   `help:"What to test on: repetition, session:ID, time:0.7 or trial:0.7."`
	Labels       string   `placeholder:"LAYER" help:"cued, detected or edited. The default is edited, else detected, else cued."`
	Features     string   `placeholder:"SET" help:"htd, bandcov or logmav."`
	Window       positive `placeholder:"MS" help:"Window length. The default is 250, or a network's own."`
	Step         positive `placeholder:"MS" help:"Time between windows. The default is 50, or a network's own."`
	Filter       string   `help:"none, or a list such as bandpass:20-450,notch:50."`
	Lags         string   `help:"Earlier windows to add: none, or milliseconds such as 100,250,500."`
	Shrinkage    string   `help:"For lda: none or ledoit-wolf. The default is ledoit-wolf with bandcov."`
	Smooth       string   `help:"none, or a list such as reject:0.7,vote:5; for angles, kalman."`
	Epochs       int      `placeholder:"N" help:"A network's passes over the data, at most."`
	Batch        int      `placeholder:"N" help:"Windows in each of a network's steps."`
	Optimiser    string   `help:"For a network: adam or sgd."`
	LearningRate positive `placeholder:"RATE" help:"A network's greatest learning rate."`
	From         int64    `placeholder:"MODEL" help:"Calibrate this saved network, by default on one repetition of each movement."`
	Repetitions  int      `placeholder:"N" help:"Train on only the first N repetitions of each movement."`
	Seed         uint64   `placeholder:"N" help:"Seed of any random choice."`
}

func (c *trainCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		job, err := l.Trainer.Start(ctx, training.Request{Sessions: c.Sessions, Split: c.Split, Labels: emg.Layer(c.Labels), From: c.From, Repetitions: c.Repetitions, Recipe: decoding.Recipe{
			Model: c.Model, Target: decoding.Target(c.Target), Features: c.Features, WindowMS: float64(c.Window), StepMS: float64(c.Step),
			Filter: c.Filter, Lags: c.Lags, Shrinkage: c.Shrinkage, Smooth: c.Smooth, Epochs: c.Epochs, Seed: c.Seed,
			Batch: c.Batch, Optimiser: c.Optimiser, LearningRate: float64(c.LearningRate),
		}})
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
	defer context.AfterFunc(ctx, job.Cancel)()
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
	if m.Uncalibrated != nil {
		fmt.Fprintf(w, "Before calibration, model %d scores %.3f on the same windows.\n", m.From, *m.Uncalibrated)
	}
	if m.R2 != nil {
		fmt.Fprintf(w, "R² %.3f\n", *m.R2)
		return
	}
	fmt.Fprintf(w, "Accuracy %.2f%%", 100**m.Accuracy)
	if m.Recipe.Smooth != "none" {
		fmt.Fprintf(w, " with %s (%.2f%% rejected); %.2f%% per window", m.Recipe.Smooth, 100**m.Rejected, 100**m.Unsmoothed)
	}
	fmt.Fprintln(w)
}
