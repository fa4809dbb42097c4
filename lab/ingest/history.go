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
}

func (im *Importer) recognise(ctx context.Context, input *Input, options Options) (h history, err error) {
	takes, _, err := takesOf(input.files, options.Pattern)
	if err != nil {
		return h, err
	}
	for _, t := range takes {
		digest, err := digestOf(ctx, t.File, options.Sheet)
		if err != nil {
			return h, fmt.Errorf("%s: %w", t.Name, err)
		}
		session, err := im.store.ImportedAs(ctx, digest)
		if h.digests = append(h.digests, digest); err != nil {
			return h, err
		} else if session > 0 {
			h.known, h.first, h.session = h.known+1, cmp.Or(h.first, t.Name), cmp.Or(h.session, session)
		}
	}
	return h, nil
}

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

func (h history) warnings() []string {
	switch h.known {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("%s was already imported as session %d", h.first, h.session)}
	}
	return []string{fmt.Sprintf("%d of the files were already imported, such as %s in session %d", h.known, h.first, h.session)}
}

// refusal matters because a recording that is stored twice can end up on both sides of a split.
func (h history) refusal(options Options) error {
	if !h.all() || options.Again {
		return nil
	}
	return emg.Conflictf("%s; to store a second copy, choose to import again (--again on the command line)", h.warnings()[0])
}
