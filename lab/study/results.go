package study

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"sinew/decoding"
	"sinew/lab/internal/reading"
	"sinew/lab/study/fold"
	"sinew/storage"
)

// Study is a study with its results so far. A score that still lacks a fold is nil, never a mean of the rest.
type Study struct {
	Status
	Schemes    []Scheme    `json:"schemes"`
	Tables     []Table     `json:"tables"`
	Transfers  []Transfer  `json:"transfers"`
	Timings    []Timing    `json:"timings"`
	Duplicates []Duplicate `json:"duplicates"`
	Failures   []Failure   `json:"failures"`
	Bad        []string    `json:"bad_channels"`   // left out of every fold that reads a session in which they are bad
	Builds     []string    `json:"builds"`         // of Sinew, that computed its folds
	Stale      bool        `json:"labels_changed"` // since it ran
	Erased     bool        `json:"subject_erased"` // since it ran
	Notes      []string    `json:"warnings"`       // what Warnings returns

	ofSessions []string // warnings from reading them
}

// Table is one metric in one scenario.
type Table struct {
	Scenario   string       `json:"scenario"`
	Noise      *float64     `json:"noise"` // signal-to-noise ratio, in dB
	Metric     string       `json:"metric"`
	Subjects   []string     `json:"subjects"`
	Scores     [][]*float64 `json:"scores"` // by subject and scheme: the mean over the subject's tests
	Means      []*float64   `json:"means"`
	SDs        []*float64   `json:"sds"`
	Statistics *Statistics  `json:"statistics,omitempty"`
}

// Transfer is how one scheme, trained on each of the study's subjects, does on each other.
type Transfer struct {
	Scenario string       `json:"scenario"`
	Noise    *float64     `json:"noise"`
	Metric   string       `json:"metric"`
	Scheme   string       `json:"scheme"`
	Scores   [][]*float64 `json:"scores"` // by the subject trained on, then the one tested
}

// Timing is the mean seconds that a decoder took in a scenario, on one thread.
type Timing struct {
	Scenario string  `json:"scenario"`
	Decoder  string  `json:"decoder"`
	Training float64 `json:"training_time"`
	Tuning   float64 `json:"tuning_time,omitempty"`
	Latency  float64 `json:"latency"`
}

// Failure is why a fold has no result.
type Failure struct {
	Fold   string `json:"fold"`
	Reason string `json:"reason"`
}

// Metric is a way to score a test.
type Metric struct {
	Name, Title string
	Percent     bool // it is a fraction, shown as a percentage
}

// Metrics lists those of the design's target, the usual one first.
func (d Design) Metrics() []Metric {
	if d.Target == decoding.Kinematics {
		return []Metric{{"r2", "R²", false}, {"cc", "CC", false}, {"nrmse", "NRMSE", false}, {"smoothness", "Smoothness", false}}
	}
	return []Metric{{"accuracy", "Accuracy", true}, {"precision", "Precision", true}, {"recall", "Recall", true}, {"f1", "F1", true}, {"rejected", "Rejected", true}}
}

// Get returns a study with its results so far.
func (s *Studies) Get(ctx context.Context, id int64) (*Study, error) {
	stored, err := s.store.Study(ctx, id)
	if err != nil {
		return nil, err
	}
	sessions, err := s.store.Sessions(ctx)
	if err != nil {
		return nil, err
	}
	study := &Study{Tables: []Table{}, Transfers: []Transfer{}, Timings: []Timing{}, Duplicates: []Duplicate{}, Failures: []Failure{}, Bad: []string{}, Builds: []string{}}
	if study.Status, err = s.statusOf(stored, sessions); err != nil {
		return nil, err
	}
	subjects := map[int64]string{}
	for _, session := range sessions {
		subjects[session.ID] = session.Subject
	}
	if err := s.noteFindings(ctx, study, stored, subjects); err != nil {
		return nil, err
	}
	folds, err := s.store.Folds(ctx, id)
	if err != nil {
		return nil, err
	}
	study.Schemes = study.Design.schemes()
	err = study.gather(folds, subjects)
	study.Notes = append([]string{}, study.Warnings()...)
	return study, err
}

func (s *Studies) noteFindings(ctx context.Context, study *Study, stored storage.Study, subjects map[int64]string) error {
	var found findings
	if err := json.Unmarshal(stored.Findings, &found); err != nil {
		return err
	}
	study.Bad, study.ofSessions = append(study.Bad, found.Bad...), found.Warnings
	for _, d := range found.Duplicates {
		if d.Subjects = [2]string{subjects[d.Sessions[0]], subjects[d.Sessions[1]]}; !slices.Contains(d.Subjects[:], "") {
			study.Duplicates = append(study.Duplicates, d)
		}
	}
	for session, revision := range found.Revisions {
		if subjects[session] == "" {
			study.Erased = true
			continue
		}
		changed, err := reading.Changed(ctx, s.store, session, revision)
		if err != nil {
			return err
		}
		study.Stale = study.Stale || changed
	}
	return nil
}

// test is an entry with its fold's result, if it has one.
type test struct {
	entry
	result *fold.Result
}

// group names the tests behind a cell. An empty subject stands for any.
type group struct {
	scenario        string
	decoder         int
	trained, tested string
}

type groups map[group][]test

