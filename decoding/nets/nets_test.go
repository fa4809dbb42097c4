package nets

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
	"sinew/emg/emgtest"
)

func TestParameterCounts(t *testing.T) {
	// cnn-rnn's is the sum of its paper's Table 1. attention-cnn's is added up from its paper's text.
	for name, want := range map[string]int{
		"cnn-rnn":       261_780,
		"attention-cnn": (23*7+5)*64 + (13*64+5)*96 + (11*96+5)*128 + 2*4*(128+128+1)*128 + 3*128*128 + (5*128+1)*128 + (128+1)*3,
	} {
		a, err := Find(name)
		emgtest.Check(t, err)
		n, err := a.New(a.Input, a.Outputs, true, 1)
		if err != nil || n.Parameters() != want {
			t.Errorf("%s has %d parameters, want %d: %v", name, n.Parameters(), want, err)
		}
	}
}

func TestThePoolsKeepFiveStepsAtAnyRate(t *testing.T) {
	for steps := akfsMinimum; steps < 1200; steps += 7 {
		in := nn.Shape{Steps: steps, Channels: 1}
		if n, err := nn.New(convolutions(in), in, false, 1); err != nil || n.Outputs != 5*128 {
			t.Fatalf("%d samples pool to %d steps: %v", steps, n.Outputs/128, err)
		}
	}
}

func TestLeftAndRightShareWeights(t *testing.T) {
	got := Sides([]string{"Left biceps", "BICEPS_FEM._RT", "EMG 1", "right Biceps", "EMG 1", "BICEPS_FEM._LT", "L triceps"})
	if want := "[[0 3] [1 5] [2] [4] [6]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	a, err := Find("mcsnet")
	emgtest.Check(t, err)
	const lstm = 4 * (300 + 300 + 1) * 300
	if n, err := a.New(a.Input, a.Outputs, true, 1); err != nil || n.Parameters()/lstm != 6 {
		t.Errorf("%d parameters are not those of six LSTMs and a little: %v", n.Parameters(), err)
	}
}

func TestONNXRuntimeGivesOurOutputs(t *testing.T) {
	_, noRuntime := os.Stat(filepath.Join(emgtest.Root(), "node_modules", "onnxruntime-node"))
	if _, noNode := exec.LookPath("node"); noNode != nil || noRuntime != nil {
		t.Skip("needs Node.js and onnxruntime-node: run make node_modules")
	}
	type run struct {
		File  string    `json:"file"`
		Shape []int     `json:"shape"`
		Input []float64 `json:"input"`
	}
	var runs []run
	var ours [][]float64
	for i, a := range Architectures() {
		// A few steps of training give every weight, statistic and scale a value of its own.
		random, in := rand.New(rand.NewPCG(1, 1)), a.Input
		task := Task{Channels: in.Channels, Classes: 3 * (i % 2), Plan: nn.Plan{
			Epochs: 2, Batch: 4, Rate: 1e-3, Optimiser: nn.Adam(), Schedule: nn.Constant, Progress: func(float64, *nn.Epoch) {},
		}}
		for class := range 8 {
			e := learn.Example{Class: class % 3, Angles: []float64{40 + random.NormFloat64(), 9 * random.NormFloat64()}}
			for j := range in.Steps * in.Channels {
				e.X = append(e.X, float64(j%in.Channels)+float64(1+class)*random.NormFloat64())
			}
			task.Examples = append(task.Examples, e)
		}
		predictor, err := a.Fit(t.Context(), task)
		emgtest.Check(t, err)
		r := run{File: filepath.Join(t.TempDir(), "network.onnx"), Shape: []int{2, in.Channels, in.Steps}}
		emgtest.Check(t, os.WriteFile(r.File, predictor.ONNX(""), 0o600))
		var outputs []float64
		for _, e := range task.Examples[6:] {
			outputs = append(outputs, predictor.Predict(e.X)...)
			for j := range e.X {
				r.Input = append(r.Input, e.X[j%in.Steps*in.Channels+j/in.Steps])
			}
		}
		runs, ours = append(runs, r), append(ours, outputs)
	}
	input, err := json.Marshal(runs)
	emgtest.Check(t, err)
	cmd := exec.CommandContext(t.Context(), "node", "testdata/run-onnx.js")
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	output, err := cmd.Output()
	emgtest.Check(t, err)
	var theirs [][]float64
	emgtest.Check(t, json.Unmarshal(output, &theirs))
	for i, a := range Architectures() {
		if t.Logf("%s: within %.1e", a.Name, floats.Distance(ours[i], theirs[i], 1)); !floats.EqualApprox(ours[i], theirs[i], 1e-5) {
			t.Errorf("%s: ours %v, ONNX Runtime's %v", a.Name, ours[i], theirs[i])
		}
	}
}
