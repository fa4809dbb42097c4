package run_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/labtest"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/protocols"
	"sinew/storage"
)

const twoTrials = `{name: short, phases: [{name: hold, duration: 0.5}],
  movements: [{name: a, pose: {}}, {name: b, pose: {}}]}`

// startOnTrigno starts a run with an emulated Trigno as its first source.
func startOnTrigno(t *testing.T, startsIn time.Duration, setup run.Setup) (*lab.Lab, *run.Run) {
	t.Helper()
	address := sourcetest.Trigno{StartsIn: startsIn}.Serve(t, sourcetest.NewDriftingDevice(100))
	setup.Subject, setup.Sources = "S1", append([]string{address}, setup.Sources...)
	l := labtest.Open(t)
	r, err := l.Runner.Start(t.Context(), setup)
	emgtest.Check(t, err)
	return l, r
}

func withTwoTrials(t *testing.T) run.Setup {
	t.Helper()
	protocol, err := protocols.Parse(twoTrials)
	emgtest.Check(t, err)
	return run.Setup{Protocol: protocol, Unattended: true}
}

func TestATrignoThatTakes8sToStartRecordsTheWholeProtocolWithNoAlarm(t *testing.T) {
	t.Parallel()
	l, r := startOnTrigno(t, 8*time.Second, withTwoTrials(t))
	status := r.Status()
	if !strings.Contains(status.Waiting, "first samples from trigno://") || status.End != nil || status.Remaining != 2 {
		t.Errorf("it begins as %+v", status)
	}
	<-r.Done()
	emgtest.Check(t, r.Err())
	detail, err := l.Review.Detail(t.Context(), r.Session)
	emgtest.Check(t, err)
	// The one event is the driver's note of a gyroscope that gives no angles.
	onlyTheNote := len(detail.Events) == 1 && detail.Events[0].Kind == "device"
	if detail.State != storage.Complete || detail.Trials != 2 || !onlyTheNote {
		t.Fatalf("%s with %d trials and events %+v", detail.State, detail.Trials, detail.Events)
	}
	for _, stream := range detail.Streams {
		leadIn := detail.Attempts[0].Start - stream.Clock.Time(0)
		if stream.Clock.Time(0) < 7.9 || leadIn < 2.99 || stream.Missing != 0 {
			t.Errorf("%s begins at %g s, %g s before the first trial, and misses %d samples",
				stream.Name, stream.Clock.Time(0), leadIn, stream.Missing)
		}
	}
	cues, err := l.Review.Cues(t.Context(), r.Session)
	emgtest.Check(t, err)
	if rest := cues[0]; rest.Start < 8 || math.Abs(rest.End-rest.Start-3.05) > 0.051 {
		t.Errorf("the opening rest is from %g to %g s", rest.Start, rest.End)
	}
}

func TestADurationCountsFromTheSlowestSourcesFirstSample(t *testing.T) {
	t.Parallel()
	l, r := startOnTrigno(t, 2*time.Second, run.Setup{Seconds: 1, Spec: rig.Spec{Sources: []string{"sim:?channels=1"}}})
	<-r.Done()
	emgtest.Check(t, r.Err())
	detail, err := l.Review.Detail(t.Context(), r.Session)
	emgtest.Check(t, err)
	// A first packet that is late on a loaded machine makes the recording longer, never shorter.
	if trigno := detail.Streams[0]; trigno.Length < 1925 || trigno.Length > 2*1926 || trigno.Missing != 0 {
		t.Errorf("a second at 1926 Hz has %d samples, and misses %d", trigno.Length, trigno.Missing)
	}
	if simulated := detail.Streams[2].Clock; math.Abs(simulated.Offset) > 1e-9 {
		t.Errorf("the simulation begins at %g s", simulated.Offset)
	}
}

func TestCommandsDuringTheWaitHoldAfterIt(t *testing.T) {
	t.Parallel()
	_, r := startOnTrigno(t, 2*time.Second, withTwoTrials(t))
	emgtest.Check(t, r.Do("pause", run.Command{}))
	emgtest.Check(t, r.Do("resume", run.Command{}))
	if status := r.Status(); status.Waiting != "" && len(status.Trials) > 0 {
		t.Errorf("resuming planned %+v before the first samples", status.Trials)
	}
	emgtest.Check(t, r.Do("skip", run.Command{}))
	emgtest.Check(t, r.Do("pause", run.Command{}))
	emgtest.Eventually(t, "the first samples", func() bool { return r.Status().Waiting == "" })
	if status := r.Status(); !status.Is(run.StatePaused) || len(status.Trials) > 0 {
		t.Errorf("it is %s with trials %+v", status.State, status.Trials)
	}
	emgtest.Check(t, r.Do("resume", run.Command{}))
	if trials := r.Status().Trials; len(trials) != 1 || trials[0].Outcome != emg.Complete {
		t.Errorf("the trials are %+v, want the one that was not skipped", trials)
	}
}

func TestAnEmptyRecordingIsNoSuccess(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name    string
		setup   run.Setup
		stopped bool
	}{
		{name: "stopped while it waits", setup: withTwoTrials(t), stopped: true},
		{name: "beside a simulation", setup: run.Setup{Spec: rig.Spec{Sources: []string{"sim:"}}}, stopped: true},
		{name: "a duration that runs out", setup: run.Setup{Seconds: 0.1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			l, r := startOnTrigno(t, time.Hour, c.setup)
			if c.stopped {
				emgtest.Check(t, r.Do("stop", run.Command{}))
			}
			<-r.Done()
			const cause = "no sample of Trigno EMG or Trigno motion"
			if err := r.Err(); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("it ended with %v", err)
			}
			detail, err := l.Review.Detail(t.Context(), r.Session)
			emgtest.Check(t, err)
			noted := slices.ContainsFunc(detail.Events, func(e storage.Event) bool {
				return strings.Contains(e.Text, cause)
			})
			if detail.State != storage.Interrupted || !noted {
				t.Errorf("it is %s, with events %+v", detail.State, detail.Events)
			}
			if status := r.Status(); !c.stopped && status.Now < acquisition.FirstDataWithin.Seconds() {
				t.Errorf("it gave up after %g s", status.Now)
			}
		})
	}
}
