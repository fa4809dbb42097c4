package training

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"sinew/decoding"
	"sinew/decoding/nn"
	"sinew/emg"
	"sinew/protocols"
	"sinew/storage"
)

// Summary is what a list shows of a model.
type Summary struct {
	ID      int64     `json:"model"`
	Created time.Time `json:"created"`
	decoding.Score
	Recipe    decoding.Recipe `json:"recipe"`
	Sessions  []int64         `json:"sessions"`
	From      int64           `json:"from,omitempty"`               // the model it was calibrated from
	Inherited []int64         `json:"inherited_sessions,omitempty"` // which that model learnt from
	Labels    emg.Layer       `json:"labels"`
	Revisions map[int64]int   `json:"revisions,omitempty"` // of each session's labels, as it saw them
	Stale     bool            `json:"labels_changed"`      // since then
	Ignored   []string        `json:"ignored,omitempty"`   // bad and dead channels
	Subjects  []string        `json:"subjects"`
	Simulated bool            `json:"simulated"`
	Sources   []string        `json:"sources"` // a good choice for running it live
	Input     emg.Stream      `json:"input"`
	Classes   []string        `json:"classes,omitempty"`
	Joints    []emg.Channel   `json:"joints,omitempty"`
	Seconds   float64         `json:"training_time"`

	Channels []string `json:"channels,omitempty"` // and streams that were picked; none means all
	Pick     *Pick    `json:"pick,omitempty"`     // nil if it was given all the EMG
	// Worn is what its simulated subject was set up with, where that is not simply its input.
	Worn *emg.Montage `json:"worn,omitempty"`

	SeenShare float64  `json:"seen_share"` // of the test windows, that are copies of what it learnt from
	Unfair    bool     `json:"flattered"`  // what Flattered reports
	Warnings  []string `json:"warnings"`
}

func (s Summary) heldOut(session int64) bool { return s.Split == fmt.Sprint("session:", session) }

// Pick says which EMG channels a model was given, in case they have other names when it runs.
type Pick struct {
	Positions []int `json:"positions"`
	Of        int   `json:"of"` // so many, counted through all the streams
}

// Learnt lists the sessions that the model learnt from, itself or through those it was calibrated from.
func (s Summary) Learnt() []int64 {
	own := slices.DeleteFunc(slices.Clone(s.Sessions), s.heldOut)
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(own, s.Inherited))))
}

// Results is what a model's own page adds.
type Results struct {
	Confusion [][]int                       `json:"confusion,omitempty"`
	Traces    *Traces                       `json:"traces,omitempty"`
	Curve     []nn.Epoch                    `json:"curve,omitempty"`
	Movements map[string]protocols.Movement `json:"movements"` // by class, where a protocol defined it
}

// Traces holds the true and predicted angles of the test windows, by joint, thinned to what a plot can show.
type Traces struct {
	Seconds   float64     `json:"step"`   // of test data between points
	Breaks    []int       `json:"breaks"` // the points that do not follow on from the one before
	True      [][]float32 `json:"true"`
	Predicted [][]float32 `json:"predicted"`
}

// Saved is a stored model.
type Saved struct {
	Summary
	Results
	Model *decoding.Model `json:"-"`
}

func (t *Trainer) save(ctx context.Context, summary Summary, model *decoding.Model, tested *decoding.Results,
	movements map[string]protocols.Movement,
) (Summary, error) {
	summary.Score, summary.Recipe, summary.Input = tested.Score, model.Recipe, model.Input
	summary.Classes, summary.Joints, summary.Created = model.Classes, model.Joints, time.Now().UTC().Truncate(time.Second)
	summary.Unfair, summary.Warnings = summary.Flattered(), append(summary.Warnings, summary.splitWarnings()...)
	for _, channel := range model.Ignored {
		summary.Ignored = append(summary.Ignored, model.Input.Channels[channel].Name)
	}
	results := Results{Confusion: tested.Confusion, Curve: tested.Curve, Movements: movements}
	if model.Recipe.Target == decoding.Kinematics {
		results.Traces = tracesOf(model, tested.Tests)
	}
	var stored storage.Model
	var err error
	if stored.File, err = model.Encode(); err != nil {
		return summary, err
	}
	if stored.Summary, err = json.Marshal(summary); err != nil {
		return summary, err
	}
	if stored.Results, err = json.Marshal(results); err != nil {
		return summary, err
	}
	summary.ID, err = t.store.AddModel(ctx, stored)
	return summary, err
}

func tracesOf(model *decoding.Model, tests []decoding.Tested) *Traces {
	const maxPoints = 5000
	stride := (len(tests) + maxPoints - 1) / maxPoints
	traces := &Traces{
		Seconds: float64(stride) * model.Recipe.StepMS / 1000, Breaks: []int{},
		True: make([][]float32, len(model.Joints)), Predicted: make([][]float32, len(model.Joints)),
	}
	for i := 0; i < len(tests); i += stride {
		if i > 0 {
			before := tests[i-stride]
			if before.Session != tests[i].Session ||
				float64(tests[i].Sample-before.Sample) > 1.5*traces.Seconds*model.Input.RateHz {
				traces.Breaks = append(traces.Breaks, i/stride)
			}
		}
		for j := range model.Joints {
			traces.True[j] = append(traces.True[j], float32(tests[i].TrueAngles[j]))
			traces.Predicted[j] = append(traces.Predicted[j], float32(tests[i].Angles[j]))
		}
	}
	return traces
}

func (t *Trainer) summaryOf(ctx context.Context, stored storage.Model) (summary Summary, err error) {
	if err = json.Unmarshal(stored.Summary, &summary); err == nil {
		summary.Stale, err = t.labelsChanged(ctx, summary)
	}
	if summary.Warnings == nil { // it was saved before models kept theirs
		summary.Unfair, summary.Warnings = summary.Flattered(), append([]string{}, summary.splitWarnings()...)
	}
	summary.ID, summary.Created = stored.ID, stored.Created.Time
	return summary, err
}

// Models lists the saved models, oldest first.
func (t *Trainer) Models(ctx context.Context) ([]Summary, error) {
	stored, err := t.store.Models(ctx)
	summaries := make([]Summary, len(stored))
	for i := 0; i < len(stored) && err == nil; i++ {
		summaries[i], err = t.summaryOf(ctx, stored[i])
	}
	return summaries, err
}

// Model loads a saved model.
func (t *Trainer) Model(ctx context.Context, id int64) (saved Saved, err error) {
	stored, storeErr := t.store.Model(ctx, id)
	saved.Model, err = decoding.DecodeModel(stored.File)
	if errors.Is(err, emg.ErrInvalid) {
		return saved, err // a newer Sinew saved it, and may have another checksum too
	}
	if err := cmp.Or(storeErr, err); err != nil {
		return Saved{}, err
	}
	if saved.Summary, err = t.summaryOf(ctx, stored); err != nil {
		return saved, err
	}
	return saved, json.Unmarshal(stored.Results, &saved.Results)
}

// Delete removes a saved model.
func (t *Trainer) Delete(ctx context.Context, id int64) error { return t.store.DeleteModel(ctx, id) }

// ONNX returns a saved network as an ONNX file, and the JSON file that describes its preprocessing.
func (t *Trainer) ONNX(ctx context.Context, id int64) (network, description []byte, err error) {
	saved, err := t.Model(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	return saved.Model.ONNX(saved.Simulated)
}
