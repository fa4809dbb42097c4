package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/library"
	"sinew/protocols"
	"sinew/storage"
)

// Reference is what a muscle's %MVC is relative to: its greatest peak in some trials of one session.
type Reference struct {
	Muscle   string    `json:"muscle"`
	Peak     float64   `json:"peak"`
	Unit     string    `json:"unit"`
	Session  int64     `json:"session"`
	Started  time.Time `json:"started"`
	Seed     uint32    `json:"seed"` // with its start, this tells the session from one of that number in another lab
	Revision int       `json:"revision"`
	Trials   []int     `json:"trials"`
}

func maximumOf(muscle emg.Channel, references []Reference) float64 {
	for _, r := range references {
		if r.Muscle == muscle.Name && r.Unit == muscle.Unit {
			return r.Peak
		}
	}
	return math.NaN()
}

func isMaximal(m protocols.Movement) bool { return m.Muscle != "" && m.Effort == 1 }

// mvcSessions lists the subject's sessions that ask for a maximal contraction, the nearest in time first.
// Simulated and real sessions never scale each other.
func (r *Reporter) mvcSessions(ctx context.Context, of storage.Session) (found []storage.Session, err error) {
	sessions, err := r.store.Sessions(ctx)
	if err != nil {
		return nil, err
	}
	for _, s := range slices.Backward(sessions) { // of two as near, the later
		if s.Subject != of.Subject || s.Simulated != of.Simulated {
			continue
		}
		p, err := library.OfSession(ctx, r.store, s.ID)
		if err != nil {
			return nil, err
		}
		if p != nil && slices.ContainsFunc(p.Movements, isMaximal) {
			found = append(found, s)
		}
	}
	slices.SortStableFunc(found, func(a, b storage.Session) int { return cmp.Compare(apart(a, of), apart(b, of)) })
	return found, nil
}

func apart(a, b storage.Session) time.Duration { return a.Started.Sub(b.Started.Time).Abs() }

// references finds, for each muscle, the nearest session with a sound trial that tested it. It also says what is
// doubtful about them.
func (r *Reporter) references(ctx context.Context, session *reading.Reading) (found []Reference, warnings []string, err error) {
	candidates, err := r.mvcSessions(ctx, session.Session)
	if err != nil || len(candidates) == 0 {
		return nil, nil, err
	}
	lacking := musclesOf(session)
	for i := 0; i < len(candidates) && len(lacking) > 0; i++ {
		c, err := r.openContractions(ctx, candidates[i].ID)
		if err != nil {
			return nil, nil, err
		}
		var own []Reference
		lacking = slices.DeleteFunc(lacking, func(muscle emg.Channel) bool {
			reference, tested := c.strongest(muscle, c.tests(muscle.Name))
			if tested {
				own = append(own, reference)
			}
			return tested
		})
		found, warnings = append(found, own...), append(warnings, c.doubts(own, session.Session)...)
	}
	if len(lacking) > 0 {
		warnings = append(warnings, fmt.Sprintf("There is no %%MVC for %s: no sound trial of maximal effort tested that.",
			series(emg.Stream{Channels: lacking}.Names())))
	}
	return found, warnings, nil
}

// musclesOf lists a session's good EMG channels, in the units that they are measured in.
func musclesOf(session *reading.Reading) (muscles []emg.Channel) {
	for _, channel := range session.Signals.Muscles.Good().Channels {
		_, unit := channel.InMicrovolts()
		muscles = append(muscles, emg.Channel{Name: channel.Name, Unit: unit})
	}
	return muscles
}

// contractions is a session of maximal contractions, measured.
type contractions struct {
	*reading.Reading
	measured *Measures
}

func (r *Reporter) openContractions(ctx context.Context, id int64) (c contractions, err error) {
	c.Reading, err = reading.Open(ctx, r.store, id)
	if err == nil {
		c.measured, err = r.measure(ctx, c.Reading, nil)
	}
	return c, err
}

// meant returns the protocol's name for a channel. A lab that has its own names keeps the montage's order.
func (c contractions) meant(channel string) (muscle string, byPosition bool) {
	montage, names := c.Protocol.Montage.Muscles, c.Signals.Muscles.Names()
	has := func(list []string, name string) bool {
		return slices.ContainsFunc(list, func(other string) bool { return strings.EqualFold(other, name) })
	}
	position := slices.Index(names, channel)
	if position < 0 || len(names) != len(montage) || has(montage, channel) || has(names, montage[position]) {
		return channel, false
	}
	return montage[position], true
}

// tests returns a test of whether a trial was a maximal contraction of a channel's muscle.
func (c contractions) tests(channel string) func(TrialMeasures) bool {
	muscle, _ := c.meant(channel)
	return func(trial TrialMeasures) bool {
		asked := slices.ContainsFunc(c.Protocol.Movements, func(m protocols.Movement) bool {
			return m.Name == trial.Movement && isMaximal(m) && strings.EqualFold(m.Muscle, muscle)
		})
		return asked && !slices.ContainsFunc(c.Segments, func(s reading.Segment) bool {
			return s.Number == trial.Number && s.Unanswered()
		})
	}
}

// strongest returns a muscle's greatest peak among the trials that count, if any has one.
func (c contractions) strongest(muscle emg.Channel, counts func(TrialMeasures) bool) (Reference, bool) {
	reference := Reference{
		Muscle: muscle.Name, Unit: muscle.Unit,
		Session: c.ID, Started: c.Started.Time, Seed: c.Seed, Revision: c.Revision,
	}
	for i, column := range c.measured.Columns {
		if c.measured.Keys[i] != peakKey || column.Of != muscle.Name || column.Unit != muscle.Unit {
			continue
		}
		for _, trial := range c.measured.Trials {
			if trial.Values[i] > 0 && counts(trial) {
				reference.Peak = max(reference.Peak, float64(trial.Values[i]))
				reference.Trials = append(reference.Trials, trial.Number)
			}
		}
	}
	return reference, len(reference.Trials) > 0
}

// doubts says what a reader should know of the references that the session gives to another.
func (c contractions) doubts(references []Reference, to storage.Session) (warnings []string) {
	const oneVisit = 12 * time.Hour
	var all, single, guessed []string
	for _, r := range references {
		all = append(all, r.Muscle)
		if len(r.Trials) == 1 && c.Protocol.Repetitions > 1 {
			single = append(single, r.Muscle)
		}
		if muscle, byPosition := c.meant(r.Muscle); byPosition {
			guessed = append(guessed, r.Muscle+" for "+muscle)
		}
	}
	say := func(applies bool, format string, args ...any) {
		if applies {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	say(all != nil && apart(c.Session, to) > oneVisit,
		"The MVC of %s is from another visit (session %d), so it holds only if the electrodes stayed on.", series(all), c.ID)
	say(single != nil, "The MVC of %s rests on a single trial of session %d.", series(single), c.ID)
	say(guessed != nil, "Session %d's channels do not have its protocol's names. By their order, Sinew took %s.", c.ID, series(guessed))
	return warnings
}
