package run

import (
	"sync/atomic"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/background"
	"sinew/lab/rig"
	"sinew/protocols"
	"sinew/storage"
)

func TestAPanicInterruptsTheRecordingAndKeepsWhatWasCommitted(t *testing.T) {
	var sourceIsBroken atomic.Bool
	intent := func(now float64) emg.Cue {
		if sourceIsBroken.Load() {
			panic("a fault in a driver")
		}
		return protocols.RestCue(0, now)
	}
	for _, c := range []struct {
		name    string
		setup   Setup
		provoke func(*Run)
		words   []string
	}{
		{
			name:    "in a source",
			setup:   Setup{Intent: intent},
			provoke: func(*Run) { sourceIsBroken.Store(true) },
			words:   []string{"source 1 failed unexpectedly", "a fault in a driver"},
		},
		{
			name:  "in the recorder, while it holds the run's lock",
			setup: Setup{Protocol: protocols.Builtins()[0]},
			provoke: func(r *Run) {
				r.locked(func() { r.conductor.changedAttempts = []int{-1} })
			},
			words: []string{"the recorder failed unexpectedly", "index out of range"},
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			store, err := storage.Open(t.Context(), t.TempDir())
			emgtest.Check(t, err)
			defer store.Close()
			rack := rig.NewRack(store)
			runner := New(store, rack)
			defer runner.Close()
			c.setup.Subject, c.setup.Spec = "S1", rig.Spec{Sources: []string{"sim:?channels=1"}, Speed: 4}
			r, err := runner.Start(t.Context(), c.setup)
			emgtest.Check(t, err)
			emgtest.Eventually(t, "a commit", func() bool { return r.Status().Committed > 0.1 })
			committed := r.Status().CommittedSamples[0]

			c.provoke(r)
			<-r.Done()
			emgtest.Refused(t, r.Err(), background.ErrPanic, c.words...)
			if status := r.Status(); !status.Is(StateFinished) || status.Alarm != r.Err().Error() {
				t.Errorf("the run is %s, with the alarm %q", status.State, status.Alarm)
			}
			if rack.Get(rig.ForRun) != nil {
				t.Error("the sources are still open")
			}
			session, err := store.Session(t.Context(), r.Session)
			emgtest.Check(t, err)
			if session.State != storage.Interrupted {
				t.Errorf("the session is %s", session.State)
			}
			if kept := session.Streams[0].Length; kept < committed {
				t.Errorf("%d samples are kept of the %d that were committed", kept, committed)
			}
		})
	}
}
