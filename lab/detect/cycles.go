package detect

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"log/slog"
	"slices"

	"sinew/analysis/segment"
	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/lab/internal/signals"
	"sinew/storage"
)

// cycleSearch is what cycles are sought in.
type cycleSearch struct {
	session storage.Snapshot
	signals signals.Stored

	marked                    cycles.Found
	muscles, plates, switches signals.Selection
	takes                     []emg.Span // for contacts with the ground
	free                      []emg.Span // for angles and rhythm
	anyTask                   bool       // and not only walking
}

// Cycles returns what each source gives at a revision, and stores that the first time. Cues repeat too, so a cued
// session's angles and EMG are searched only for walking within a trial, unless insisted on.
func Cycles(
	ctx context.Context,
	store *storage.Store,
	session storage.Snapshot,
	takes []emg.Take,
	events []storage.Event,
	insisted bool,
) ([]cycles.Found, error) {
	s := newCycleSearch(store, session, takes, events, insisted)
	sensors := len(s.plates.Channels) + len(s.switches.Channels)
	if session.State == storage.Recording || len(s.free)+sensors == 0 && !s.marked.LacksSides() {
		return []cycles.Found{s.marked}, nil
	}
	inputs, err := json.Marshal([]any{session.Streams, s.muscles.Names(), s.free, s.anyTask})
	if err != nil {
		return nil, err
	}
	key := fmt.Sprintf("%.16x", sha256.Sum256(inputs))
	found, err := store.Cycles(ctx, session.ID, key)
	if found != nil || err != nil {
		return found, err
	}
	found, err = s.run(ctx)
	if err != nil {
		return nil, err
	}
	err = store.AddCycles(ctx, session.ID, key, found)
	if err != nil && ctx.Err() == nil { // a full disk must not keep a session from opening
		slog.Warn("the cycles could not be stored", "session", session.ID, "error", err)
	}
	return found, ctx.Err()
}

func newCycleSearch(
	store *storage.Store,
	session storage.Snapshot,
	takes []emg.Take,
	events []storage.Event,
	insisted bool,
) *cycleSearch {
	const shortestWalkSeconds, mostMuscles = 3, 32
	s := &cycleSearch{session: session, signals: signals.Open(store, session, nil)}
	var markers []cycles.Marker
	for _, e := range events {
		if e.Kind == "marker" && e.Time >= 0 && e.Time <= session.Duration {
			markers = append(markers, cycles.Marker{Time: e.Time, Text: e.Text})
		}
	}
	s.marked = cycles.Marked(markers)
	others, good := signals.Of(session.Layout(), emg.KindOther), s.signals.Muscles.Good()
	s.plates = others.Keep(func(c signals.Channel) bool {
		return cycles.IsPlate(c.Channel, session.Streams[c.Stream].Stream)
	})
	others.Channels = slices.Concat(others.Channels, good.Channels) // a switch in volts may pass for EMG
	s.switches = others.Keep(func(c signals.Channel) bool { return cycles.IsFootswitch(c.Channel) })
	// Some of a grid's electrodes show the rhythm as well as all.
	every, seen := 1+(len(good.Channels)-1)/mostMuscles, -1
	s.muscles = good.Keep(func(signals.Channel) bool {
		seen++
		return seen%every == 0
	})
	for _, take := range takes {
		s.takes = append(s.takes, take.Span)
	}
	_, uncued := session.Detections[storage.Searched]
	switch {
	case uncued || insisted || unsearched(session):
		s.free, s.anyTask = s.takes, true
	case cycles.HasLeg(good.Names()):
		for _, trial := range session.Unedited {
			cued := trial.In(emg.LayerCued).Active()
			if trial.Outcome == emg.Complete && float64(cued.Len()) > shortestWalkSeconds*session.Reference().RateHz {
				s.free = append(s.free, cued)
			}
		}
	}
	return s
}

func (s *cycleSearch) run(ctx context.Context) ([]cycles.Found, error) {
	amplitudes, err := s.read(ctx, s.muscles, amplitudeHz, true)
	if err != nil {
		return nil, err
	}
	var byAngle, byEMG, byPlates, bySwitches cycles.Found
	angles, err := s.read(ctx, s.signals.Joints.Keep(isAngle), angleHz, false)
	if err != nil {
		return nil, err
	}
	for _, span := range s.free {
		muscles, joints := cycles.NewMuscles(s.during(amplitudes, span)), inDegrees(s.during(angles, span))
		strides, otherTask := cycles.OnKnees(joints, muscles)
		byAngle.Add(strides)
		rhythm := muscles.Rhythm(!otherTask)
		if s.anyTask {
			byAngle.Add(repeated(joints, s.during(amplitudes, span), muscles))
		}
		if s.anyTask || rhythm.Gait {
			byEMG.Add(rhythm)
		}
	}
	if len(s.plates.Channels)+len(s.switches.Channels) == 0 && !s.marked.LacksSides() {
		return []cycles.Found{s.marked, byAngle, byEMG}, nil
	}
	forces, err := s.read(ctx, s.plates, contactHz, false)
	if err != nil {
		return nil, err
	}
	switches, err := s.read(ctx, s.switches, contactHz, false)
	if err != nil {
		return nil, err
	}
	muscles, pace := cycles.NewMuscles(amplitudes), byEMG.StrideSeconds()
	for _, take := range s.takes {
		byPlates.Add(cycles.OnPlates(s.during(forces, take), muscles, pace))
		bySwitches.Add(cycles.OnFootswitches(s.during(switches, take), muscles))
	}
	return []cycles.Found{s.marked.WithSides(muscles), byPlates, bySwitches, byAngle, byEMG}, nil
}

// repeated finds the cycles of the joint that moves most, where repetitions would be found in it.
func repeated(angles, amplitudes []cycles.Series, muscles cycles.Muscles) cycles.Found {
	if len(angles) == 0 {
		return cycles.Found{}
	}
	widest := cycles.Widest(angles)
	loudness := make([]float64, len(widest.Values))
	for i := range loudness {
		for _, own := range amplitudes {
			loudness[i] += own.At(widest.Clock.Time(int64(i)))
		}
	}
	spans, byAngle := segment.Repetitions(loudness, widest.Values, widest.Clock.RateHz)
	var starts []float64
	for _, span := range spans {
		if byAngle && span.Start > 0 { // or it was under way already
			starts = append(starts, widest.Clock.Time(span.Start))
		}
	}
	return cycles.Repeated(widest.Name, starts, muscles)
}
