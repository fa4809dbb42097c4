// Package detect works out what a session's signals say: the channels' faults, each trial's detected labels and flags,
// and the trials of a session that had no cues. It stores them, and lab/internal/reading hands them out.
package detect

import (
	"context"
	"log/slog"
	"slices"

	"sinew/emg"
	"sinew/storage"
)

// Session looks at whatever in a session has not been looked at yet, or has changed since. It can be called at any
// time, by any process.
func Session(ctx context.Context, store *storage.Store, id int64) error {
	latest, err := store.Snapshot(ctx, id, storage.Latest)
	if err != nil || len(latest.Muscles()) == 0 {
		return err
	}
	faults, checked, err := store.Faults(ctx, id)
	if err == nil && !checked && latest.State != storage.Recording {
		faults, err = checkSignal(ctx, store, latest)
	}
	if err != nil && ctx.Err() == nil {
		// The session must still open, and its reading says that it was not checked.
		slog.Warn("the signal could not be checked", "session", id, "error", err)
	}
	if len(waiting(latest)) > 0 || unsearched(latest) {
		if err := detectFirst(ctx, store, id, len(latest.History.Imported()), faults); err != nil {
			return err
		}
	}
	if latest.RedetectionDue {
		return detectAgain(ctx, store, id, faults)
	}
	return nil
}

// waiting returns the trials that have not been looked at and can be.
func waiting(s storage.Snapshot) []emg.Trial {
	reference := s.Reference()
	return slices.DeleteFunc(slices.Clone(s.Unedited), func(t emg.Trial) bool {
		_, seen := s.Detections[t.Number]
		tooRecent := t.Span.End+int64(marginSeconds*reference.RateHz) > reference.Length
		return seen || (s.State == storage.Recording && tooRecent)
	})
}

// unsearched reports whether a session has yet to be searched for repetitions. A test or a game is steered by its
// task, so its bursts are no repetitions of anything.
func unsearched(s storage.Snapshot) bool {
	return len(s.Unedited) == 0 && len(s.Detections) == 0 &&
		s.State != storage.Recording && s.ProtocolName == "" && s.Test == ""
}

// detectFirst looks at the session as it was recorded, or at the revision at which it was imported.
func detectFirst(ctx context.Context, store *storage.Store, id int64, revision int, faults []storage.Fault) error {
	recorded, err := store.Snapshot(ctx, id, revision)
	if err != nil {
		return err
	}
	d, err := newDetector(ctx, store, recorded, faults)
	if err != nil {
		return err
	}
	var detections []storage.Detection
	if unsearched(recorded) {
		detections, err = d.search(ctx)
	} else {
		detections, err = d.examineNew(ctx, waiting(recorded))
	}
	if err != nil {
		return err
	}
	return store.AddDetections(ctx, id, detections)
}

// examineNew leaves a trial the detected labels that it was imported with.
func (d *detector) examineNew(ctx context.Context, trials []emg.Trial) ([]storage.Detection, error) {
	detections, err := d.examineAll(ctx, trials)
	for i := range detections {
		if trials[i].In(emg.LayerDetected).Layer() == emg.LayerDetected {
			detections[i].Labels = nil
		}
	}
	return detections, err
}

// detectAgain looks at all of a session whose channels or latencies have been edited.
func detectAgain(ctx context.Context, store *storage.Store, id int64, faults []storage.Fault) error {
	edited, err := store.Snapshot(ctx, id, storage.Latest)
	if err != nil {
		return err
	}
	d, err := newDetector(ctx, store, edited, faults)
	if err != nil {
		return err
	}
	var detections []storage.Detection
	if _, searched := edited.Detections[storage.Searched]; searched {
		detections, err = d.search(ctx)
		detections = keepNumbers(detections, edited)
	} else {
		detections, err = d.examineAll(ctx, edited.Unedited)
	}
	if err != nil {
		return err
	}
	return store.AddRedetection(ctx, id, edited.History.DetectedAt(), detections)
}
