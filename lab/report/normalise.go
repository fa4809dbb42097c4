package report

import (
	"context"
	"fmt"
	"slices"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/processing"
	"sinew/internal/words"
	"sinew/lab/internal/faults"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// references gives each muscle the divisor that the session's normalisation asks for, and says what is doubtful
// about them. An amplitude over its divisor is in Normalisation.To.Unit().
func (r *Reporter) references(ctx context.Context, session *reading.Reading) ([]Reference, []string, error) {
	switch session.Settings.Normalisation.To {
	case processing.Nothing:
		return nil, nil, nil
	case processing.MVC:
		return r.chosenReferences(ctx, session)
	case processing.Typed:
		return typedReferences(session)
	case processing.TaskPeak, processing.TaskMean:
		return r.taskReferences(ctx, session)
	}
	return r.nearestReferences(ctx, session)
}

func referenceIn(session *reading.Reading, muscle emg.Channel, value float64, source string) Reference {
	return Reference{
		Muscle: muscle.Name, Unit: muscle.Unit, Peak: value, Source: source,
		Session: session.ID, Started: session.Started.Time, Seed: session.Seed, Revision: session.Revision,
	}
}

// without words a warning about some muscles, if there are any.
func without(session *reading.Reading, muscles []string, why string) []string {
	if len(muscles) == 0 {
		return nil
	}
	unit := session.Settings.Normalisation.To.Unit()
	return []string{fmt.Sprintf("There is no %s for %s: %s.", unit, words.Series(muscles), why)}
}

func typedReferences(session *reading.Reading) (found []Reference, warnings []string, err error) {
	var lacking []string
	for _, e := range electrodesOf(session) {
		value := session.Settings.Normalisation.Values[e.Key()]
		switch {
		case e.Bad:
		case value > 0:
			found = append(found, referenceIn(session, e.measured, value, "as typed"))
		default:
			lacking = append(lacking, e.Name)
		}
	}
	return found, without(session, lacking, "no value was typed"), nil
}

func (r *Reporter) taskReferences(ctx context.Context, session *reading.Reading) ([]Reference, []string, error) {
	m, err := r.measure(ctx, newMeter(session, nil))
	if err != nil || len(m.Trials) == 0 {
		return nil, nil, err
	}
	var found []Reference
	var lacking []string
	for c, muscle := range m.Trials[0].muscles {
		var peaks, means []float64
		for _, trial := range m.Trials {
			peaks, means = append(peaks, trial.muscles[c].peak), append(means, trial.muscles[c].mean)
		}
		value, source := measures.Peak(known(peaks)), "its greatest peak in this session"
		if session.Settings.Normalisation.To == processing.TaskMean {
			value, _ = measures.MeanSD(means)
			source = "its mean in this session"
		}
		if value > 0 {
			found = append(found, referenceIn(session, muscle.Channel, value, source))
		} else {
			lacking = append(lacking, muscle.Name)
		}
	}
	return found, without(session, lacking, "nothing sound was measured"), nil
}

// chosenReferences takes the MVC from the session that a person named. If its protocol says which trial tests which
// muscle, those trials count. Otherwise all of it does, or all of the chosen span.
func (r *Reporter) chosenReferences(ctx context.Context, session *reading.Reading) ([]Reference, []string, error) {
	n := session.Settings.Normalisation
	id, err := reading.ChosenMVC(ctx, r.store, n, session.Subject)
	if err != nil {
		return nil, nil, err
	} else if id == 0 {
		return nil, []string{"There is no %MVC: the session chosen as the MVC is not in this data folder."}, nil
	}
	c, err := r.openContractions(ctx, id, session)
	if err != nil {
		return nil, nil, err
	}
	byTrial := n.Start == 0 && n.End == 0 && c.Protocol != nil && slices.ContainsFunc(c.Protocol.Movements, isMaximal)
	lend, why := c.tested, untested
	if byTrial {
		c.measured, err = r.measure(ctx, newMeter(c.Reading, nil))
	} else {
		c.greatest, err = greatestPeaks(ctx, c.Reading, n)
		lend, why = c.anywhere, fmt.Sprintf("in session %d that is marked bad, clipped or without signal", id)
	}
	if err != nil {
		return nil, nil, err
	}
	var found []Reference
	var lent []loan
	var unmatched, unsound []string
	ours := electrodesOf(session)
	for _, e := range slices.DeleteFunc(slices.Clone(ours), func(e electrode) bool { return e.Bad }) {
		own, sure := e.namesake(ours, electrodesOf(c.Reading))
		if own == nil {
			unmatched = append(unmatched, e.Name)
			continue
		}
		l, sound := lend(*own)
		if !sound {
			unsound = append(unsound, e.Name)
			continue
		}
		l.Muscle, l.otherDevice = e.Name, !sure
		l.matched = when(own.muscle != e.muscle, own.Name)
		lent, found = append(lent, l), append(found, l.Reference)
	}
	return found, slices.Concat(
		without(session, unmatched, fmt.Sprintf("session %d has no channel of that muscle and unit", id)),
		without(session, unsound, why),
		c.doubts(lent, session.Session),
	), nil
}

// greatestPeaks returns, by channel key, the envelope's maximum in a span of a session, outside faults and rejected
// trials. A channel that clips there has none, since its true peak is what was lost.
func greatestPeaks(
	ctx context.Context,
	mvc *reading.Reading,
	n processing.Normalisation,
) (map[string]Reference, error) {
	during := signals.Interval{Start: n.Start, End: mvc.Duration}
	source := fmt.Sprint("the greatest peak in session ", mvc.ID)
	if n.End > 0 {
		during.End = min(n.End, mvc.Duration)
	}
	if n.Start > 0 || n.End > 0 {
		source += fmt.Sprintf(" from %.1f s to %.1f s", during.Start, during.End)
	}
	sound := mvc.Measured().Keep(func(c signals.Channel) bool {
		return !slices.ContainsFunc(c.FaultsIn(during), func(f signals.Fault) bool { return f.Kind == faults.Clipped })
	})
	for c := range sound.Channels {
		for _, s := range mvc.Segments {
			if s.Outcome == emg.Rejected {
				rejected := signals.Fault{Kind: signals.Artefact, Interval: mvc.Interval(s.Best().Active())}
				sound.Channels[c].Artefacts = append(slices.Clip(sound.Channels[c].Artefacts), rejected)
			}
		}
	}
	greatest := map[string]Reference{}
	for _, stream := range sound.Streams() {
		muscles, clock := sound.From(stream), mvc.Streams[stream].Clock
		span := emg.Span{Start: clock.Index(during.Start), End: clock.Index(during.End)}
		err := mvc.Scan(ctx, muscles, span, func(piece []reading.Processed) {
			for c, p := range piece {
				peak, key := measures.Peak(known(p.Envelope)), muscles.Channels[c].Key()
				if !(peak > greatest[key].Peak) {
					continue
				}
				at, half := p.First+int64(slices.Index(p.Envelope, peak)), int64(p.RateHz/2)
				reference := referenceIn(mvc, p.Channel, peak, source)
				reference.At = new(clock.Time(at))
				around, _ := measures.MeanSD(p.Slice(emg.Span{Start: at - half, End: at + half}).Envelope)
				reference.brief = around < peak/2
				greatest[key] = reference
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return greatest, nil
}
