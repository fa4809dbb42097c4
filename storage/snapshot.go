package storage

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"sinew/emg"
)

// Latest stands for a session's newest revision.
const Latest = math.MaxInt

// Snapshot is a session as its history left it at one revision. The history is applied here and nowhere else.
type Snapshot struct {
	Session
	History History // up to that revision

	// Unedited are the trials under that revision's latencies and detection, and Attempts are those as edited.
	Unedited, Attempts []emg.Trial
	Detections         map[int]Detection // by trial
	RedetectionDue     bool              // the detections are those from before an edit that outdated them
}

// Snapshot returns a session at a revision, or at the Latest.
func (s *Store) Snapshot(ctx context.Context, id int64, revision int) (snapshot Snapshot, err error) {
	if err := s.settleAbandoned(ctx); err != nil {
		return snapshot, err
	}
	snapshot.Session, err = one(ctx, s, noSession(id), sessionFields, selectSessions+"AND id = ?", id)
	if err != nil {
		return snapshot, err
	}
	cueShift, err := s.loadHistory(ctx, &snapshot, revision)
	if err != nil {
		return snapshot, err
	}
	return snapshot, s.loadTrials(ctx, &snapshot, cueShift)
}

// complete adds a session's streams, and what its edits have made of it. It reads trials only if edits touch them.
func (s *Store) complete(ctx context.Context, session *Session) error {
	snapshot := Snapshot{Session: *session}
	cueShift, err := s.loadHistory(ctx, &snapshot, Latest)
	if err == nil && (len(snapshot.History.State().Trials) > 0 || snapshot.History.DetectedAt() > 0) {
		err = s.loadTrials(ctx, &snapshot, cueShift)
	}
	*session = snapshot.Session
	return err
}

// loadHistory adds the history, its date, and the streams under its names and latencies. It returns how far those
// move the cued labels.
func (s *Store) loadHistory(ctx context.Context, snapshot *Snapshot, revision int) (cueShift int64, err error) {
	if _, crashed := s.unsettled.Load(snapshot.ID); crashed && snapshot.State == Recording {
		snapshot.State = Interrupted
	}
	history, err := s.History(ctx, snapshot.ID)
	if err != nil {
		return 0, err
	}
	snapshot.History = history[:min(revision, len(history))]
	snapshot.Revision, snapshot.SignedOff = len(snapshot.History), snapshot.History.SignedOff() != nil
	snapshot.Streams, err = s.recordedStreams(ctx, snapshot.ID)
	if err != nil {
		return 0, err
	}
	state := snapshot.History.State()
	corrected, err := time.Parse(time.RFC3339, state.Details[DateDetail])
	if err == nil {
		snapshot.Started = Time{corrected}
	}
	cueShift = snapshot.setLatencies(state.Latency)
	for i, stream := range snapshot.Streams {
		for c, channel := range stream.Channels {
			stream.Channels[c].Name = cmp.Or(state.Names[ChannelKey(i, c)], channel.Name)
		}
		snapshot.Duration = max(snapshot.Duration, stream.Clock.Time(stream.Length))
	}
	return cueShift, nil
}

func (s *Store) loadTrials(ctx context.Context, snapshot *Snapshot, cueShift int64) (err error) {
	// Detections come first, so that none is seen without the labels that were stored with it.
	snapshot.Detections, err = s.Detections(ctx, snapshot.ID)
	if err != nil {
		return err
	}
	snapshot.Unedited, err = s.RecordedTrials(ctx, snapshot.ID)
	if err != nil {
		return err
	}
	if cueShift != 0 {
		shiftCues(snapshot.Unedited, cueShift, snapshot.Reference().Length)
	}
	if err := s.loadRedetection(ctx, snapshot); err != nil {
		return err
	}
	snapshot.Attempts = snapshot.History.Apply(snapshot.Unedited)
	complete := slices.DeleteFunc(slices.Clone(snapshot.Attempts), func(t emg.Trial) bool {
		return t.Outcome != emg.Complete
	})
	snapshot.Trials = len(complete)
	// Once a person has told movements apart, they can be learnt.
	if slices.ContainsFunc(complete, func(t emg.Trial) bool { return t.Movement != complete[0].Movement }) {
		snapshot.Uncued = false
	}
	return nil
}

// loadRedetection puts the detection that suits the revision in place of the first.
func (s *Store) loadRedetection(ctx context.Context, snapshot *Snapshot) error {
	due := snapshot.History.DetectedAt()
	// With every such edit undone, the first holds again. Trials that were found, though, must keep their numbers.
	undone := !snapshot.History[:due].State().changesSignals() && !snapshot.History.Imported().State().changesSignals()
	if due == 0 || (!snapshot.Uncued && undone) {
		return nil
	}
	revision, detections, err := s.latestRedetection(ctx, snapshot.ID, due)
	snapshot.RedetectionDue = revision < due
	if err != nil || revision == 0 {
		return err
	}
	byNumber := map[int]emg.Trial{}
	for _, trial := range snapshot.Unedited {
		trial.Labels = slices.DeleteFunc(trial.Labels, func(l emg.Label) bool { return l.Layer == emg.LayerDetected })
		byNumber[trial.Number] = trial
	}
	snapshot.Unedited, snapshot.Detections = []emg.Trial{}, map[int]Detection{}
	for _, d := range detections {
		trial := byNumber[d.Trial]
		if d.Found != nil {
			trial = *d.Found
		}
		trial.Labels = slices.Concat(trial.Labels, d.Labels)
		if len(trial.Labels) > 0 {
			snapshot.Unedited = append(snapshot.Unedited, trial)
		}
		snapshot.Detections[d.Trial] = d
	}
	return nil
}
