package ingest

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sinew/storage"
)

// Failure is a file of a data set that could not be imported.
type Failure struct {
	File  string `json:"file"`
	Error string `json:"error"`
}

// dataSet is an import of many sessions, as it is planned.
type dataSet struct {
	name     string
	visits   []*visit
	failed   []Failure
	warnings []string
}

func (d *dataSet) warn(format string, args ...any) {
	d.warnings = append(d.warnings, fmt.Sprintf(format, args...))
}

func (d *dataSet) fail(takes []take, err error) {
	for _, t := range takes {
		d.failed = append(d.failed, Failure{t.Name, strings.TrimPrefix(err.Error(), t.Name+": ")})
	}
}

// plan works out what goes where, and what of that is new to the data folder.
func (im *Importer) plan(
	ctx context.Context, input *Input, takes []take, subject string, options Options,
) (*dataSet, error) {
	d, err := arrange(ctx, input, takes, subject, options)
	if err != nil {
		return nil, err
	}
	for _, v := range d.visits {
		if err := im.findStored(ctx, v, options.Again); err != nil {
			return nil, err
		}
	}
	if takes[0].subject == "" {
		return d, nil
	}
	sessions, err := im.store.Sessions(ctx)
	d.warnOfCodes(sessions)
	return d, err
}

// arrange is plan for an empty data folder. It reads every file's bytes, but not its samples.
func arrange(ctx context.Context, input *Input, takes []take, subject string, options Options) (*dataSet, error) {
	d := &dataSet{name: input.Name, visits: visitsOf(takes), failed: slices.Clone(input.damaged)}
	if subject != "" && takes[0].subject != "" && !strings.Contains(subject, subjectPlace) {
		d.warn("the files give the subjects' codes, so %[1]s is not used; to put it in front of them, give %[1]s-%[2]s",
			subject, subjectPlace)
	}
	progress := newMeter(options.Progress, totalSize(takes))
	var stored, leftOut twins
	names := map[string]string{} // by digest
	for _, v := range d.visits {
		v.subject = codeOf(v.subject, subject)
		if err := v.check(); err != nil {
			d.fail(v.takes, err)
			continue
		}
		var identified []take
		for _, t := range v.takes {
			err := t.identify(ctx, options)
			progress.advance(t.Size)
			switch {
			case ctx.Err() != nil:
				return nil, ctx.Err()
			case err != nil:
				d.fail([]take{t}, err)
			default:
				identified = append(identified, t)
			}
		}
		v.fresh = withoutCopies(recordingsOf(identified), &leftOut)
		for _, parts := range v.fresh {
			stored.note(names, parts[0])
		}
	}
	d.warnings = slices.Concat(d.warnings, leftOut.warnings("and was left out"), stored.warnings(bothStored))
	return d, nil
}

// check lets the subject be blank, as it may be in a preview.
func (v *visit) check() error {
	if v.subject == "" {
		return checkSessionLimits(v.takes)
	}
	return cmp.Or(storage.CheckSubject(v.subject), checkSessionLimits(v.takes))
}

func (t *take) identify(ctx context.Context, options Options) (err error) {
	t.format, err = formatOf(t.File, options)
	if err == nil {
		t.digest, err = digestOf(ctx, t.File, options.Sheet)
	}
	return err
}

// withoutCopies drops a file that repeats another's contents and says the same of them. Where the names disagree,
// nothing tells which is right, so both stay.
func withoutCopies(recordings [][]take, copies *twins) [][]take {
	byDigest := map[string][]take{}
	return slices.DeleteFunc(recordings, func(parts []take) bool {
		t := parts[0]
		for _, original := range byDigest[t.digest] {
			sameTrial := t.movement == original.movement && (!t.numbered || t.repetition == original.repetition)
			if len(parts) == 1 && sameTrial && maps.Equal(t.conditions, original.conditions) {
				copies.add(t.Name, original.Name)
				return true
			}
		}
		byDigest[t.digest] = append(byDigest[t.digest], t)
		return false
	})
}

// findStored sets aside the recordings whose every file has been imported before, unless they are wanted again.
func (im *Importer) findStored(ctx context.Context, v *visit, again bool) error {
	recordings := v.fresh
	v.fresh = nil
	for _, parts := range recordings {
		seen, err := im.recognise(ctx, parts, Options{})
		if err != nil {
			return err
		}
		if seen.all() && !slices.Contains(v.earlier, seen.session) {
			v.earlier = append(v.earlier, seen.session)
		}
		if seen.all() && !again {
			v.stored = append(v.stored, parts)
		} else {
			v.fresh = append(v.fresh, parts)
		}
	}
	slices.Sort(v.earlier)
	return nil
}

// source is what a session's list shows of where it came from.
func (d *dataSet) source(v *visit) string { return strings.TrimSuffix(d.name+", "+v.name, ", ") }

// warnOfStatedCode is warnOfCodes for one session, whose code comes from another data set's files.
func (im *Importer) warnOfStatedCode(ctx context.Context, input *Input, takes []take, given string) ([]string, error) {
	code := subjectOf(takes, given)
	isForeign := func(t take) bool { return t.Set != nil && t.Set.ForeignCode }
	if code == given || !slices.ContainsFunc(takes, isForeign) {
		return nil, nil
	}
	sessions, err := im.store.Sessions(ctx)
	d := &dataSet{name: input.Name, visits: []*visit{{subject: code, fresh: [][]take{takes}}}}
	d.warnOfCodes(sessions)
	return d.warnings, err
}

// warnOfCodes matters because most data sets number their people from 1.
func (d *dataSet) warnOfCodes(sessions []storage.Session) {
	owners, ours := map[int64]string{}, map[string]bool{}
	for _, s := range sessions {
		owners[s.ID] = s.Subject
		fromHere := s.Imported && len(s.Sources) > 0 && strings.HasPrefix(s.Sources[0]+", ", d.name+", ")
		ours[s.Subject] = ours[s.Subject] || fromHere
	}
	var misfiled, taken []string
	for _, v := range d.visits {
		for _, id := range v.earlier {
			if owners[id] == v.subject {
				ours[v.subject] = true
			} else if len(v.stored) > 0 {
				misfiled = append(misfiled, fmt.Sprintf("files of subject %s are in session %d, of subject %s",
					v.subject, id, owners[id]))
			}
		}
	}
	for _, v := range d.visits {
		isOurs, exists := ours[v.subject]
		if exists && !isOurs && len(v.fresh) > 0 {
			taken = append(taken, v.subject)
		}
	}
	if len(misfiled) > 0 {
		d.warn("%s, so they do not count as new; to store a second copy, choose to import again "+
			"(--again on the command line)", misfiled[0])
	}
	if len(taken) > 0 {
		d.warn("there are sessions from elsewhere under the same codes (%.80s); if those are other people, "+
			"give a subject's code such as lab-%s", strings.Join(slices.Compact(taken), ", "), subjectPlace)
	}
}
