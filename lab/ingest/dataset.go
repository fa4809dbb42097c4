package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/storage"
)

// Roughly how an import's time is spent, in percent.
const planningShare, vettingShare, storingShare = 10, 20, 70

func (im *Importer) importDataSet(
	ctx context.Context, input *Input, takes []take, warnings []string, subject string, options Options,
) (Imported, error) {
	if takes[0].subject == "" || strings.Contains(subject, subjectPlace) {
		if err := storage.CheckSubject(codeOf(takes[0].subject, subject)); err != nil {
			return Imported{}, err
		}
	}
	whole := newMeter(options.Progress, 100)
	options.Progress = whole.next(planningShare)
	d, err := im.plan(ctx, input, takes, subject, options)
	if err != nil {
		return Imported{}, err
	}
	var freshBytes int64
	for _, v := range d.visits {
		freshBytes += totalSize(slices.Concat(v.fresh...))
	}
	progress := newMeter(whole.next(vettingShare+storingShare), freshBytes)
	imported := Imported{Sessions: []int64{}}
	options.precedent = &precedent{}
	var notes sessionNotes
	for _, v := range d.visits {
		options.Progress = progress.next(totalSize(slices.Concat(v.fresh...)))
		one, err := im.importVisit(ctx, d, v, options)
		if err != nil {
			return Imported{}, stoppedAfter(imported.Sessions, err)
		}
		v.session = one.Session
		imported.Sessions = append(imported.Sessions, one.Sessions...)
		imported.Visits = append(imported.Visits, v.summary())
		imported.Files, imported.Trials = imported.Files+one.Files, imported.Trials+one.Trials
		imported.Markers += one.Markers
		notes.add(one)
	}
	if len(imported.Sessions) > 0 {
		imported.Session = imported.Sessions[0]
	} else if !slices.ContainsFunc(d.visits, func(v *visit) bool { return len(v.stored) > 0 }) {
		return Imported{}, d.refusal()
	}
	slices.SortStableFunc(d.failed, func(a, b Failure) int { return formats.NaturalOrder(a.File, b.File) })
	imported.Failed = d.failed
	imported.Warnings = append([]string{}, slices.Concat(warnings, d.warnings, notes.warnings())...)
	return imported, nil
}

// importVisit stores what is new and sound in a visit, if anything. It fails only if the rest should not be tried.
func (im *Importer) importVisit(ctx context.Context, d *dataSet, v *visit, options Options) (Imported, error) {
	if len(v.fresh) == 0 {
		return Imported{}, nil
	}
	progress := newMeter(options.Progress, vettingShare+storingShare)
	options.Progress = progress.next(vettingShare)
	d.vet(ctx, v, options, discarding{needsRate: true})
	if len(v.fresh) == 0 || ctx.Err() != nil {
		return Imported{}, ctx.Err()
	}
	warnings, err := im.continuing(ctx, v)
	if err != nil {
		return Imported{}, err
	}
	// What is new was settled before anything was stored, and a file may have a twin in an earlier visit.
	options.Progress, options.Again = progress.next(storingShare), true
	session := storage.NewSession{Subject: v.subject, Imported: true, Sources: []string{d.source(v)}}
	takes := slices.Concat(v.fresh...)
	imported, err := im.importSession(ctx, session, takes, warnings, options)
	if errors.Is(err, emg.ErrInvalid) {
		v.fresh = nil
		d.fail(takes, err)
		return Imported{}, nil
	}
	return imported, err
}

// continuing says how a visit's new files stand to those that are stored. A session's samples never change, so the
// new ones become a session of their own.
func (im *Importer) continuing(ctx context.Context, v *visit) (warnings []string, err error) {
	if len(v.stored) == 0 {
		return nil, nil
	}
	warnings = []string{fmt.Sprintf("it holds only the new files of subject %s; the rest are in %s",
		v.title(), sessionsNamed(v.earlier))}
	for _, id := range v.earlier {
		session, err := im.store.Session(ctx, id)
		if err != nil {
			return nil, err
		}
		takes, err := im.store.Takes(ctx, session)
		if err != nil {
			return nil, err
		}
		for _, parts := range v.fresh {
			if slices.ContainsFunc(takes, func(t emg.Take) bool { return t.Name == parts[0].Name }) {
				warnings = append(warnings, fmt.Sprintf(
					"%s has changed; what it held before is still in session %d, where it can be rejected",
					parts[0].Name, id))
			}
		}
	}
	return warnings, nil
}

func stoppedAfter(sessions []int64, err error) error {
	if len(sessions) == 0 {
		return err
	}
	return fmt.Errorf("the import stopped after %s; run it again to take the rest: %w", sessionsNamed(sessions), err)
}

func sessionsNamed(ids []int64) string {
	const mostListed = 4
	switch {
	case len(ids) == 1:
		return fmt.Sprint("session ", ids[0])
	case len(ids) > mostListed:
		return fmt.Sprintf("%d sessions from %d to %d", len(ids), ids[0], ids[len(ids)-1])
	}
	return "sessions " + strings.ReplaceAll(strings.Trim(fmt.Sprint(ids), "[]"), " ", ", ")
}

// sessionNotes gathers the sessions' own warnings, so that one that they share is said once.
type sessionNotes struct {
	texts    []string
	sessions map[string][]int64 // by text
}

func (n *sessionNotes) add(one Imported) {
	if n.sessions == nil {
		n.sessions = map[string][]int64{}
	}
	for _, text := range one.Warnings {
		if n.sessions[text] == nil {
			n.texts = append(n.texts, text)
		}
		n.sessions[text] = append(n.sessions[text], one.Session)
	}
}

func (n *sessionNotes) warnings() (warnings []string) {
	const mostShown = 30
	for _, text := range n.texts[:min(len(n.texts), mostShown)] {
		warnings = append(warnings, sessionsNamed(n.sessions[text])+": "+text)
	}
	if len(n.texts) > mostShown {
		warnings = append(warnings, fmt.Sprintf("%d more notes are in the sessions' histories", len(n.texts)-mostShown))
	}
	return warnings
}
