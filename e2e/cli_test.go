package e2e

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

func TestTheContractFromRecordToTrain(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	var recorded struct{ Session int }
	s.run(&recorded, "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:", "--speed", "500")
	s.run(&recorded, "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:?day=1", "--speed", "500")
	s.run(&recorded, "record", "--subject", "S2", "--duration", "30s", "--source", "replay:1", "--speed", "500")
	if got := s.sessions(); len(got) != 3 || recorded.Session != 3 || got[2] != (session{3, "S2", "complete", 30, got[2].Trials}) {
		t.Errorf("sessions %+v", got)
	}
	type trial struct {
		Movement                  string
		Repetition                int
		Start, End, Onset, Offset float64
	}
	var trials []trial
	if s.run(&trials, "trials", "1"); len(trials) != 15 || trials[6].Movement != "hand-close" || trials[6].Repetition != 2 ||
		trials[6].Start != 28.2 || trials[6].End != 32.4 || math.Abs(trials[6].Onset-29.2) > 0.5 || math.Abs(trials[6].Offset-32.4) > 0.5 {
		t.Errorf("trials %+v", trials)
	}
	var trained struct {
		Model        int
		Windows      struct{ Train, Test int }
		Accuracy, R2 float64
	}
	s.run(&trained, "train", "--sessions", "1,2", "--split", "session:2", "--window", "200", "--step", "100", "--seed", "3", "--labels", "cued")
	if trained.Model != 1 || trained.Windows.Train != 15*19 || trained.Windows.Test != 15*19 || trained.Accuracy < 0.6 {
		t.Errorf("trained %+v", trained)
	}
	if s.run(&trained, "train", "--sessions", "3", "--model", "ridge", "--target", "kinematics", "--split", "time:0.5"); trained.Model != 2 || trained.R2 == 0 {
		t.Errorf("trained %+v", trained)
	}
}

func TestInspectAndImport(t *testing.T) {
	t.Parallel()
	s, file := newSinew(t), writeFile(t, "arm.csv", "biceps (uV);elbow angle\n3;1,5\n;2,5\n-4;3,5\n")
	var found struct {
		Format   string
		Channels []struct {
			Name, Kind, Unit   string
			Rate, Samples, RMS float64
		}
	}
	s.run(&found, "inspect", file, "--rate", "100")
	if c := found.Channels; found.Format != "delimited" || c[0].Name != "biceps" || c[0].Unit != "µV" || c[0].Rate != 100 ||
		c[0].Samples != 3 || c[0].RMS != math.Sqrt(12.5) || c[1].Kind != "kinematic" {
		t.Errorf("found %+v", found)
	}
	var imported struct{ Session int }
	s.run(&imported, "import", file, "--subject", "S1", "--rate", "100")
	if got := s.sessions(); len(got) != 1 || got[0].ID != imported.Session || got[0].Duration != 0.03 {
		t.Errorf("sessions %+v", got)
	}
}

func TestFailuresNameTheirCauseAndStoreNothing(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	for line, want := range map[string]string{
		"record --subject S1 --source sim:":                                                            "--protocol or a --duration",
		"record --subject S1 --source sim:?rate=5 --duration 1s":                                       "rate must be",
		"record --subject S1 --source sim: --duration 1s --speed 0":                                    "above zero",
		"record --subject S1 --source sim: --protocol " + writeFile(t, "p.YAML", "name: p\nphase: []"): "line 2",
		"import --subject S1 " + writeFile(t, "a.txt", "1,2\n3,4\n"):                                   "--rate",
		"inspect nowhere.csv": "no file or folder",
		"trials 7":            "no session 7",
		"train --sessions 7":  "no session 7",
		"serve --addr 8420":   "not an address",
	} {
		var stdout, stderr bytes.Buffer
		cmd := s.command(strings.Fields(line)...)
		cmd.Stdout, cmd.Stderr = &stdout, &stderr
		if err := cmd.Run(); err == nil || stdout.Len() > 0 || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: %v, printing %q and %q; want a failure saying %q", line, err, &stdout, &stderr, want)
		}
	}
	if got := s.sessions(); len(got) > 0 {
		t.Errorf("stored %+v", got)
	}
}

func TestARecordingSurvivesItsProcess(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	s.call(new(any), "GET", "/healthz", "")
	for i, signal := range []os.Signal{os.Kill, os.Interrupt} {
		cmd := s.command("record", "--subject", "S1", "--protocol", "upper-limb", "--source", "sim:", "--speed", "30")
		s.start(cmd)
		var live []session
		emgtest.Eventually(t, "a saved trial", func() bool {
			s.call(&live, "GET", "/api/v1/sessions", "")
			return len(live) > i && live[i].Trials > 0
		})
		if state := s.sessions()[i].State; state != "recording" {
			t.Errorf("a live recording is listed as %s", state)
		}
		emgtest.Check(t, cmd.Process.Signal(signal))
		if err := cmd.Wait(); (err == nil) != (signal == os.Interrupt) {
			t.Errorf("after %v it exited with %v", signal, err)
		}
		if got := s.sessions()[i]; got.State != "interrupted" || got.Duration < live[i].Duration || got.Trials < live[i].Trials {
			t.Errorf("after %v: %+v; before: %+v", signal, got, live[i])
		}
	}
}