func (s *Study) gather(folds []storage.Fold, subjects map[int64]string) error {
	all := groups{}
	for _, f := range folds {
		var entries []entry
		var result *fold.Result
		if err := json.Unmarshal(f.Plan, &entries); err != nil {
			return err
		}
		if f.Error != "" {
			s.Failures = append(s.Failures, Failure{s.describe(entries[0], subjects), f.Error})
		} else if f.Result != nil {
			if err := json.Unmarshal(f.Result, &result); err != nil {
				return err
			} else if build := cmp.Or(result.Build, "an unknown build"); !slices.Contains(s.Builds, build) {
				s.Builds = append(s.Builds, build)
			}
		}
		for _, e := range entries {
			for _, pair := range [][2]string{{}, {"", subjects[e.Tested]}, {subjects[e.Trained], subjects[e.Tested]}} {
				g := group{e.Scenario, e.Decoder, pair[0], pair[1]}
				all[g] = append(all[g], test{e, result})
			}
		}
	}
	for _, scenario := range s.Design.Scenarios {
		if len(all[group{scenario: scenario}]) > 0 {
			s.addScenario(all, scenario)
		}
	}
	return nil
}

func (s *Study) describe(e entry, subjects map[int64]string) string {
	where := fmt.Sprintf("trained on session %d of %s", e.Trained, subjects[e.Trained])
	if scenario, _ := findScenario(e.Scenario); strings.HasPrefix(e.Scenario, pairwise) {
		where = "trained on " + subjects[e.Trained]
	} else if scenario.reach == everyone {
		where = "without " + subjects[e.Tested]
	}
	return strings.TrimSuffix(strings.Join([]string{s.Design.Decoders[e.Decoder].Name, e.Scenario, where, e.Detail}, ", "), ", ")
}

func (s *Study) addScenario(all groups, scenario string) {
	for level := range 1 + len(s.Design.Noise) {
		var noise *float64
		if level > 0 {
			noise = &s.Design.Noise[level-1]
		}
		for _, metric := range s.Design.Metrics() {
			score := func(scheme int, trained, tested string) *float64 {
				decoder, smoother := scheme/len(s.Design.Smoothers), scheme%len(s.Design.Smoothers)
				return meanOf(all[group{scenario, decoder, trained, tested}], func(t test) float64 { return t.result.Scores[t.Test][level][smoother][metric.Name] })
			}
			table := Table{Scenario: scenario, Noise: noise, Metric: metric.Name}
			table.Subjects = slices.DeleteFunc(slices.Clone(s.Subjects), func(code string) bool { return all[group{scenario: scenario, tested: code}] == nil })
			table.Scores = matrix(len(table.Subjects), len(s.Schemes), func(row, scheme int) *float64 { return score(scheme, "", table.Subjects[row]) })
			table.sumUp(s.Design)
			s.Tables = append(s.Tables, table)
			for i := 0; i < len(s.Schemes) && strings.HasPrefix(scenario, pairwise); i++ {
				s.Transfers = append(s.Transfers, Transfer{scenario, noise, metric.Name, s.Schemes[i].Name,
					matrix(len(s.Subjects), len(s.Subjects), func(from, to int) *float64 { return score(i, s.Subjects[from], s.Subjects[to]) })})
			}
		}
	}
	for i, decoder := range s.Design.Decoders {
		done := slices.DeleteFunc(slices.Clone(all[group{scenario: scenario, decoder: i}]), func(t test) bool { return t.result == nil })
		if len(done) > 0 {
			s.Timings = append(s.Timings, Timing{
				scenario, decoder.Name, *meanOf(done, func(t test) float64 { return t.result.Timings.Training }),
				*meanOf(done, func(t test) float64 { return t.result.Timings.Tuning[t.Test] }), *meanOf(done, func(t test) float64 { return t.result.Timings.Latency }),
			})
		}
	}
}

// meanOf is nil unless there are tests and all are done.
func meanOf(tests []test, value func(test) float64) *float64 {
	var sum float64
	for _, t := range tests {
		if t.result == nil {
			return nil
		}
		sum += value(t)
	}
	if len(tests) == 0 {
		return nil
	}
	return new(sum / float64(len(tests)))
}

func matrix[T any](rows, columns int, cell func(row, column int) T) [][]T {
	cells := make([][]T, rows)
	for i := range cells {
		for j := range columns {
			cells[i] = append(cells[i], cell(i, j))
		}
	}
	return cells
}

// sumUp adds the mean and the sample SD of each whole column, and statistics if all are whole.
func (t *Table) sumUp(d Design) {
	schemes := len(d.Decoders) * len(d.Smoothers)
	t.Means, t.SDs = make([]*float64, schemes), make([]*float64, schemes)
	for j := range schemes {
		var column []float64
		for _, row := range t.Scores {
			if row[j] != nil {
				column = append(column, *row[j])
			}
		}
		if len(column) == 0 || len(column) < len(t.Scores) {
			continue
		}
		if t.Means[j] = new(stat.Mean(column, nil)); len(column) > 1 {
			t.SDs[j] = new(stat.StdDev(column, nil))
		}
	}
	if !slices.Contains(t.Means, nil) {
		t.Statistics = statisticsOf(matrix(len(t.Scores), schemes, func(i, j int) float64 { return *t.Scores[i][j] }), len(d.Smoothers))
	}
}
