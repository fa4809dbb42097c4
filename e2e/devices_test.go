package e2e

import (
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sinew/acquisition/sourcetest"
	"sinew/emg/emgtest"
	"sinew/lab/review"
)

func TestSetUpNamesFaultsAndMeasuresALag(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	p := s.browse("/setup")
	p.see("#faults", "No fault in 8 EMG channels")
	p.set("#sources input", "sim:?taps=1&lag=48&faults=flat:2,mains:3")
	p.see("#faults", "Mains hum, 50 Hz")
	p.see("#faults", "lead plugged in")
	p.seeDrawn(".spectrum canvas")
	p.click("#zero")
	p.see("#zeroed", "Zeroed")
	p.click("#tap")
	p.see("#tapped", "ms behind the EMG")
	p.click("#apply-latency")
	p.until(element("#sources input") + `.value.includes("motion_latency=")`)
	p.set("[name=subject]", "S01")
	p.set("[name=speed]", "50")
	p.click("#start")
	p.click("#confirm-faults [value=start]")
	p.click("#review")
	p.click("#integrity")
	p.until(element("#latency-1 input") + `?.value > 38 && ` + element("#latency-1 input") + `.value < 58 && ` + element("rect[data-fault=flat]"))
	p.set("#latency-0 input", "12.5")
	p.click("#latency-0 button")
	p.until(element("#latency-0 input") + `?.defaultValue === "12.5"`)
	var stored struct{ Streams []struct{ Zeros []float64 } }
	if s.call(&stored, "GET", "/api/v1/sessions/1", ""); len(stored.Streams[1].Zeros) == 0 {
		t.Error("the zeros did not reach the session")
	}
}

func TestATrignosAnglesAndWhatStaysRawAreShown(t *testing.T) {
	t.Parallel()
	const raw = "Trigno sensor 5 gives raw channels and no angles"
	orientation := sourcetest.TrignoSensor{Slot: 9, Mode: "66", Units: []string{"Q", "Q", "Q", "Q"}}
	address := sourcetest.Trigno{Turning: []sourcetest.TrignoSensor{orientation}}.Serve(t, sourcetest.NewDevice())
	s := newSinew(t)
	for _, args := range [][]string{
		{"record", "--subject", "S1", "--duration", "1s", "--source", address},
		{"probe", address},
	} {
		said, err := s.command(args...).CombinedOutput()
		if err != nil || !strings.Contains(string(said), raw) {
			t.Errorf("%s: %v, saying %s", args[0], err, said)
		}
	}

	p := s.serve().browse("/setup")
	p.set("#sources [name=source]", address+"&joints=pronation")
	p.see("#faults", raw)
	p.see("#faults", "set quaternion to wxyz")
	p.seeDrawn("#scope canvas")
	p.audit("setup-trigno")
}

func TestThePythonExampleIsRecordedFromTheCommandLine(t *testing.T) {
	t.Parallel()
	python := emgtest.Python(t, "websocket")
	free, err := net.Listen("tcp4", "127.0.0.1:0")
	emgtest.Check(t, err)
	free.Close()
	s := newSinew(t)
	s.start(exec.Command(python, filepath.Join(emgtest.Root(), "docs", "push.py"), free.Addr().String()))
	var recorded session
	s.run(&recorded, "record", "--subject", "S1", "--duration", "1s", "--source", "push:demo?wait=60", "--addr", free.Addr().String())
	if recorded.State != "complete" || recorded.Duration < 0.99 {
		t.Errorf("got %+v", recorded)
	}
}

// BenchmarkCueDisplay runs 48 cues past a cue screen, and reports how late they were stored as shown.
func BenchmarkCueDisplay(b *testing.B) {
	const frame = 1.0 / 60
	s := newSinew(b).serve()
	// The durations are no multiples of a frame, so that cues fall anywhere between two.
	s.call(new(any), "POST", "/api/v1/protocols", `{name: brisk, repetitions: 8,
		phases: [{name: reach, duration: 0.437}, {name: hold, duration: 0.529}, {name: return, duration: 0.461}],
		movements: [{name: flex, pose: {wrist_flexion: 60}}, {name: turn, pose: {pronation: 70}}]}`)
	p := s.browse("/cue")
	worst := 0.0
	for b.Loop() {
		var status struct {
			Session int
			State   string
		}
		s.call(&status, "POST", "/api/v1/run", `{"subject": "S1", "protocol": "brisk", "sources": ["sim:"]}`)
		for ; status.State != "finished"; time.Sleep(time.Second) {
			s.call(&status, "GET", "/api/v1/run", "")
		}
		p.see(".cue-word", "Finished")
		var report review.Integrity
		s.call(&report, "GET", fmt.Sprintf("/api/v1/sessions/%d/integrity", status.Session), "")
		if b.Logf("%+v", report.Cues); report.Cues.Unshown > 0 {
			b.Errorf("%d cues were never shown", report.Cues.Unshown)
		}
		worst = max(worst, report.Cues.P95)
	}
	b.ReportMetric(1000*worst, "p95-ms")
	b.ReportMetric(worst/frame, "p95-frames")
}

func TestTheConsoleAndTheCommandLineSayThatADeviceIsStarting(t *testing.T) {
	t.Parallel()
	slow := func(startsIn time.Duration) string {
		return sourcetest.Trigno{StartsIn: startsIn}.Serve(t, sourcetest.NewDevice())
	}
	s := newSinew(t)
	record := s.command("record", "--subject", "S1", "--duration", "1s", "--source", slow(2*time.Second))
	said, err := record.CombinedOutput()
	if err != nil || !strings.Contains(string(said), "Waiting for the first samples from trigno://") {
		t.Errorf("%v, saying %s", err, said)
	}

	p := s.serve().browse("/console")
	request := fmt.Sprintf(`{"subject": "S1", "protocol": "quick", "sources": [%q]}`, slow(time.Hour))
	s.call(new(any), "POST", "/api/v1/run", request)
	p.see("#waiting", "Waiting for the first samples from trigno://")
	p.see("#state", "starting")
	p.see(".cue-word", "Please wait")
	s.call(new(any), "POST", "/api/v1/run/stop", "{}")
	p.see("#alarm", "no sample of Trigno EMG")
	p.see("#finished", "Session 2 was interrupted")
}
