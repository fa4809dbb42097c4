package online

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"sinew/emg"
	"sinew/internal/scoring"
	"sinew/storage"
)

// CuedDetails is a cued test's result in full. docs/online.md defines each measure; nil means that it cannot be told.
type CuedDetails struct {
	Rules
	Movements []MovementScore `json:"movements"`
	Trials    []TrialScore    `json:"trials"`
	Joints    []JointScore    `json:"joints,omitempty"`
	Actions   []ActionScore   `json:"actions,omitempty"`
	Notes     []string        `json:"notes,omitempty"` // what to bear in mind
}

// Measures are those of one attempt at a movement, or of many together.
type Measures struct {
	Windows        int      `json:"windows"`
	Accuracy       *float64 `json:"accuracy"`
	RMSE           *float64 `json:"rmse"`
	Selection      *float64 `json:"selection_s"`
	Delay          *float64 `json:"delay_s"`
	Completion     *float64 `json:"completion_s"`
	CompletionRate *float64 `json:"completion_rate"`
}

// MovementScore sums up the attempts at one movement.
type MovementScore struct {
	Movement string `json:"movement"`
	Title    string `json:"title"`
	Known    bool   `json:"known"` // to the model
	Attempts int    `json:"attempts"`
	Measures
	Offline     *float64 `json:"offline_accuracy"`
	MistakenFor string   `json:"mistaken_for"` // the title of the commonest wrong movement
}

// TrialScore is one attempt at a movement. A composite action has one for each step.
type TrialScore struct {
	Trial      int         `json:"trial"`
	Repetition int         `json:"repetition"`
	Action     string      `json:"action"`
	Movement   string      `json:"movement"`
	Title      string      `json:"title"`
	Outcome    emg.Outcome `json:"outcome"`
	Measures
	Fault string `json:"fault"` // why the output fell to rest during it
}

// sheet is everything that a cued test is scored from.
type sheet struct {
	model    Model
	settings cuedSettings
	script   *script
	clock    emg.Clock
	rateHz   float64                      // nominal, as windows are cut by
	measured func(sample int64) []float64 // the model's joints; nil if they were not measured

	warnings []string // about the session

	// Worked out by read.
	classes []string
	rest    string // the name of the class for it
	windows []window
	faults  []storage.Decision
	step    float64 // seconds between decisions
	trials  []emg.Trial
}

// window is a decision beside the right answer.
type window struct {
	span    emg.Span
	time    float64 // when it was put out
	decided string  // "" if it was rejected
	scored  bool    // it is one that training would have tested on
	truth   string

	angles, measured []float64
}

func (s *sheet) score(decisions []storage.Decision) ([]Figure, CuedDetails) {
	s.read(decisions)
	d := CuedDetails{Rules: s.settings.Rules, Trials: s.scoreTrials()}
	d.Movements = s.scoreMovements(d.Trials)
	counted := s.scored(func(w window) bool { return len(s.model.Joints) > 0 || s.knows(w.truth) })
	all := s.sumUp(counted, d.Trials)
	figures := []Figure{{"accuracy", "Accuracy", all.Accuracy, Fraction}}
	if len(s.model.Joints) > 0 {
		figures, d.Joints = s.scoreJoints(counted)
	}
	var ofActions []Figure
	ofActions, d.Actions = s.scoreActions()
	perMinute, active, restSeconds := s.scoreRest()
	figures = append(figures,
		Figure{"completion_rate", "Completion rate", all.CompletionRate, Fraction},
		Figure{"selection", "Selection time", all.Selection, "s"},
		Figure{"completion", "Completion time", all.Completion, "s"},
		Figure{"delay", "Delay from onset", all.Delay, "s"},
		Figure{"false_activations", "False activations", perMinute, "/min"},
		Figure{"active_at_rest", "Rest spent moving", active, Fraction},
		Figure{"rest", "Rest measured", &restSeconds, "s"},
	)
	if rejected := share(counted, func(w window) bool { return w.decided == "" }); len(s.model.Classes) > 0 && rejected != nil && *rejected > 0 {
		figures = append(figures, Figure{"rejected", "Rejected, counted as wrong", rejected, Fraction})
	}
	d.Notes = s.notes(d)
	return slices.Insert(figures, 1, ofActions...), d
}

