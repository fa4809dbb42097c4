package server

import (
	"fmt"
	"math"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"sinew/acquisition"
	"sinew/acquisition/lsl"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/labtest"
	"sinew/lab/review"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/protocols"
)

type pushReply struct {
	Type string
	Data any
}

// push connects as a program with one channel at 1000 Hz.
func push(tb testing.TB, server string) (*websocket.Conn, int64) {
	tb.Helper()
	conn, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(server, "http")+"/api/v1/push/arm", nil)
	emgtest.Check(tb, err)
	response.Body.Close()
	tb.Cleanup(func() { conn.Close() })
	emgtest.Check(tb, conn.WriteMessage(websocket.TextMessage, []byte(`{"rate": 1000, "channels": [{"unit": "uV"}], "run": "a"}`)))
	var ready struct{ Data struct{ Next int64 } }
	emgtest.Check(tb, conn.ReadJSON(&ready))
	return conn, ready.Data.Next
}

// pushSpan sends samples whose values are their indices.
func pushSpan(conn *websocket.Conn, first, end int64) error {
	samples := [][]int64{}
	for n := first; n < end; n++ {
		samples = append(samples, []int64{n})
	}
	return conn.WriteJSON(map[string]any{"first": first, "samples": samples})
}

func TestResendsAreStoredOnceAndGarbageIsRefused(t *testing.T) {
	c := serve(t)
	conn, _ := push(t, c.url)
	c.ok("POST", "/run", `{"subject": "S1", "sources": ["push:arm"]}`)
	r := c.lab.Runner.Latest()
	received := func() int64 { return r.Rig.Latest(0, 1).Span().End }
	emgtest.Eventually(t, "the first sample", func() bool { return pushSpan(conn, 0, 1) == nil && received() == 1 })
	for round := int64(1); round <= 20; round++ {
		conn, next := push(t, c.url)
		if want := max(1, 50*(round-1)); next != want {
			t.Fatalf("told to resume at %d, not %d", next, want)
		}
		emgtest.Check(t, pushSpan(conn, max(0, next-70), 50*round))
		emgtest.Eventually(t, "the samples", func() bool { return received() == 50*round })
		var reply pushReply
		if round%2 == 0 {
			emgtest.Check(t, conn.WriteMessage(websocket.BinaryMessage, []byte{0xff, 0, 1}))
			if err := conn.ReadJSON(&reply); err != nil || reply.Type != "error" {
				t.Errorf("garbage got %+v, %v", reply, err)
			}
		} else if conn.WriteMessage(websocket.TextMessage, make([]byte, maxPushBytes+1)) == nil && conn.ReadJSON(&reply) == nil {
			t.Errorf("an oversized message got %+v", reply)
		}
	}
	time.Sleep(5 * time.Millisecond) // or the last sample could be nearer to after the stop than before it
	c.ok("POST", "/run/stop", "")
	<-r.Done()
	d, err := c.lab.Review.Detail(t.Context(), r.Session)
	emgtest.Check(t, err)
	peaks, _, err := c.lab.Review.Peaks(t.Context(), r.Session, review.View{Shown: review.Interval{Start: -9, End: 99}, Bins: 8192, Mode: "raw"})
	emgtest.Check(t, err)
	if s := d.Streams[0]; s.Length-s.Missing != 1000 {
		t.Errorf("%d samples are stored", s.Length-s.Missing)
	}
	for bin := range peaks.Bins() {
		if index, value := peaks.FirstBin+int64(bin), peaks.Values[2*bin]; index < 1000 && value != float32(index) {
			t.Fatalf("sample %d is %g", index, value)
		}
	}
}

// dropOut runs one trial from a program that loses samples 3500 to 4999, which are in it.
// It returns the run, and the time from the last sample to the alarm.
func dropOut(t testing.TB, l *lab.Lab, server string) (*run.Run, time.Duration) {
	conn, _ := push(t, server)
	p, err := protocols.Parse(`{name: p, montage: {muscles: [Biceps]}, phases: [{name: hold, duration: 1}], movements: [{name: a, pose: {}}]}`)
	emgtest.Check(t, err)
	r, err := l.Runner.Start(t.Context(), run.Setup{Spec: rig.Spec{Sources: []string{"push:arm"}}, Subject: "S1", Protocol: p, Unattended: true})
	emgtest.Check(t, err)
	var lastSent atomic.Value
	go func() {
		for next := int64(0); t.Context().Err() == nil; next += 10 {
			time.Sleep(time.Until(r.Rig.Timer.Moment(float64(next+10) / 1000)))
			if next < 3500 || next >= 5000 {
				lastSent.Store(time.Now())
				_ = pushSpan(conn, next, next+10) // a failure shows in the session
			}
		}
	}()
	emgtest.Eventually(t, "the alarm", func() bool { return r.Status().Now > 3.5 && r.Status().Alarm != "" })
	return r, time.Since(lastSent.Load().(time.Time))
}

