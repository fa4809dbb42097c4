package live_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"sinew/emg/emgtest"
	"sinew/lab/live"
	"sinew/lab/rig"
)

func expectFailure(t *testing.T, session *live.Session, words string) {
	t.Helper()
	<-session.Done()
	if err := session.Err(); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("the session ended with %v, want %q", err, words)
	}
	update := session.Since(0)
	if update.Status.Running {
		t.Error("the session is still running")
	}
	if rest := update.Rest; rest == nil || rest.Fault != "failed" || rest.Movement != "rest" {
		t.Errorf("the last output is %+v, want rest for a failure", rest)
	}
}

func TestAPanicInTheWorkerEndsTheSessionAtRest(t *testing.T) {
	decoder := trained(t, lda)
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t).start(decoder)
		b.expectGrip()
		b.session.BreakWorker()
		expectFailure(t, b.session, "live decoding failed unexpectedly")
		if b.rack.Get(rig.ForLive) != nil {
			t.Error("the sources are still open")
		}
	})
}

func TestAPanicInAListenerEndsTheSessionAtRest(t *testing.T) {
	decoder := trained(t, lda)
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t)
		sources, err := b.rack.Open(t.Context(), rig.ForRun, pushed)
		emgtest.Check(t, err)
		defer sources.Close()
		session, err := b.Attach(decoder, sources, func(live.Output) { panic("a fault in a task") })
		emgtest.Check(t, err)
		sources.Start(nil)
		b.send(time.Second, 20*ms, b.grip)
		expectFailure(t, session, "the decoder's listener failed unexpectedly: a fault in a task")
	})
}
