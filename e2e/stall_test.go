package e2e

import (
	"fmt"
	"testing"
	"time"

	"sinew/emg/emgtest"
)

func TestViewersThatNeverReadCostTheRecordingNothing(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S1", "duration": 40, "sources": ["sim:?channels=64&rate=2000"], "speed": 20}`)
	for range 3 {
		s.openSocket("/rigs/run/socket", `{"mode": "raw", "seconds": 1, "columns": 8192}`) // 40 MB, far more than a socket holds
	}
	var status runStatus
	emgtest.Eventually(t, "the end", func() bool { status = s.runStatus(); return status.State == "finished" })
	if status.Alarm != "" || status.Samples[0] != 80_000 {
		t.Errorf("%+v", status)
	}
}

type caughtUp struct{ Milliseconds, Stale float64 }

// stall blocks the Console's page during a recording. It returns the milliseconds from the end of that until the
// waveforms show a later moment, and how many frames of the backlog it drew on the way.
func stall(p page, length time.Duration) caughtUp {
	const script = `(async () => {
		const canvas = document.querySelector("#scope canvas");
		const [now, from] = [(await (await fetch("/api/v1/run")).json()).now, performance.now()];
		const before = canvas.dataset.until;
		while (performance.now() < from + %d);
		const back = performance.now();
		let stale = 0;
		while (!(canvas.dataset.until > now + (back - from) / 1000 - 0.1)) {
			stale += canvas.dataset.until > Number(before) + 0.5;
			await new Promise(requestAnimationFrame);
		}
		return { Milliseconds: performance.now() - back, Stale: stale };
	})()`
	p.seeDrawn("#scope canvas")
	return evaluate[caughtUp](p, fmt.Sprintf(script, length.Milliseconds()))
}

func recordingServer(tb testing.TB, channels int) *sinew {
	s := newSinew(tb).serve()
	s.call(new(any), "POST", "/api/v1/run", fmt.Sprintf(`{"subject": "S1", "protocol": "hand-wrist-20", "sources": ["sim:?channels=%d&rate=2000"]}`, channels))
	return s
}

func TestAStalledPageSkipsItsBacklog(t *testing.T) {
	got := stall(recordingServer(t, 4).browse("/console"), 2*time.Second)
	if got.Stale > 0 {
		t.Errorf("it drew %g frames of the past", got.Stale)
	}
}

// BenchmarkComingBack reports how long the Console takes to be current after its page was blocked.
func BenchmarkComingBack(b *testing.B) {
	for _, channels := range []int{16, 256} {
		b.Run(fmt.Sprint(channels, "-channels"), func(b *testing.B) {
			p := recordingServer(b, channels).browse("/console")
			for b.Loop() {
				for _, length := range []time.Duration{time.Second, 12 * time.Second} {
					b.ReportMetric(stall(p, length).Milliseconds, fmt.Sprint("ms-after-", length))
				}
			}
		})
	}
}
