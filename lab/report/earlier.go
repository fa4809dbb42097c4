package report

import (
	"context"
	"errors"
	"slices"

	"sinew/emg"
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
	m, err := r.measure(ctx, asEarlier(session), references)
	if err != nil {
		return nil, err
	}
	m.earlier = true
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
		c.measured, err = r.measure(ctx, c.Reading, nil)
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
