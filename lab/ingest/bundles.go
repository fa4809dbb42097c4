package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/storage"
)

// holdsBundles reports whether every file is a bundle.
func (in *Input) holdsBundles() bool {
	return !slices.ContainsFunc(in.files, func(file formats.File) bool {
		head, _ := readHead(file) // reading it as another format will tell
		return !storage.IsBundle(head)
	})
}

func (in *Input) withBundle(ctx context.Context, file formats.File, options Options, use func(*storage.Bundle) error) error {
	if in.events != nil || options.RateHz > 0 || options.Pattern != "" || len(options.Names)+len(options.Kinds)+len(options.Units)+len(options.Rates) > 0 {
		return emg.Invalidf("a bundle is imported as it is, so it takes no rate, pattern or corrections, and no events")
	}
	contents, err := file.Open()
	if err != nil {
		return err
	}
	defer contents.Close()
	bundle, err := storage.OpenBundle(ctx, watched{ctx, contents, func(int) {}})
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	return errors.Join(use(bundle), bundle.Close())
}

// readBundle is read for the first of the bundles.
func readBundle(ctx context.Context, input *Input, options Options, to sink) (*merger, error) {
	r := &merger{format: "bundle", files: len(input.files), takes: []emg.Take{{Name: input.files[0].Name}}}
	r.Warnings = input.notes()
	if r.files > 1 {
		r.warn("each of the %d bundles becomes a session; this is the first", r.files)
	}
	return r, input.withBundle(ctx, input.files[0], options, func(b *storage.Bundle) (err error) {
		r.Streams, r.subject = b.Session.Layout(), b.Session.Subject
		r.Trials, err = b.Store.Trials(ctx, b.Session.ID)
		err = cmp.Or(err, to.begin(r.Streams))
		for i := 0; i < len(r.Streams) && err == nil; i++ {
			err = b.Store.Scan(ctx, b.Session, i, emg.Span{End: b.Session.Streams[i].Length}, func(block emg.Block) error { return to.add(i, block) })
		}
		return err
	})
}

// importBundles shows none of the sessions until all are copied.
func (im *Importer) importBundles(ctx context.Context, input *Input, subject string, options Options) (Imported, error) {
	imported := Imported{Files: len(input.files), Warnings: input.notes()}
	slices.SortStableFunc(input.files, func(a, b formats.File) int { return formats.NaturalOrder(a.Name, b.Name) }) // as the digests are
	takes, _, err := takesOf(input.files, "", "")
	if err != nil {
		return Imported{}, err
	}
	seen, err := im.recognise(ctx, takes, options)
	if err == nil && seen.known > 0 && !options.Again {
		seen.digests = seen.digests[:seen.known] // any one of them would be a second copy
		err = seen.refusal(options)
	}
	var copies []*storage.Copy
	for i := 0; i < len(input.files) && err == nil; i++ {
		err = input.withBundle(ctx, input.files[i], options, func(b *storage.Bundle) error {
			copied, err := b.CopyTo(ctx, im.store, subject, func(done float64) {
				if options.Progress != nil {
					options.Progress((float64(i) + done) / float64(len(input.files)))
				}
			})
			if err == nil {
				copied.AddImportedFile(seen.digests[i])
				copies, imported.Trials = append(copies, copied), imported.Trials+b.Session.Trials
			}
			return err
		})
	}
	err = cmp.Or(err, ctx.Err())
	for _, copied := range copies {
		if err == nil {
			err = copied.Keep(context.WithoutCancel(ctx))
		}
		if err != nil {
			err = errors.Join(err, copied.Abandon(ctx))
		}
		imported.Sessions = append(imported.Sessions, copied.ID)
	}
	if err != nil {
		return Imported{}, err
	}
	imported.Session, imported.Warnings = imported.Sessions[0], append(imported.Warnings, seen.warnings()...)
	return imported, nil
}