func TestADropoutPausesLeavesItsGapAndQueuesItsTrialAgain(t *testing.T) {
	t.Parallel()
	c := serve(t)
	c.ok("PUT", "/lsl/outlet", `{"reach": "computer"}`)
	cues, err := lsl.Open(t.Context(), &url.URL{Opaque: run.OutletName})
	emgtest.Check(t, err)
	published := acquisition.NewFeed([]acquisition.Source{cues})
	published.Start(1)
	defer published.Close()

	r, _ := dropOut(t, c.lab, c.url)
	if status := r.Status(); status.State != "paused" || !strings.Contains(status.Alarm, "push:arm") {
		t.Errorf("%s, with alarm %q", status.State, status.Alarm)
	}
	<-r.Done()
	report, err := c.lab.Review.Integrity(t.Context(), r.Session)
	emgtest.Check(t, err)
	if s := report.Streams[0]; s.Missing != 1500 || len(s.Gaps) != 1 || s.Channels[0].Name != "Biceps" || len(report.Alarms) == 0 {
		t.Errorf("got %+v", report)
	}
	trials, err := c.lab.Review.Trials(t.Context(), r.Session, true)
	if err != nil || trials[0].Outcome != emg.CutShort || trials[len(trials)-1].Outcome != emg.Complete {
		t.Fatalf("got %+v, %v", trials, err)
	}
	markers := published.TakeMarkers()
	at := slices.IndexFunc(markers, func(m acquisition.Marker) bool { return m.Text == "SinewCues: hold a trial 1" })
	cued := r.Rig.Timer.Moment(r.Status().Trials[0].Start)
	if at < 1 || math.Abs(published.Timer.Moment(markers[at].Time).Sub(cued).Seconds()) > 0.07 {
		t.Errorf("the published cues are %+v", markers)
	}
}

func TestASourceThatNeverComesBackOwesTheRestAndMarkersAreKept(t *testing.T) {
	t.Parallel()
	c := serve(t)
	name := fmt.Sprint("Stimuli", time.Now().UnixNano())
	outlet, err := lsl.NewOutlet(name, false)
	emgtest.Check(t, err)
	defer outlet.Close()
	conn, _ := push(t, c.url)
	c.ok("POST", "/run", `{"subject": "S1", "sources": ["lsl:`+name+`", "push:arm"], "duration": 2}`)
	r := c.lab.Runner.Latest()
	outlet.Push("go", time.Now())
	emgtest.Eventually(t, "samples", func() bool { return pushSpan(conn, 0, 10) == nil && r.Rig.Latest(0, 1).Len() == 1 })
	<-r.Done()
	d, err := c.lab.Review.Detail(t.Context(), r.Session)
	emgtest.Check(t, err)
	seconds := d.Duration - max(0, d.Streams[0].Clock.Offset)
	if s := d.Streams[0]; s.Length-s.Missing != 10 || math.Abs(seconds-2) > 0.001 || d.Events[0].Text != name+": go" {
		t.Errorf("got %+v with events %+v", d.Session, d.Events)
	}
}

func TestARecordingEndsWholeWhenTheClockFitMovesAtItsEnd(t *testing.T) {
	t.Parallel()
	c := serve(t)
	conn, _ := push(t, c.url)
	c.ok("POST", "/run", `{"subject": "S1", "sources": ["push:arm"], "duration": 1}`)
	r := c.lab.Runner.Latest()
	// Each packet is prompter than the last, so each fit puts more samples before the end.
	for first := int64(0); r.Status().State != "finished" && first < 20_000; first += 11 {
		time.Sleep(time.Until(r.Rig.Timer.Moment(0.2 + float64(first)/1100)))
		emgtest.Check(t, pushSpan(conn, first, first+11))
	}
	d, err := c.lab.Review.Detail(t.Context(), r.Session)
	status := r.Status()
	if err != nil || status.State != "finished" || d.Streams[0].Missing != 0 || math.Abs(d.Duration-*status.End) > 0.001 {
		t.Errorf("got %+v, %v", d.Session, err)
	}
}

func BenchmarkDropoutAlarm(b *testing.B) {
	var longest time.Duration
	for b.Loop() {
		l := labtest.Open(b)
		s := httptest.NewServer(Handler(l))
		b.Cleanup(s.Close)
		_, delay := dropOut(b, l, s.URL)
		longest = max(longest, delay)
		l.Runner.Close()
	}
	b.ReportMetric(float64(longest.Milliseconds()), "longest-ms")
}
