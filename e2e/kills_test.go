package e2e

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/library"
	"sinew/protocols"
	"sinew/storage"
)

const (
	pushedRateHz   = 1000
	pushedChannels = 8
)

// brisk gives ten cues a second, so that a kill always falls among them.
const brisk = `
name: brisk
repetitions: 100
rest: {between_trials: 0s, between_groups: 0s}
phases: [{name: relax, duration: 0.1s}, {name: hold, duration: 0.1s, train: true}]
movements: [{name: up, pose: {wrist_flexion: 60}}, {name: down, pose: {wrist_flexion: -60}}]
`

// pushedValue uses all of a float64's bits. Channel 0 is the sample's index, which says what the others must be.
func pushedValue(index int64, channel int) float64 {
	if channel == 0 {
		return float64(index)
	}
	return float64(rand.NewPCG(uint64(index), uint64(channel)).Uint64()>>11)/(1<<53) - 0.5
}

// pusher is a device that the test can vouch for.
type pusher struct {
	sent atomic.Int64
	stop func()
}

// push sends samples to push:known in real time, until it is stopped or the program is gone.
func (s *sinew) push() *pusher {
	conn := s.openSocket("/push/known")
	emgtest.Check(s.t, conn.WriteJSON(map[string]any{"rate": pushedRateHz, "channels": make([]struct{}, pushedChannels)}))
	var sending sync.WaitGroup
	p := &pusher{stop: func() { conn.Close(); sending.Wait() }}
	sending.Go(func() {
		for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
			first, end := p.sent.Load(), int64(time.Since(start).Seconds()*pushedRateHz)
			samples := make([][pushedChannels]float64, end-first)
			for i := range samples {
				for c := range pushedChannels {
					samples[i][c] = pushedValue(first+int64(i), c)
				}
			}
			if conn.WriteJSON(map[string]any{"first": first, "samples": samples}) != nil {
				return
			}
			p.sent.Store(end)
		}
	})
	s.t.Cleanup(p.stop)
	return p
}

func (s *sinew) withStore(use func(context.Context, *storage.Store)) {
	s.t.Helper()
	store, err := storage.Open(s.t.Context(), s.folder)
	emgtest.Check(s.t, err)
	defer store.Close()
	use(s.t.Context(), store)
}

// checkPushed holds a session to what was pushed, bit for bit and without a gap. It returns the pusher's next index.
func (s *sinew) checkPushed(id, leastSamples int64) (next int64) {
	s.t.Helper()
	s.withStore(func(ctx context.Context, store *storage.Store) {
		session, err := store.Session(ctx, id)
		emgtest.Check(s.t, err)
		block, err := store.Read(ctx, session, 0, emg.Span{End: session.Streams[0].Length})
		if emgtest.Check(s.t, err); int64(block.Len()) < leastSamples {
			s.t.Fatalf("session %d has %d samples of the %d that were acknowledged", id, block.Len(), leastSamples)
		}
		for i := range block.Len() {
			index := int64(block.Values[0]) + int64(i)
			for c, got := range block.Row(i) {
				if want := pushedValue(index, c); math.Float64bits(got) != math.Float64bits(want) {
					s.t.Fatalf("session %d, sample %d, channel %d is %v, was %v", id, i, c, got, want)
				}
			}
			next = index + 1
		}
	})
	return next
}

// victim is a data folder whose server is killed again and again.
type victim struct {
	*sinew
	acknowledged map[int64]int64 // samples, by session
}

func newVictim(tb testing.TB) victim {
	v := victim{newSinew(tb), map[int64]int64{}}
	v.withStore(func(ctx context.Context, store *storage.Store) {
		protocol, err := protocols.Parse(brisk)
		emgtest.Check(tb, err)
		emgtest.Check(tb, library.New(store).Add(ctx, protocol))
	})
	return v
}

