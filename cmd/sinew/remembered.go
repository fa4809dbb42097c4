package main

import (
	"context"
	"os"
	"path/filepath"

	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/storage"
)

// inspect reads files with what the data folder remembers of their layout. It creates no data folder.
func (t *terminal) inspect(ctx context.Context, in *ingest.Input, options ingest.Options) (ingest.Inspection, error) {
	if !t.hasLab() {
		return ingest.Inspect(ctx, in, options)
	}
	var found ingest.Inspection
	err := t.withLab(ctx, func(l *lab.Lab) (err error) {
		options, err = l.Importer.Remembering(ctx, options)
		if err == nil {
			found, err = ingest.Inspect(ctx, in, options)
		}
		return err
	})
	return found, err
}

func (t *terminal) hasLab() bool {
	folder := t.folder
	if folder == "" {
		folder, _ = defaultFolder() // without a home there is no database to find
	}
	_, err := os.Stat(filepath.Join(folder, storage.DatabaseName))
	return err == nil
}
