package online

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/live"
	"sinew/lab/training"
	"sinew/storage"
)

// Kind says what sort of test a result comes from.
type Kind string

// The kinds of test.
const (
	Cued    Kind = "cued"
	Target  Kind = "target"
	Posture Kind = "posture"
	Game    Kind = "game"
)

// Fraction is the unit of a figure that pages show as a percentage.
const Fraction = "fraction"

// Figure is one of a result's headline numbers. Lists show the first three.
type Figure struct {
	Name  string   `json:"name"`
	Title string   `json:"title"`
	Value *float64 `json:"value"` // nil if the test gave no means to tell
	Unit  string   `json:"unit"`
}

// Model is what a result remembers of its model. It names no subject, so erasing one leaves nothing here.
type Model struct {
	ID       int64     `json:"id"` // 0 for an external one
	Created  time.Time `json:"created,omitzero"`
	Name     string    `json:"name"`
	Kept     bool      `json:"kept"` // it is among this data folder's models now
	WindowMS float64   `json:"window_ms"`
	Smooth   string    `json:"smooth,omitempty"`

	Classes []string      `json:"classes,omitempty"`
	Rest    int           `json:"rest"` // position in the classes, or -1
	Joints  []emg.Channel `json:"joints,omitempty"`

	Simulated     bool       `json:"simulated"`
	Split         string     `json:"split,omitempty"`
	Flattered     bool       `json:"flattered,omitempty"` // the scores below are not on data that was new to it
	Accuracy      *float64   `json:"accuracy,omitempty"`
	ClassAccuracy []*float64 `json:"class_accuracy,omitempty"`
	R2            *float64   `json:"r2,omitempty"`
	JointR2       []float64  `json:"joint_r2,omitempty"`
}

func describe(d live.Decoder) Model {
	m := Model{
		ID: d.ID, Created: d.Created, Name: d.Recipe.Model, WindowMS: d.Recipe.WindowMS, Smooth: d.Recipe.Smooth,
		Classes: d.Classes, Rest: d.RestClass(), Joints: d.Joints,
		Simulated: d.Simulated, Split: d.Split, Flattered: d.Flattered(),
		Accuracy: d.Accuracy, R2: d.R2, JointR2: d.JointR2,
	}
	if d.External != "" {
		m.Name = d.External
	}
	if len(d.Movements[m.class(m.Rest)].Pose) > 0 {
		m.Rest = -1 // a quiet movement, which only seems to be rest
	}
	for class, row := range d.Confusion {
		windows := 0
		for _, count := range row {
			windows += count
		}
		m.ClassAccuracy = append(m.ClassAccuracy, ratio(float64(row[class]), float64(windows)))
	}
	return m
}

func ratio(part, whole float64) *float64 {
	if whole == 0 {
		return nil
	}
	return new(part / whole)
}

// Result is what came of a test. It goes by its session's number.
type Result struct {
	Session   int64         `json:"session"`
	Subject   string        `json:"subject"`
	Started   time.Time     `json:"started"`
	State     storage.State `json:"state"` // recording until all of it is stored
	Simulated bool          `json:"simulated"`
	Protocol  string        `json:"protocol"`

	Kind     Kind            `json:"kind"`
	Model    Model           `json:"model"`
	Figures  []Figure        `json:"figures"`
	Settings json.RawMessage `json:"settings,omitempty"` // not in lists
	Details  json.RawMessage `json:"details,omitempty"`  // not in lists
}

var null = []byte("null")

func setScore(stored *storage.Result, figures []Figure, details any) error {
	figuresJSON, figuresErr := json.Marshal(append([]Figure{}, figures...))
	detailsJSON, err := json.Marshal(details)
	if err = errors.Join(figuresErr, err); err == nil {
		stored.Figures, stored.Details = figuresJSON, detailsJSON
	}
	return err
}

// Result returns a session's result.
func (o *Online) Result(ctx context.Context, session int64) (Result, error) {
	_, running := o.unsaved.Load(session)
	stored, err := o.store.Result(ctx, session)
	if err != nil {
		return Result{}, err
	}
	return o.read(ctx, stored, running)
}

// Filter narrows a list of results. A zero field lets all through.
type Filter struct {
	Subject string
	Model   int64
	Session int64
}

// Results lists results, oldest first, without their settings and details.
func (o *Online) Results(ctx context.Context, filter Filter) ([]Result, error) {
	all, err := o.store.Results(ctx, filter.Subject)
	if err != nil {
		return nil, err
	}
	results := []Result{}
	for _, stored := range all {
		var model Model
		_ = json.Unmarshal(stored.Model, &model) // reading the result tells of any damage
		if (filter.Session != 0 && stored.Session != filter.Session) || (filter.Model != 0 && model.ID != filter.Model) {
			continue
		}
		_, running := o.unsaved.Load(stored.Session)
		r, err := o.read(ctx, stored, running)
		if err != nil && r.Session == 0 {
			return nil, err
		} else if err != nil {
			// One that cannot be scored must not hide the others. Its own page says why.
			r.Model, r.Figures = model, []Figure{}
		}
		if r.Settings, r.Details = nil, nil; filter.Model == 0 || r.Model.Kept {
			results = append(results, r)
		}
	}
	slices.SortStableFunc(results, func(a, b Result) int { return a.Started.Compare(b.Started) }) // as corrected
	return results, nil
}

// read first scores a cued test that a crash left unscored, or whose trials have been edited since.
func (o *Online) read(ctx context.Context, stored storage.Result, running bool) (Result, error) {
	session, err := o.store.Session(ctx, stored.Session)
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Session: session.ID, Subject: session.Subject, Started: session.Started.Time, State: session.State,
		Protocol: session.ProtocolName, Kind: Kind(stored.Kind),
	}
	if running {
		r.State = storage.Recording
	}
	if r.Kind == Cued && r.State != storage.Recording {
		changed, err := reading.Changed(ctx, o.store, session.ID, stored.Revision)
		if err == nil && (changed || bytes.Equal(stored.Figures, null)) {
			err = o.scoreCued(ctx, &stored)
		}
		if err != nil {
			return r, err
		}
	}
	if err := errors.Join(json.Unmarshal(stored.Model, &r.Model), json.Unmarshal(stored.Figures, &r.Figures)); err != nil {
		return r, fmt.Errorf("the result of session %d is damaged: %w", session.ID, err)
	}
	r.Figures, r.Settings, r.Details = append([]Figure{}, r.Figures...), stored.Settings, stored.Details
	r.Simulated = session.Simulated || r.Model.Simulated
	// A result from before format 9 has only the split to tell by.
	r.Model.Flattered = r.Model.Flattered || training.Summary{Score: decoding.Score{Split: r.Model.Split}}.Flattered()
	r.Model.Kept, err = o.keeps(ctx, r.Model)
	return r, err
}

// keeps reports whether a model is among this data folder's.
func (o *Online) keeps(ctx context.Context, model Model) (bool, error) {
	created, err := o.store.ModelCreated(ctx, model.ID)
	if errors.Is(err, emg.ErrNotFound) {
		return false, nil
	}
	return err == nil && created.Equal(model.Created), err
}
