package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/internal/synergy"
	"sinew/internal/words"
	"sinew/lab/internal/reading"
)

const (
	fewestSynergyMuscles, mostSynergyMuscles = 4, 64
	fewestSurePasses                         = 5
	fewestSynergyPoints, mostSynergyPoints   = 50, 2000
)

// Synergies are the few groups of muscles that explain a session's envelopes, in the order of their peaks.
type Synergies struct {
	Count       int          `json:"count"`
	R2          []float64    `json:"r2"` // with 1, 2, ... synergies
	Muscles     []string     `json:"muscles"`
	Weights     [][]float64  `json:"weights"` // by synergy, then by muscle; each synergy's greatest is 1
	Activations []Activation `json:"activations"`
	Over        Over         `json:"over"`
	Method      string       `json:"method"`
	Revision    int          `json:"revision"`
	Warnings    []string     `json:"warnings"`
}

// Activation is one synergy's course, at even steps from the start of a movement to its end.
type Activation struct {
	Synergy  int      `json:"synergy"` // from 1
	Movement string   `json:"movement"`
	Mean     []Number `json:"mean"`
	SD       []Number `json:"sd"`
}

// Synergies factorises a session's envelopes into count synergies, or with 0 into as many as they show. A signed
// session's are those that were signed, unless a count or other settings are asked for.
func (r *Reporter) Synergies(ctx context.Context, id int64, count int, choice processing.Choice) (*Synergies, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return nil, err
	}
	if session.SignedOff && count == 0 && choice == (processing.Choice{}) {
		signed, err := r.signed(ctx, session)
		if err != nil || signed.Synergies != nil {
			return signed.Synergies, err
		}
	}
	if session.SignedOff {
		session.Warnings = append(session.Warnings,
			"The session is signed off, and these are no part of what was signed.")
	}
	session, err = session.With(ctx, r.store, choice)
	if err != nil {
		return nil, err
	}
	return synergiesOf(ctx, session, count)
}

func synergiesOf(ctx context.Context, session *reading.Reading, count int) (*Synergies, error) {
	muscles := len(session.Measured().Channels)
	if muscles < fewestSynergyMuscles || muscles > mostSynergyMuscles {
		return nil, emg.Invalidf("synergies need %d to %d good EMG channels, and the session has %d",
			fewestSynergyMuscles, mostSynergyMuscles, muscles)
	}
	if most := min(muscles, synergy.Most); count < 0 || count > most {
		return nil, emg.Invalidf("the count of synergies is from 1 to %d here, not %d", most, count)
	}
	s := &Synergies{Count: count, Revision: session.Revision, Warnings: append([]string{}, session.Warnings...)}
	passes := s.choosePasses(session)
	if s.Over != OverRecording && len(passes) < fewestSurePasses {
		s.warn("The synergies rest on only %d of the session's %s, so they are unsure.", len(passes), s.Over)
	}
	var times []float64
	for _, p := range passes {
		times = append(times, p.times...)
	}
	envelopes, err := s.read(ctx, session, times)
	if err != nil {
		return nil, err
	}
	sound := soundPoints(envelopes)
	if len(envelopes) < max(count, fewestSynergyMuscles) || len(sound) < fewestSynergyPoints {
		return nil, emg.Invalidf("synergies need %d muscles that are all sound at %d points or more",
			max(count, fewestSynergyMuscles), fewestSynergyPoints)
	}
	if len(sound) < len(times) {
		s.warn("The synergies leave out %d of %d points, where a muscle has a fault or a gap.",
			len(times)-len(sound), len(times))
	}
	s.factorise(atPoints(envelopes, thinned(sound, mostSynergyPoints)))
	activations := synergy.Activate(atPoints(envelopes, sound), s.Weights).Activations
	s.summarise(passes, sound, activations, len(times))
	return s, ctx.Err()
}

