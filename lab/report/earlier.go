package report

import (
	"context"
	"errors"
	"regexp"
	"slices"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// A sign-off from before format 9 stored no report. Its numbers must not change under the signature, so they are
// worked out once more as that release did, from the history as it stood at the signing, and then kept.

// KeepSigned stores the reports that are still owed for a subject's sign-offs. Call it before changing or leaving
// behind anything that they depend on.
func (r *Reporter) KeepSigned(ctx context.Context, subject string) error {
	owed, err := r.store.SignedWithoutReport(ctx, subject)
	for i := 0; i < len(owed) && err == nil; i++ {
		_, err = r.Report(ctx, owed[i])
	}
	return err
}

func (r *Reporter) keepEarlier(ctx context.Context, session *reading.Reading) ([]byte, error) {
	report, err := r.assemble(ctx, session, r.measureAsSigned)
	if err != nil && !errors.Is(err, storage.ErrOvertaken) {
		return nil, err
	}
	text, err := encode(report)
	if err != nil {
		return nil, err
	}
	revision := session.History.SignedOff().Revision
	if err := r.store.AddSignedReport(ctx, session.ID, revision, text); err != nil {
		return nil, err
	}
	return r.store.SignedReport(ctx, session.ID, revision)
}

func (r *Reporter) measureAsSigned(ctx context.Context, session *reading.Reading) (*Measures, error) {
	references, err := r.referencesAsSigned(ctx, session)
	if err != nil {
		return nil, err
	}
	m, err := r.measure(ctx, earlierMeter(asEarlier(session), references))
	if err != nil {
		return nil, err
	}
	m.earlier, m.Fatigue, m.Notes = true, nil, nil
	m.Warnings = append(m.Warnings, "It was signed in an earlier Sinew, and its tables follow that one's rules: "+
		"only the first stream of EMG and of angles, no check for faults, "+
		"and %MVC from any trial of the nearest MVC session. Reopen it to use today's.")
	if faults := session.Signals.Muscles.DescribeFaults(); faults != "" {
		m.Warnings = append(m.Warnings, faults+". The signed measures include that.")
	}
	return m, nil
}

// asEarlier narrows a reading to the first streams, and overlooks their faults.
func asEarlier(session *reading.Reading) *reading.Reading {
	earlier, layout := *session, session.Layout()
	earlier.Signals.Muscles = earlier.Signals.WithFaults(nil).From(emg.Reference(layout))
	earlier.Signals.Joints = earlier.Signals.Joints.From(emg.FirstWith(layout, emg.KindKinematic))
	return &earlier
}

// earlierMeter measures trials alone, gives any hold a slope, and knows only the pairs that that release did.
func earlierMeter(session *reading.Reading, references []Reference) *meter {
	m := newMeter(session, references)
	m.over, m.leastSlope, m.pairs = OverTrials, 0, pairing{}
	m.stretches, m.warnings = trialStretches(session)
	muscles := side.ParseWords(m.muscles.Names())
	for i, a := range muscles {
		for j, b := range muscles {
			opposed := func(p [2]*regexp.Regexp) bool { return p[0].MatchString(a.Name) && p[1].MatchString(b.Name) }
			if a.Side == b.Side && slices.ContainsFunc(earlierAntagonists, opposed) {
				m.pairs.Antagonists = append(m.pairs.Antagonists, measures.Pair{i, j})
			} else if a.Side == side.Left && b.Side == side.Right && a.Name == b.Name {
				m.pairs.Sides = append(m.pairs.Sides, measures.Pair{i, j})
			}
		}
	}
	return m
}

var earlierAntagonists = func() (compiled [][2]*regexp.Regexp) {
	for _, pair := range [][2]string{
		{`^biceps( br\w*)?$`, `^triceps`},
		{`^(flex\w* carpi rad|fcr$)`, `^(ext\w* carpi rad|ecr ?[bl]?$)`},
		{`^(flex\w* carpi uln|fcu$)`, `^(ext\w* carpi uln|ecu$)`},
		{`^(flex\w* dig|fd[sp]$)`, `^(ext\w* dig|edc?$)`},
		{`^(rect\w* fem|rf$)`, `^(biceps fem|bf$)`},
		{`^(vast\w* med|vm$)`, `(semitend|^st$)`},
		{`^(tib\w* ant|ta$)`, `^(gastroc|soleus)`},
		{`ant\w* deltoid|deltoid\w* ant`, `post\w* deltoid|deltoid\w* post`},
	} {
		compiled = append(compiled, [2]*regexp.Regexp{regexp.MustCompile(pair[0]), regexp.MustCompile(pair[1])})
	}
	return compiled
}()

func (r *Reporter) referencesAsSigned(ctx context.Context, session *reading.Reading) (found []Reference, err error) {
	candidates, err := r.mvcSessions(ctx, session.Session)
	if err != nil {
		return nil, err
	}
	signOff := session.History.SignedOff()
	candidates = slices.DeleteFunc(candidates, func(c storage.Session) bool {
		return c.ID > session.ID && !c.Started.Before(signOff.Time.Time)
	})
	for _, candidate := range candidates {
		revision, err := r.store.RevisionWhen(ctx, candidate.ID, session.ID, signOff.Revision)
		if err != nil {
			return nil, err
		}
		then, err := reading.At(ctx, r.store, candidate.ID, revision)
		if err != nil {
			return nil, err
		}
		if then.Trials == 0 {
			continue
		}
		c := contractions{Reading: asEarlier(then)}
		c.measured, err = r.measure(ctx, earlierMeter(c.Reading, nil))
		if err != nil {
			return nil, err
		}
		for _, e := range electrodesOf(asEarlier(session)) {
			reference, known := c.strongest(e.measured, func(TrialMeasures) bool { return true })
			if known && !e.Bad {
				found = append(found, reference)
			}
		}
		return found, nil
	}
	return nil, nil
}
