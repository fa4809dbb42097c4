// Package labtest sets up real labs in temporary folders for tests.
package labtest

import (
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/lab/training"
	"sinew/protocols"
	"sinew/storage"
)

// Open returns an empty lab that is closed when the test ends.
func Open(tb testing.TB) *lab.Lab {
	tb.Helper()
	l, err := lab.Open(tb.Context(), tb.TempDir())
	emgtest.Check(tb, err)
	tb.Cleanup(func() { emgtest.Check(tb, l.Close()) })
	return l
}

// Start begins a session of subject S1 under a protocol.
func Start(tb testing.TB, l *lab.Lab, protocol, source string, speed float64) *run.Run {
	tb.Helper()
	p, err := l.Library.Get(tb.Context(), protocol)
	emgtest.Check(tb, err)
	r, err := l.Runner.Start(tb.Context(), run.Setup{
		Spec: rig.Spec{Sources: []string{source}, Speed: speed}, Subject: "S1", Protocol: p, Unattended: true,
	})
	emgtest.Check(tb, err)
	return r
}

// Record runs a whole protocol as fast as it goes, and returns the session's ID.
func Record(tb testing.TB, l *lab.Lab, protocol, source string) int64 {
	tb.Helper()
	r := Start(tb, l, protocol, source, 5000)
	<-r.Done()
	emgtest.Check(tb, r.Err())
	return r.Session
}

// Import stores a file, folder or zip, and returns the session's ID.
func Import(tb testing.TB, l *lab.Lab, path string, options ingest.Options) int64 {
	tb.Helper()
	input, err := ingest.OpenPath(path)
	emgtest.Check(tb, err)
	defer input.Close()
	options.Again = true
	imported, err := l.Importer.Import(tb.Context(), input, "S1", options)
	emgtest.Check(tb, err)
	return imported.Session
}

// Import3DC stores one zip of the 3DC data set, such as P1-train.
func Import3DC(tb testing.TB, l *lab.Lab, name string) int64 {
	tb.Helper()
	return Import(tb, l, emgtest.Data(tb, "3dc/"+name+".zip"), ingest.Options{RateHz: 1000, Pattern: "3dc_EMG_gesture_{repetition}_{movement}.txt"})
}

// Train trains and saves a model.
func Train(tb testing.TB, l *lab.Lab, request training.Request) training.Summary {
	tb.Helper()
	job, err := l.Trainer.Start(tb.Context(), request)
	emgtest.Check(tb, err)
	model, err := job.Wait()
	emgtest.Check(tb, err)
	return model
}

// Store opens a second handle on a lab's data folder, to see what is stored.
func Store(tb testing.TB, l *lab.Lab) *storage.Store {
	tb.Helper()
	store, err := storage.Open(tb.Context(), l.Folder())
	emgtest.Check(tb, err)
	tb.Cleanup(func() { emgtest.Check(tb, store.Close()) })
	return store
}

// AddProtocol adds a protocol to the lab's library.
func AddProtocol(tb testing.TB, l *lab.Lab, source string) {
	tb.Helper()
	p, err := protocols.Parse(source)
	emgtest.Check(tb, err)
	emgtest.Check(tb, l.Library.Add(tb.Context(), p))
}

// Edit makes an edit on top of a session's latest revision, and returns its own.
func Edit(tb testing.TB, l *lab.Lab, session int64, request edit.Request) int {
	tb.Helper()
	detail, err := l.Review.Detail(tb.Context(), session)
	emgtest.Check(tb, err)
	request.Revision = len(detail.History)
	revision, err := l.Editor.Apply(tb.Context(), session, request)
	emgtest.Check(tb, err)
	return revision
}