func (s *Synergies) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// read returns the envelopes of the muscles that are mostly sound, on a common scale.
func (s *Synergies) read(ctx context.Context, session *reading.Reading, times []float64) ([][]float64, error) {
	var envelopes [][]float64
	var unsound, stored []string
	muscles, scaled, filteredElsewhere := session.Measured(), true, false
	for _, stream := range muscles.Streams() {
		own := muscles.From(stream)
		asStored, err := storesEnvelopes(ctx, session, own, times[0])
		if err != nil {
			return nil, err
		}
		highPassHz := session.Settings.Processing.At(session.Streams[stream].RateHz).HighPassHz
		filteredElsewhere = filteredElsewhere || asStored && highPassHz > 0
		read, err := envelopesAt(ctx, session, own, times, asStored)
		if err != nil {
			return nil, err
		}
		for c, envelope := range read {
			channel, values := own.Channels[c], known(envelope)
			if len(values) <= len(times)/2 || floats.Max(values) == floats.Min(values) {
				unsound = append(unsound, channel.Name)
				continue
			}
			if asStored {
				stored = append(stored, channel.Name)
			}
			_, unit := channel.InMicrovolts()
			scaled = scaled && asStored && unit != "µV" && floats.Max(values) <= 1
			s.Muscles, envelopes = append(s.Muscles, channel.Name), append(envelopes, envelope)
		}
	}
	if len(unsound) > 0 {
		s.warn("The synergies leave out %s, with no sound signal for half the time or more.", words.Series(unsound))
	}
	if len(stored) == len(envelopes) {
		s.warn("The EMG is an envelope already, so it was not filtered or smoothed again for the synergies.")
	} else if len(stored) > 0 {
		s.warn("The EMG of %s is an envelope already, so it was not filtered again for the synergies.", words.Series(stored))
	}
	if filteredElsewhere {
		s.warn("Measures and profiles do filter that envelope, given its rate. Turn off the high-pass in Processing.")
	}
	if scaled {
		s.Method += " The envelopes lay between 0 and 1, and were taken as scaled already."
		return envelopes, nil
	}
	s.Method += " Each muscle's envelope was divided by its peak."
	for _, envelope := range envelopes {
		floats.Scale(1/floats.Max(known(envelope)), envelope)
	}
	return envelopes, nil
}

// factorise draws the curve of R², and takes the weights at the count.
func (s *Synergies) factorise(envelopes [][]float64) {
	const littleExplained = 0.75
	var all []synergy.Factors
	for count := 1; count <= max(s.Count, synergy.Tried(len(envelopes))); count++ {
		found := synergy.Factorise(envelopes, count)
		all, s.R2 = append(all, found), append(s.R2, found.R2)
	}
	s.Method += fmt.Sprintf(" Each factorisation is the best of %d seeded starts on %d points, and R² is about the "+
		"grand mean.", synergy.Restarts, len(envelopes[0]))
	if s.Count > 0 {
		s.Method += " The count was given."
	} else {
		s.Count = synergy.Count(s.R2)
		s.Method += " The count is the first from which a line fits R² with a mean squared error of 0.0001 or less."
	}
	if r2 := s.R2[s.Count-1]; r2 < littleExplained {
		s.warn("The synergies explain little of the envelopes: R² is %.2f.", r2)
	}
	s.Weights = all[s.Count-1].Weights
	for _, weights := range s.Weights {
		floats.Scale(1/floats.Max(weights), weights)
	}
}

// summarise averages the activations at the sound points over each movement, and puts the synergies in order.
func (s *Synergies) summarise(passes []pass, sound []int, activations [][]float64, points int) {
	type found struct {
		weights []float64
		courses []Activation
		peak    int
	}
	all := make([]found, s.Count)
	for i := range all {
		course := slices.Repeat([]Number{Number(math.NaN())}, points)
		for j, point := range sound {
			course[point] = Number(activations[i][j])
		}
		peak := sound[floats.MaxIdx(activations[i])] % len(passes[0].times)
		all[i] = found{s.Weights[i], meanCourses(passes, course), peak}
	}
	slices.SortStableFunc(all, func(a, b found) int { return cmp.Compare(a.peak, b.peak) })
	for i, f := range all {
		s.Weights[i] = f.weights
		for _, course := range f.courses {
			course.Synergy = i + 1
			s.Activations = append(s.Activations, course)
		}
	}
}

// wellFormed reports whether synergies that were stored have the shape that their readers rely on.
func (s *Synergies) wellFormed() bool {
	return s == nil || s.Count > 0 && s.Count <= len(s.R2) &&
		!slices.ContainsFunc(s.Weights, func(weights []float64) bool { return len(weights) != len(s.Muscles) }) &&
		!slices.ContainsFunc(s.Activations, func(a Activation) bool { return len(a.SD) != len(a.Mean) })
}
