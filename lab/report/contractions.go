package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/internal/words"
	"sinew/lab/internal/faults"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/protocols"
	"sinew/storage"
)

// contractions is a session of maximal contractions.
type contractions struct {
	*reading.Reading
	measured *Measures            // if its trials count
	greatest map[string]Reference // by channel key, if all of a span does
}

// openContractions gives them the processing of the session that they are to scale, but for any gain of their own.
func (r *Reporter) openContractions(ctx context.Context, id int64, scaled *reading.Reading) (contractions, error) {
	mvc, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return contractions{}, err
	}
	p := scaled.Settings.Processing
	if gain := mvc.Settings.Processing.Gain; gain != 1 && id != scaled.ID {
		p.Gain = gain
	}
	mvc.Settings.Processing = p
	return contractions{Reading: mvc}, nil
}

// loan is a reference, with how it was come by.
type loan struct {
	Reference
	from        electrode
	otherDevice bool   // perhaps
	takenFor    string // the protocol's muscle, if the channel is called something else
	matched     string // the name of the channel that it is from, if that is spelt otherwise
}

// lend returns the reference for one of another session's electrodes, if a sound trial tested its muscle.
func (c contractions) lend(to electrode, ours []electrode) (loan, bool) {
	own, found, sure := to.counterpart(ours, electrodesOf(c.Reading))
	if !found || own.measured.Unit != to.measured.Unit {
		return loan{}, false
	}
	l, tested := c.tested(own)
	l.Muscle, l.otherDevice = to.Name, !sure
	return l, tested
}

// tested returns the reference of one of its own electrodes, from the trials that tested its muscle.
func (c contractions) tested(own electrode) (loan, bool) {
	muscle := c.meant(own)
	reference, tested := c.strongest(own.measured, func(trial TrialMeasures) bool { return c.tests(trial, muscle) })
	return loan{Reference: reference, from: own, takenFor: when(muscle != own.muscle, muscle)}, tested
}

// anywhere returns the reference of one of its own electrodes, whatever was being done at its peak.
func (c contractions) anywhere(own electrode) (loan, bool) {
	reference, sound := c.greatest[own.Key()]
	return loan{Reference: reference, from: own}, sound
}

// meant returns the protocol's name for a channel. A lab that has its own names keeps the montage's order.
func (c contractions) meant(channel electrode) string {
	montage, names := c.Protocol.Montage.Muscles, c.Signals.Muscles.Names()
	has := func(list []string, name string) bool {
		return slices.ContainsFunc(list, func(other string) bool { return strings.EqualFold(other, name) })
	}
	position := slices.Index(names, channel.Name)
	if len(names) != len(montage) || has(montage, channel.muscle) || has(names, montage[position]) {
		return channel.muscle
	}
	return montage[position]
}

// tests reports whether a trial was a maximal contraction of a muscle.
func (c contractions) tests(trial TrialMeasures, muscle string) bool {
	asked := slices.ContainsFunc(c.Protocol.Movements, func(m protocols.Movement) bool {
		return m.Name == trial.Movement && isMaximal(m) && strings.EqualFold(m.Muscle, muscle)
	})
	return asked && !slices.ContainsFunc(c.Segments, func(s reading.Segment) bool {
		return s.Number == trial.Number && s.Unanswered()
	})
}

// strongest returns a channel's greatest peak among the trials that count, if any has one.
func (c contractions) strongest(channel emg.Channel, counts func(TrialMeasures) bool) (Reference, bool) {
	reference := referenceIn(c.Reading, channel, 0, "")
	for i, column := range c.measured.Columns {
		if c.measured.Keys[i] != peakKey || column.Of != channel.Name || column.Unit != channel.Unit {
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

// doubts says what a reader should know of the references that the session lends to another.
func (c contractions) doubts(loans []loan, to storage.Session) (warnings []string) {
	const oneVisit = 12 * time.Hour
	if len(loans) == 0 {
		return nil
	}
	say := func(format string, of func(loan) string) {
		var named []string
		for _, l := range loans {
			if text := of(l); text != "" {
				named = append(named, text)
			}
		}
		if len(named) > 0 {
			warnings = append(warnings, fmt.Sprintf(format, words.Series(named), c.ID))
		}
	}
	say("The MVC of %s is from another visit (session %d), so it holds only if the electrodes stayed on.",
		func(l loan) string { return when(apart(c.Session, to) > oneVisit, l.Muscle) })
	say("The MVC of %s rests on a single trial of session %d.",
		func(l loan) string { return when(len(l.Trials) == 1 && c.Protocol.Repetitions > 1, l.Muscle) })
	say("The MVC of %s is a brief peak in session %d, not a held effort, and may be an artefact.",
		func(l loan) string { return when(l.brief, l.Muscle) })
	isClipped := func(f signals.Fault) bool { return f.Kind == faults.Clipped }
	say("The MVC of %s may be an artefact, since that channel clips elsewhere in session %d.",
		func(l loan) string {
			return when(slices.ContainsFunc(l.from.FaultsIn(signals.Always), isClipped), l.Muscle)
		})
	say("The MVC of %s was recorded at another rate in session %d, so perhaps with another amplifier.",
		func(l loan) string { return when(l.otherDevice, l.Muscle) })
	say("Sinew took %s, by the order of session %d's channels, which do not have its protocol's names.",
		func(l loan) string { return when(l.takenFor != "", l.Muscle+" for "+l.takenFor) })
	say("Sinew matched %s of session %d, whose names are spelt otherwise.",
		func(l loan) string { return when(l.matched != "", l.Muscle+" with "+l.matched) })
	say("The MVC of %s is that of another subject, in session %d.",
		func(l loan) string { return when(c.Subject != to.Subject, l.Muscle) })
	say("An MVC comes from a channel whose faults were overlooked: %s in session %d.",
		func(l loan) string { return when(l.from.Trusted && c.ID != to.ID, l.from.DescribeFaults()) })
	if c.ID != to.ID {
		warnings = append(warnings, c.Damage()...)
	}
	return warnings
}

func when(applies bool, text string) string {
	if applies {
		return text
	}
	return ""
}
