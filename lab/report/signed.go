package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/review"
	"sinew/storage"
)

// ConclusionDetail is the key among a session's details of the clinician's conclusion.
const ConclusionDetail = "conclusion"

// Report is all that a session's report shows, at one revision.
type Report struct {
	Detail    review.Detail    `json:"detail"`
	Subject   storage.Subject  `json:"subject"` // without the notes
	Integrity review.Integrity `json:"integrity"`
	Measures  *Measures        `json:"measures"`

	// These are nil in a report that was signed without them.
	Cycles    *Cycles    `json:"cycles"`
	Excerpt   *Excerpt   `json:"excerpt"`
	Synergies *Synergies `json:"synergies"`

	NoSynergies string `json:"no_synergies,omitempty"` // why the session has none
}

// Report returns a session's report: as it was signed, or else as a draft.
func (r *Reporter) Report(ctx context.Context, id int64) (Report, error) {
	for {
		session, err := reading.Open(ctx, r.store, id)
		if err != nil {
			return Report{}, err
		}
		if session.SignedOff {
			return r.signed(ctx, session)
		}
		report, err := r.assemble(ctx, session, r.current)
		if err == nil {
			err = r.addFindings(ctx, session, &report)
		}
		if !errors.Is(err, storage.ErrOvertaken) {
			return report, err
		}
	}
}

func (r *Reporter) addFindings(ctx context.Context, session *reading.Reading, report *Report) error {
	var cyclesErr, excerptErr, synergiesErr error
	report.Cycles, cyclesErr = r.cyclesOf(ctx, session)
	report.Excerpt, excerptErr = excerptOf(ctx, session)
	report.Synergies, synergiesErr = synergiesOf(ctx, session, 0)
	if errors.Is(synergiesErr, emg.ErrInvalid) {
		report.NoSynergies, synergiesErr = synergiesErr.Error(), nil
	}
	return errors.Join(cyclesErr, excerptErr, synergiesErr)
}

type measuring func(context.Context, *reading.Reading) (*Measures, error)

// assemble fails with storage.ErrOvertaken if the session is edited meanwhile.
func (r *Reporter) assemble(
	ctx context.Context,
	session *reading.Reading,
	measure measuring,
) (report Report, err error) {
	var subjectErr, detailErr, integrityErr error
	reviewer := review.New(r.store)
	report.Subject, subjectErr = r.store.Subject(ctx, session.Subject)
	report.Detail, detailErr = reviewer.Detail(ctx, session.ID)
	report.Integrity, integrityErr = reviewer.Integrity(ctx, session.ID)
	report.Measures, err = measure(ctx, session)
	report.Subject.Notes = ""
	if err := errors.Join(subjectErr, detailErr, integrityErr, err); err != nil {
		return report, err
	}
	if report.Integrity.Session.Revision != session.Revision {
		return report, storage.ErrOvertaken
	}
	return report, nil
}

// kept is a report as a sign-off stores it. The paragraph is kept too, because its wording may change.
type kept struct {
	Report
	Methods string `json:"methods"`
}

func (k kept) wellFormed() bool {
	return k.Measures != nil && k.Measures.wellFormed() && k.Cycles.wellFormed() && k.Synergies.wellFormed()
}

func encode(report Report) ([]byte, error) {
	k := kept{report, Methods(report.Detail, report.Measures)}
	// A bundle may be imported under another code, and must not keep the old one.
	k.Detail.Subject, k.Subject.Code, k.Detail.History = "", "", nil
	return json.Marshal(k)
}

// Sign stores a sign-off with the report as it stands. It fails with storage.ErrOvertaken unless its revision is
// the next.
func (r *Reporter) Sign(ctx context.Context, id int64, signOff storage.Edit) error {
	report, err := r.Report(ctx, id)
	if err != nil {
		return err
	}
	if report.Detail.Revision+1 != signOff.Revision {
		return storage.ErrOvertaken
	}
	text, err := encode(report)
	if err != nil {
		return err
	}
	return r.store.AddSignOff(ctx, id, signOff, text)
}

// signed returns the report of the sign-off in force.
func (r *Reporter) signed(ctx context.Context, session *reading.Reading) (Report, error) {
	signOff := session.History.SignedOff()
	text, err := r.store.SignedReport(ctx, session.ID, signOff.Revision)
	if err == nil && text == nil {
		text, err = r.keepEarlier(ctx, session)
	}
	if err != nil {
		return Report{}, err
	}
	var k kept
	err = json.Unmarshal(text, &k)
	if err != nil || !k.wellFormed() {
		return Report{}, emg.Conflictf(
			"the signed report of session %d is damaged; reopen it, or restore a backup",
			session.ID,
		)
	}
	d, m := &k.Detail, k.Measures
	d.ID, d.Subject, k.Subject.Code = session.ID, session.Subject, session.Subject
	d.History, d.SignOff, d.SignedOff = upTo(session.History, signOff), signOff, true
	d.Revision, m.Revision, m.methods = signOff.Revision, signOff.Revision, k.Methods
	k.Integrity.Session = d.Session
	if k.Synergies != nil {
		k.Synergies.Revision = signOff.Revision
	}
	m.Warnings = append(m.Warnings, session.Damage()...)
	if slices.ContainsFunc(m.References, func(reference Reference) bool { return !r.isHere(ctx, reference) }) {
		m.Warnings = append(
			m.Warnings,
			"It was signed in another data folder, and the sessions that it names are numbered as there.",
		)
	}
	return k.Report, nil
}

func upTo(history storage.History, last *storage.Edit) storage.History {
	return slices.DeleteFunc(slices.Clone(history), func(e storage.Edit) bool { return e.Revision > last.Revision })
}

func (r *Reporter) isHere(ctx context.Context, reference Reference) bool {
	// Its date may have been corrected since.
	session, err := r.store.Snapshot(ctx, reference.Session, reference.Revision)
	return err == nil && session.Started.Equal(reference.Started) && session.Seed == reference.Seed
}

// Outdated says if the MVCs of a signed report have been edited since. The report itself stays as it was signed.
func (r *Reporter) Outdated(ctx context.Context, session storage.Session) (warnings []string, err error) {
	if !session.SignedOff {
		return nil, nil
	}
	history, err := r.store.History(ctx, session.ID)
	if err != nil || history.SignedOff() == nil {
		return nil, err
	}
	text, err := r.store.SignedReport(ctx, session.ID, history.SignedOff().Revision)
	var k struct {
		Measures struct{ References []Reference }
	}
	_ = json.Unmarshal(text, &k) // opening the report tells of any damage
	for _, reference := range k.Measures.References {
		changed, _ := reading.Changed(ctx, r.store, reference.Session, reference.Revision)
		if changed && r.isHere(ctx, reference) {
			warnings = append(warnings, fmt.Sprintf(
				"Session %d, which gave this one its MVC, has been edited since the sign-off. "+
					"The signed report is unchanged; reopen this session to use the new values.", reference.Session))
		}
	}
	return slices.Compact(warnings), err
}