// kill signals a server that long into a recording. It returns the seconds of samples and of cues that were lost.
func (v victim) kill(signal os.Signal, after time.Duration) (samples, cues float64) {
	server := v.launch()
	device := v.push()
	defer device.stop()
	var status runStatus
	v.call(&status, "POST", "/api/v1/run", `{"subject": "S1", "protocol": "brisk", "sources": ["push:known"]}`)
	before := device.sent.Load()
	time.Sleep(after)
	status = v.runStatus()
	sent := device.sent.Load()
	emgtest.Check(v.t, server.Process.Signal(signal))
	if err := server.Wait(); signal == os.Interrupt {
		emgtest.Check(v.t, err)
	}

	v.acknowledged[status.Session] = append(status.Samples, 0)[0]
	samples = float64(sent-max(before, v.checkPushed(status.Session, v.acknowledged[status.Session]))) / pushedRateHz
	v.withStore(func(ctx context.Context, store *storage.Store) {
		session, err := store.Session(ctx, status.Session)
		if err != nil || session.State != storage.Interrupted {
			v.t.Fatalf("after %v at %v: %+v, %v", signal, after, session, err)
		}
		stored, err := store.Cues(ctx, status.Session)
		emgtest.Check(v.t, err)
		for _, cue := range status.Cues {
			if !slices.ContainsFunc(stored, func(c emg.Cue) bool { return c.ID == cue.ID && c.Start == cue.Start }) {
				if cues = max(cues, status.Now-cue.Start); cue.Start < status.Committed-0.05 {
					v.t.Errorf("the cue at %g s is lost, though %g s were acknowledged", cue.Start, status.Committed)
				}
			}
		}
	})
	return samples, cues
}

// checkAll shows that no later kill has harmed an earlier session.
func (v victim) checkAll() {
	for id, samples := range v.acknowledged {
		v.checkPushed(id, samples)
	}
	v.run(new(any), "verify")
}

// longestRecording reaches well past the 3 s before the first trial.
const longestRecording = 6 * time.Second

func TestEveryAcknowledgedSampleSurvivesAKill(t *testing.T) {
	t.Parallel()
	for i := range 4 {
		after := time.Duration((float64(i) + rand.Float64()) / 4 * float64(longestRecording))
		t.Run(fmt.Sprint("quarter ", i+1), func(t *testing.T) {
			t.Parallel()
			t.Logf("killing after %v", after)
			v := newVictim(t)
			v.kill(os.Kill, after)
			v.checkAll()
		})
	}
}

func TestCtrlCLosesNothing(t *testing.T) {
	t.Parallel()
	if samples, cues := newVictim(t).kill(os.Interrupt, 3500*time.Millisecond); samples > 0.05 || cues > 0 {
		t.Errorf("lost %g s of samples and %g s of cues", samples, cues)
	}
}

// BenchmarkKills is a benchmark because its limit is one of time. Run it with -benchtime 100x.
func BenchmarkKills(b *testing.B) {
	const lanes = 5
	var mu sync.Mutex
	var worstSamples, worstCues float64
	var acknowledged, kills atomic.Int64
	var running sync.WaitGroup
	for range min(lanes, b.N) {
		running.Go(func() {
			v := newVictim(b)
			for kills.Add(1) <= int64(b.N) {
				samples, cues := v.kill(os.Kill, rand.N(longestRecording))
				mu.Lock()
				worstSamples, worstCues = max(worstSamples, samples), max(worstCues, cues)
				mu.Unlock()
			}
			v.checkAll()
			for _, samples := range v.acknowledged {
				acknowledged.Add(samples * pushedChannels)
			}
		})
	}
	running.Wait()
	b.ReportMetric(float64(acknowledged.Load()), "acknowledged-values")
	b.ReportMetric(worstSamples, "worst-samples-lost-s")
	if b.ReportMetric(worstCues, "worst-cues-lost-s"); max(worstSamples, worstCues) > 1 {
		b.Errorf("a kill lost %g s of samples or %g s of cues", worstSamples, worstCues)
	}
}

func TestAKilledSessionIsReviewedTrainedOnAndContinued(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	recording := s.command("record", "--subject", "S1", "--protocol", "upper-limb", "--source", "sim:?channels=4", "--speed", "50")
	s.start(recording)
	emgtest.Eventually(t, "some trials", func() bool { all := s.sessions(); return len(all) > 0 && all[0].Trials >= 14 })
	emgtest.Check(t, recording.Process.Kill())
	_ = recording.Wait()

	type trial struct {
		Movement   string
		Repetition int
	}
	var before, after, whole []trial
	s.run(&before, "trials", "1")
	// The kill may leave a movement with a single repetition, which no split by repetition could test.
	s.run(new(any), "train", "--sessions", "1", "--model", "lda", "--split", "trial:0.7")
	s.run(new(any), "continue", "1", "--speed", "5000")
	s.run(&after, "trials", "2")
	s.run(new(any), "record", "--subject", "S1", "--protocol", "upper-limb", "--source", "sim:?channels=1", "--speed", "5000")
	if s.run(&whole, "trials", "3"); len(after) == 0 || !slices.Equal(append(before, after...), whole) {
		t.Errorf("ran %v, then %v; the protocol is %v", before, after, whole)
	}
}
