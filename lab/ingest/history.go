package ingest

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"sinew/emg"
	"sinew/formats"
)

// history says which of an import's files are already stored. They are known by their contents, whatever their names.
type history struct {
	digests []string
	known   int
	first   string // the first of those
	session int64  // that holds it
	twins   twins
}

func (im *Importer) recognise(ctx context.Context, takes []take, options Options) (h history, err error) {
	names := map[string]string{} // by digest
	for _, t := range takes {
		if t.digest == "" {
			t.digest, err = digestOf(ctx, t.File, options.Sheet)
			if err != nil {
				return h, fmt.Errorf("%s: %w", t.Name, err)
			}
			h.twins.note(names, t)
		}
		session, err := im.store.ImportedAs(ctx, t.digest)
		if err != nil {
			return h, err
		}
		h.digests = append(h.digests, t.digest)
		if session > 0 {
			h.known, h.first, h.session = h.known+1, cmp.Or(h.first, t.Name), cmp.Or(h.session, session)
		}
	}
	return h, nil
}

// twins counts the files that have the same contents as another of the same import.
type twins struct {
	count          int
	copy, original string // the first pair
}

func (w *twins) note(names map[string]string, t take) {
	original, seen := names[t.digest]
	if !seen {
		names[t.digest] = t.Name
		return
	}
	w.add(t.Name, original)
}

func (w *twins) add(name, original string) {
	w.count, w.copy, w.original = w.count+1, cmp.Or(w.copy, name), cmp.Or(w.original, original)
}

func (w twins) warnings(fate string) []string {
	if w.count == 0 {
		return nil
	}
	warning := fmt.Sprintf("%s has the same contents as %s, %s", w.copy, w.original, fate)
	if w.count > 1 {
		warning += fmt.Sprintf("; the same goes for %d more", w.count-1)
	}
	return []string{warning}
}

const bothStored = "and both are stored, so a test on one may have been trained on the other"

// digestOf takes in the sheet, because each sheet of a workbook is a recording of its own.
func digestOf(ctx context.Context, file formats.File, sheet string) (string, error) {
	contents, err := file.Open()
	if err != nil {
		return "", emg.Invalidf("it cannot be read: %w", err)
	}
	defer contents.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, watched{ctx, contents, func(int) {}})
	hash.Write([]byte(sheet))
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

func (h history) all() bool { return h.known > 0 && h.known == len(h.digests) }

func (h history) warnings() (warnings []string) {
	if h.known == 1 {
		warnings = []string{fmt.Sprintf("%s was already imported as session %d", h.first, h.session)}
	} else if h.known > 1 {
		warnings = []string{
			fmt.Sprintf("%d of the files were already imported, such as %s in session %d", h.known, h.first, h.session),
		}
	}
	return append(warnings, h.twins.warnings(bothStored)...)
}

// refusal matters because a recording that is stored twice can end up on both sides of a split.
func (h history) refusal(options Options) error {
	if !h.all() || options.Again {
		return nil
	}
	return emg.Conflictf("%s; to store a second copy, choose to import again (--again on the command line)", h.warnings()[0])
}
