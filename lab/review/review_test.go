package review_test

import (
	"fmt"
	"math"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/labtest"
	"sinew/lab/review"
	"sinew/lab/rig"
	"sinew/lab/run"
)

func TestAnEditedLatencyEqualsOneSetBeforehand(t *testing.T) {
	l := labtest.Open(t)
	edited, set := labtest.Record(t, l, "quick", "sim:?channels=1"), labtest.Record(t, l, "quick", "sim:?channels=1&latency=30&motion_latency=-48")
	for _, latency := range []float64{0.0004, -0.5, 0.0117, 0.03} {
		emgtest.Check(t, l.Review.SetLatency(t.Context(), edited, 0, latency))
	}
	emgtest.Check(t, l.Review.SetLatency(t.Context(), edited, 1, -0.048))
	emgtest.Refused(t, l.Review.SetLatency(t.Context(), edited, 0, 48), emg.ErrInvalid, "at most 1 s")

	replayed, err := l.Runner.Start(t.Context(), run.Setup{Subject: "S1", Seconds: 20, Spec: rig.Spec{Sources: []string{fmt.Sprint("replay:", edited)}, Speed: 1000}})
	emgtest.Check(t, err)
	<-replayed.Done()
	for _, id := range []int64{edited, set, replayed.Session} {
		d, err := l.Review.Detail(t.Context(), id)
		emgtest.Check(t, err)
		for i, latency := range []float64{0.03, -0.048} {
			if s := d.Streams[i]; math.Abs(s.Clock.Offset+latency) > 1e-9 || (s.Latency != latency && id != replayed.Session) {
				t.Errorf("session %d, %s: clock %+v, latency %g", id, s.Name, s.Clock, s.Latency)
			}
		}
		// The trial stays at its cue's time, so it now begins 30 samples later.
		if id != replayed.Session && (d.Attempts[0].Start != 3 || d.Attempts[0].Onset != 4 || d.Attempts[0].End != 7.2) {
			t.Errorf("session %d: the first trial is %+v", id, d.Attempts[0])
		}
	}
}

func TestTheReportTellsWhenEachChannelFailed(t *testing.T) {
	l := labtest.Open(t)
	report, err := l.Review.Integrity(t.Context(), labtest.Record(t, l, "quick", "sim:?faults=flat:1,weak:2&faults_from=30"))
	emgtest.Check(t, err)
	s := report.Streams[0]
	if s.Expected != 68_000 || s.Received != s.Expected || math.Abs(*s.MeasuredHz-1000) > 1e-6 || *s.Residual > 1e-6 {
		t.Errorf("got %+v", s)
	}
	if flat := s.Channels[0].Faults; flat[len(flat)-1] != (review.FaultSpan{Fault: "flat", Interval: review.Interval{Start: 30, End: 68}}) {
		t.Errorf("the flat channel has %+v", flat)
	}
	for c, channel := range s.Channels {
		if (channel.Sound == 1) != (c >= 2) {
			t.Errorf("%s is sound %.0f%% of the time", channel.Name, 100*channel.Sound)
		}
	}
}

func TestACueThatWasNeverShownFlagsItsTrial(t *testing.T) {
	l := labtest.Open(t)
	r := labtest.Start(t, l, "quick", "sim:?channels=1", 10)
	emgtest.Eventually(t, "two trials", func() bool { return r.Status().Committed > 11.5 })
	emgtest.Check(t, r.Do("pause", run.Command{}))
	for id := 1; id < 100; id++ {
		if hidden := 4; id != hidden {
			r.Shown(id, 3)
		}
	}
	emgtest.Check(t, r.Do("stop", run.Command{}))
	<-r.Done()
	trials, err := l.Review.Trials(t.Context(), r.Session, false)
	if err != nil || len(trials[0].Flags) != 1 || trials[0].Flags[0].Name != "cue never shown" || len(trials[1].Flags) != 0 {
		t.Errorf("got %+v, %v", trials, err)
	}
}
