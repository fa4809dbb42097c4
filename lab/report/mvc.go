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
	"sinew/internal/words"
	"sinew/lab/internal/reading"
	"sinew/lab/library"
	"sinew/protocols"
	"sinew/storage"
)

// Reference is what a muscle's %MVC is relative to: its greatest peak in some trials of one session. Under another
// normalisation, Peak is that one's divisor.
type Reference struct {
	Muscle   string    `json:"muscle"`
	Peak     float64   `json:"peak"`
	Unit     string    `json:"unit"`
	Session  int64     `json:"session"`
	Started  time.Time `json:"started"`
	Seed     uint32    `json:"seed"` // with its start, this tells the session from one of that number in another lab
	Revision int       `json:"revision"`
	Trials   []int     `json:"trials"`
	Source   string    `json:"source,omitempty"` // in words, where it is not from trials
	At       *float64  `json:"at,omitempty"`     // when the peak was, if it is of no trial

	brief bool // the second around the peak is on average under half as strong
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

const untested = "no sound trial of maximal effort tested that"

// nearestReferences finds, for each muscle, the nearest session with a sound trial that tested it.
func (r *Reporter) nearestReferences(ctx context.Context, session *reading.Reading) ([]Reference, []string, error) {
	candidates, err := r.mvcSessions(ctx, session.Session)
	if err != nil || len(candidates) == 0 {
		return nil, nil, err
	}
	var found []Reference
	var warnings []string
	ours := electrodesOf(session)
	lacking := slices.DeleteFunc(slices.Clone(ours), func(e electrode) bool { return e.Bad })
	for i := 0; i < len(candidates) && len(lacking) > 0; i++ {
		c, err := r.openContractions(ctx, candidates[i].ID, session)
		if err == nil {
			c.measured, err = r.measure(ctx, newMeter(c.Reading, nil))
		}
		if err != nil {
			return nil, nil, err
		}
		var lent []loan
		lacking = slices.DeleteFunc(lacking, func(e electrode) bool {
			l, tested := c.lend(e, ours)
			if tested {
				lent, found = append(lent, l), append(found, l.Reference)
			}
			return tested
		})
		warnings = append(warnings, c.doubts(lent, session.Session)...)
	}
	return found, append(warnings, without(session, namesOf(lacking), untested)...), nil
}

// MVCState changes whenever one of the subject's other MVC sessions, or the chosen one, is added or edited.
func (r *Reporter) MVCState(ctx context.Context, session storage.Session) (string, error) {
	candidates, err := r.mvcSessions(ctx, session)
	if err != nil {
		return "", err
	}
	history, err := r.store.History(ctx, session.ID)
	if err != nil {
		return "", err
	}
	chosen, err := reading.ChosenMVC(ctx, r.store, reading.SettingsOf(history).Normalisation, session.Subject)
	if err == nil && chosen != 0 {
		candidates = make([]storage.Session, 1)
		candidates[0], err = r.store.Session(ctx, chosen)
	}
	state := []string{"mvc"}
	for _, c := range candidates {
		if c.ID != session.ID {
			state = append(state, fmt.Sprintf("%d.%d.%d", c.ID, c.Revision, c.Trials))
		}
	}
	return strings.Join(state, " "), err
}

// beyondMaximum warns of muscles that go far over their MVC, which the finding of faults may have passed.
func (m *Measures) beyondMaximum() (warnings []string) {
	const implausible = 150 // %MVC; a brisk movement can pass a static maximum by a little
	var muscles []string
	for i, key := range m.Keys {
		greatest := 0.0
		for _, movement := range m.Movements {
			if key == peakMVCKey && movement.Means[i].Known() {
				greatest = max(greatest, float64(movement.Means[i]))
			}
		}
		if greatest > implausible {
			muscles = append(muscles, fmt.Sprintf("%s (%.0f %%MVC)", m.Columns[i].Of, greatest))
		}
	}
	if len(muscles) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("A movement's mean peak is far over the MVC in %s. "+
		"That MVC was probably not maximal, or its electrode not sound.", words.Series(muscles))}
}

// beyondMuscle warns of amplitudes that no muscle gives on the skin, as when a file holds an amplifier's output.
func (m *Measures) beyondMuscle() []string {
	const implausible = 20_000 // µV
	var muscles []string
	for i, column := range m.Columns {
		tooLarge := func(movement MovementMeasures) bool { return movement.Means[i] > implausible }
		if m.Keys[i] == peakKey && column.Unit == "µV" && slices.ContainsFunc(m.Movements, tooLarge) {
			muscles = append(muscles, column.Of)
		}
	}
	if len(muscles) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The peak of %s is over 20 mV, which surface EMG does not reach. "+
		"The file may hold an amplifier's output; give its gain under Processing.", words.Series(muscles))}
}