// read puts each decision beside its answer.
func (s *sheet) read(decisions []storage.Decision) {
	s.classes, s.rest = s.model.Classes, cmp.Or(s.model.class(s.model.Rest), emg.Rest)
	poses := newPoseTable(s.settings.Poses, s.model.Joints)
	if len(s.model.Joints) > 0 {
		s.classes = poses.names
	}
	length := max(1, int64(math.Round(s.model.WindowMS*s.rateHz/1000)))
	var steps []float64
	for _, d := range decisions {
		if d.Fault != "" {
			s.faults = append(s.faults, d)
			continue
		}
		w := window{span: emg.Span{Start: d.Sample + 1 - length, End: d.Sample + 1}, time: s.clock.Time(d.Sample), decided: s.model.class(d.Class)}
		if s.settings.Speed == 1 { // at any other, latency is only a queue
			w.time += d.LatencyMS / 1000
		}
		if len(s.model.Joints) > 0 && len(d.Angles) == len(s.model.Joints) {
			w.angles, w.decided = d.Angles, poses.nearest(d.Angles)
		}
		s.windows = append(s.windows, w)
	}
	slices.SortStableFunc(s.windows, func(a, b window) int { return cmp.Compare(a.span.End, b.span.End) })
	for i := 1; i < len(s.windows); i++ {
		steps = append(steps, float64(s.windows[i].span.End-s.windows[i-1].span.End)/s.rateHz)
	}
	if slices.Sort(steps); len(steps) > 0 {
		s.step = steps[len(steps)/2]
	}
	s.trials = s.heard(decisions)
	s.label()
}

// heard returns the trials, with those that the decisions stop short of cut short.
func (s *sheet) heard(decisions []storage.Decision) []emg.Trial {
	const slackSeconds = 0.25
	end := math.Inf(-1)
	for _, d := range decisions {
		end = max(end, s.clock.Time(d.Sample+1)+max(s.step, slackSeconds))
	}
	trials := slices.Clone(s.script.Trials)
	for i, t := range trials {
		if t.Outcome == emg.Complete && s.clock.Time(t.Span.End) > end {
			trials[i].Outcome = emg.CutShort
		}
	}
	return trials
}

// label gives each window the answer that training would.
func (s *sheet) label() {
	tiled := emg.Tile(s.trials, emg.LayerEdited)
	for i := range s.windows {
		w := &s.windows[i]
		_, class, answered := scoring.Answer(tiled, w.span)
		w.truth, w.scored = s.classOf(class), answered || s.script.Uncued
		if !w.scored || w.angles == nil || s.measured == nil {
			continue
		}
		if measured := s.measured(w.span.End - 1); !slices.ContainsFunc(measured, math.IsNaN) {
			w.measured = measured
		}
	}
}

// classOf gives rest the name that the model has for it.
func (s *sheet) classOf(movement string) string {
	if movement == emg.Rest {
		return s.rest
	}
	return movement
}

func (s *sheet) knows(movement string) bool { return slices.Contains(s.classes, movement) }

func (s *sheet) title(name string) string { return cmp.Or(s.settings.Titles[name], name) }

// after returns the position of the first window whose last sample is the given one or later.
func (s *sheet) after(sample int64) int {
	return sort.Search(len(s.windows), func(i int) bool { return s.windows[i].span.End > sample })
}

// within returns the windows whose last sample lies in a span.
func (s *sheet) within(span emg.Span) []window {
	return s.windows[s.after(span.Start):s.after(max(span.Start, span.End))]
}

func (s *sheet) scored(keep func(window) bool) []window {
	return slices.DeleteFunc(slices.Clone(s.windows), func(w window) bool { return !w.scored || !keep(w) })
}

