package rig_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/acquisition/lsl"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/labtest"
	"sinew/lab/rig"
	"sinew/lab/run"
)

func TestAProbeSaysHowFarItGot(t *testing.T) {
	t.Parallel()
	answering := func(reply string) string {
		return fmt.Sprint("trigno://127.0.0.1:", sourcetest.NewDevice().Listen(t, func(conn net.Conn) { fmt.Fprint(conn, reply) }))
	}
	for name, c := range map[string]struct{ source, problem string }{
		"no port":         {"serial:" + filepath.Join(t.TempDir(), "none") + "?format=cyton", "It could not be reached: the port"},
		"no answer":       {answering(""), "It sent nothing: the Trigno Control Utility does not answer"},
		"another program": {answering("SSH-2.0\r\n"), "It sent 9 bytes, but could not be set up: what answers is not a Trigno"},
	} {
		t.Run(name, func(t *testing.T) {
			rack := labtest.Open(t).Rack
			found, err := rack.Probe(t.Context(), c.source, 1)
			emgtest.Check(t, err)
			if found.OK || !strings.HasPrefix(found.Problem, c.problem) {
				t.Errorf("got %+v, want %q", found, c.problem)
			}
			var file bytes.Buffer
			emgtest.Check(t, found.SaveExchange(&file))
			again, err := rack.Replay(t.Context(), &file)
			emgtest.Check(t, err)
			if !strings.HasPrefix(again.Problem, c.problem) {
				t.Errorf("played back, it says %q", again.Problem)
			}
		})
	}
}

func TestAProbeWaitsForASlowDeviceAndMeasuresItsRate(t *testing.T) {
	t.Parallel()
	const fastBy = 0.05
	source := sourcetest.Trigno{StartsIn: time.Second}.Serve(t, sourcetest.NewDriftingDevice(1e6*fastBy))
	found, err := labtest.Open(t).Rack.Probe(t.Context(), source, 3)
	emgtest.Check(t, err)
	stream := found.Streams[0]
	if got := stream.MeasuredHz / stream.NominalHz; math.Abs(got-1-fastBy) > 0.015 {
		t.Errorf("measured %.3f of the nominal rate", got)
	}
	if float64(stream.Received+stream.Missing) < 2.5*stream.NominalHz {
		t.Errorf("only %d samples came", stream.Received)
	}
	if !strings.Contains(strings.Join(found.Warnings, " "), "not at the 1925.93 Hz") {
		t.Errorf("warnings %q", found.Warnings)
	}
}

func TestAProbeCountsMarkersAndDoesNotSaveTheirText(t *testing.T) {
	t.Parallel()
	outlet, err := lsl.NewOutlet(t.Name(), false)
	emgtest.Check(t, err)
	defer outlet.Close()
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			outlet.Push("subject S07 begins", time.Now())
		}
	}()
	found, err := labtest.Open(t).Rack.Probe(t.Context(), "lsl:"+t.Name(), 1)
	emgtest.Check(t, err)
	var file bytes.Buffer
	emgtest.Check(t, found.SaveExchange(&file))
	if !found.OK || found.Markers == 0 {
		t.Errorf("got %+v", found)
	}
	// Bytes that are not text are saved in base 64, so the feed must be absent as a whole.
	if strings.Contains(file.String(), "tcp4") {
		t.Errorf("the markers' connection was saved: %s", &file)
	}
}

func TestAProbeLeavesARecordingAlone(t *testing.T) {
	l := labtest.Open(t)
	_, err := l.Runner.Start(t.Context(), run.Setup{Subject: "S1", Spec: rig.Spec{Sources: []string{"sim:"}}})
	emgtest.Check(t, err)
	_, err = l.Rack.Probe(t.Context(), "sim:", 1)
	emgtest.Refused(t, err, emg.ErrConflict, "being recorded")
}

func TestWhatIsNoExchangeIsRefused(t *testing.T) {
	rack := labtest.Open(t).Rack
	for file, words := range map[string]string{
		"1,2,3":                   "not an exchange",
		`{"sinew_exchange": 2}`:   "a later Sinew",
		`{"sinew_exchange": 1} {`: "line 2 is damaged",
	} {
		_, err := rack.Replay(t.Context(), strings.NewReader(file))
		emgtest.Refused(t, err, emg.ErrInvalid, words)
	}
}

// Each NAME.jsonl in the folder is an exchange that sinew probe saved, and NAME.json what it must give.
func TestSavedExchanges(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob("testdata/exchanges/*.jsonl")
	if len(paths) == 0 {
		t.Fatal("there are no exchanges")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var want struct {
				Channels []string
				Rate     float64
				Missing  int64
			}
			text, err := os.ReadFile(strings.TrimSuffix(path, "l"))
			emgtest.Check(t, err)
			emgtest.Check(t, json.Unmarshal(text, &want))
			file, err := os.ReadFile(path)
			emgtest.Check(t, err)
			found, err := labtest.Open(t).Rack.Replay(t.Context(), bytes.NewReader(file))
			emgtest.Check(t, err)
			if len(found.Streams) == 0 {
				t.Fatal(found.Problem)
			}
			got := found.Streams[0]
			var channels []string
			for _, channel := range got.Channels {
				channels = append(channels, channel.Name)
			}
			if !slices.Equal(channels, want.Channels) || got.NominalHz != want.Rate || got.Missing != want.Missing {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}