func (s *sheet) scoreTrials() []TrialScore {
	rows := []TrialScore{}
	for _, t := range s.trials {
		for _, step := range stepsOf(t) {
			step.movement = s.classOf(step.movement)
			row := TrialScore{Trial: t.Number, Repetition: t.Repetition, Movement: step.movement, Title: s.title(step.movement), Outcome: t.Outcome}
			if s.classOf(t.Movement) != step.movement {
				row.Action = t.Movement
			}
			if t.Outcome == emg.Complete {
				own := slices.DeleteFunc(slices.Clone(s.within(step.actual)), func(w window) bool { return !w.scored || w.truth != step.movement })
				if row.Measures = s.sumUp(own, nil); s.knows(step.movement) && step.movement != s.rest {
					s.timeStep(step, &row.Measures)
				}
				row.Fault = s.faultIn(step.whole())
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (s *sheet) faultIn(span emg.Span) string {
	for _, d := range s.faults {
		// One at the very end says only that decoding has ended.
		if d.Sample >= span.Start && d.Sample < span.End && s.after(d.Sample+1) < len(s.windows) {
			return d.Fault
		}
	}
	return ""
}

func (s *sheet) scoreMovements(trials []TrialScore) []MovementScore {
	var names []string
	for _, row := range trials {
		if row.Outcome == emg.Complete && !slices.Contains(names, row.Movement) {
			names = append(names, row.Movement)
		}
	}
	if !slices.Contains(names, s.rest) && slices.ContainsFunc(s.windows, func(w window) bool { return w.scored && w.truth == s.rest }) {
		names = append(names, s.rest)
	}
	rows := []MovementScore{}
	for _, name := range names {
		windows := s.scored(func(w window) bool { return w.truth == name })
		attempts := slices.DeleteFunc(slices.Clone(trials), func(row TrialScore) bool { return row.Movement != name || row.Outcome != emg.Complete })
		row := MovementScore{Movement: name, Title: s.title(name), Known: s.knows(name), Attempts: len(attempts), Measures: s.sumUp(windows, attempts)}
		if class := slices.Index(s.model.Classes, name); class >= 0 && class < len(s.model.ClassAccuracy) {
			row.Offline = s.model.ClassAccuracy[class]
		}
		if len(s.model.Classes) > 0 {
			row.MistakenFor = s.title(commonestMistake(windows))
		}
		rows = append(rows, row)
	}
	return rows
}

func commonestMistake(windows []window) (commonest string) {
	counts := map[string]int{}
	for _, w := range windows {
		if w.decided != w.truth && w.decided != "" {
			if counts[w.decided]++; counts[w.decided] > counts[commonest] {
				commonest = w.decided
			}
		}
	}
	return commonest
}

// sumUp pools the windows, and takes the mean of the attempts that have each time.
func (s *sheet) sumUp(windows []window, attempts []TrialScore) Measures {
	m := Measures{Windows: len(windows), RMSE: rmse(windows, s.model.Joints)}
	if len(s.model.Classes) > 0 && len(windows) > 0 && s.knows(windows[0].truth) {
		m.Accuracy = share(windows, func(w window) bool { return w.decided == w.truth })
	}
	m.Selection = mean(attempts, func(a TrialScore) *float64 { return a.Selection })
	m.Delay = mean(attempts, func(a TrialScore) *float64 { return a.Delay })
	m.Completion = mean(attempts, func(a TrialScore) *float64 { return a.Completion })
	m.CompletionRate = mean(attempts, func(a TrialScore) *float64 { return a.CompletionRate })
	return m
}

func mean[T any](all []T, of func(T) *float64) *float64 {
	var sum, n float64
	for _, one := range all {
		if value := of(one); value != nil {
			sum, n = sum+*value, n+1
		}
	}
	return ratio(sum, n)
}

func share[T any](all []T, is func(T) bool) *float64 {
	n := 0.0
	for _, one := range all {
		if is(one) {
			n++
		}
	}
	return ratio(n, float64(len(all)))
}

func (s *sheet) notes(d CuedDetails) (notes []string) {
	add := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	var unknown, faulty []string
	for _, m := range d.Movements {
		if !m.Known {
			unknown = append(unknown, m.Title)
		}
	}
	for _, t := range d.Trials {
		if t.Fault != "" {
			faulty = append(faulty, fmt.Sprint(t.Trial))
		}
	}
	classifies, names := len(s.model.Classes) > 0, strings.Join(unknown, ", ")
	add(s.settings.Learnt, "The model was trained on the session that was replayed, so these figures flatter it.")
	add(!s.settings.Learnt && s.settings.Copied > 0,
		"%.0f%% of its signal is a copy of what the model learnt from, so these figures flatter it.", math.Ceil(100*s.settings.Copied))
	notes = append(notes, s.warnings...)
	add(len(d.Movements) == 0 && !s.script.Uncued, "No trial was completed, so there is little to score.")
	add(unknown != nil && classifies, "Left out of the totals, because the model does not know them: %s.", names)
	add(unknown != nil && !classifies, "Not timed, because they have no pose of their own in the model's joints: %s.", names)
	add(!classifies && s.measured == nil, "The model's joints were not measured, so there is no R² or error.")
	add(classifies && !s.canBeStill(), "The model has no class for rest and rejected nothing. It is never still, so false activations are not counted.")
	add(faulty != nil, "The output fell to rest in these trials: %s. Their clocks ran on meanwhile.", strings.Join(slices.Compact(faulty), ", "))
	add(s.settings.Speed != 1, "It ran at %g times real time, so its times leave out the time taken to compute.", s.settings.Speed)
	return notes
}
