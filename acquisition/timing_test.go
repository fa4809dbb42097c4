package acquisition

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"
	"unsafe"

	"sinew/emg"
	"sinew/emg/emgtest"
)

// wire sends a device's samples through a numbering in simulated time. Each sample's value is its true index.
type wire struct {
	t         *testing.T
	truth     emg.Clock
	numbering *numbering
	random    *rand.Rand
	jitter    float64
	arrival   float64 // nothing comes before this
	queued    bool    // packets wait behind one another
	misplaced float64 // the furthest that a sample was from its true index
	received  int64
}

func newWire(t *testing.T, truth emg.Clock, nominalHz float64, wrap int64, jitter float64) *wire {
	w := &wire{t: t, truth: truth, jitter: jitter, queued: true, random: rand.New(rand.NewPCG(1, uint64(nominalHz)))}
	w.numbering = newNumbering(nominalHz, func(p Packet) {
		w.misplaced = max(w.misplaced, math.Abs(float64(p.Block.First)-p.Block.Values[0]))
		w.received += int64(p.Block.Len())
	})
	w.numbering.relink(wrap)
	return w
}

// send sends the samples of a span in packets of those sizes, numbered as if that many had never been.
func (w *wire) send(span emg.Span, least, most int64, hidden int64) {
	for first := span.Start; first < span.End; {
		values := make([]float64, min(span.End-first, least+w.random.Int64N(most-least+1)))
		values[0] = float64(first)
		arrival := w.truth.Time(first+int64(len(values))-1) + w.jitter*w.random.Float64()
		if w.queued {
			arrival = max(arrival, w.arrival)
		}
		w.arrival = arrival
		if err := w.numbering.add(Packet{Block: emg.Block{First: first - hidden, Channels: 1, Values: values}, Time: arrival}); err != nil {
			w.t.Fatal(err)
		}
		first += int64(len(values))
	}
}

func TestTwoStreamsStayWithin2msOverAnHour(t *testing.T) {
	for _, sizes := range [][4]int64{{1, 500, 1, 500}, {1, 1, 1, 1}, {500, 500, 1, 1}, {32, 32, 500, 500}, {500, 500, 500, 500}} {
		var errs [2][2]float64
		for i, truth := range []emg.Clock{{Offset: 0.3, RateHz: 1000 * (1 + 50e-6)}, {Offset: 0.1, RateHz: 100 * (1 - 50e-6)}} {
			w := newWire(t, truth, math.Round(truth.RateHz), Uncounted, 0.05)
			// Single samples that queued would all be late, which is a latency and no longer jitter.
			w.queued = sizes[2*i+1] > 1
			end := truth.Index(3600)
			w.send(emg.Span{End: end}, sizes[2*i], sizes[2*i+1], 0)
			if w.received != end || w.misplaced > 0 {
				t.Errorf("packets of %v: %d of %d samples came, up to %g out of place", sizes, w.received, end, w.misplaced)
			}
			errs[i] = [2]float64{w.numbering.clock.Time(0) - truth.Time(0), w.numbering.clock.Time(end) - truth.Time(end)}
			if residual := w.numbering.fit.residual(w.numbering.clock); math.Abs(residual-0.05/math.Sqrt(3)) > 0.002 {
				t.Errorf("packets of %v: the residual is %g s", sizes, residual)
			}
		}
		apart := max(math.Abs(errs[0][0]-errs[1][0]), math.Abs(errs[0][1]-errs[1][1]))
		if t.Logf("packets of %v: %.3f ms apart", sizes, 1000*apart); apart > 0.002 {
			t.Errorf("packets of %v: the streams are %.2f ms apart", sizes, 1000*apart)
		}
	}
}

func TestAStepOfTheWallClockChangesNothing(t *testing.T) {
	timer := StartTimer(1)
	// A test cannot set the system's clock. After a step, the calendar reading of the start is out of line with
	// the monotonic one, so that is what is forged: bits 30 and up of a Time's first word are its calendar seconds.
	stepped := timer
	*(*uint64)(unsafe.Pointer(&stepped.start)) -= 3600 << 30
	if step := timer.start.Round(0).Sub(stepped.start.Round(0)); step != time.Hour {
		t.Fatalf("the forged step is %v", step)
	}
	if before, during, after := timer.Now(), stepped.Now(), timer.Now(); during < before || during > after {
		t.Errorf("the session time is %g s after the step, not between %g and %g", during, before, after)
	}
	if moved := stepped.Moment(5).Sub(timer.Moment(5)); moved != 0 {
		t.Errorf("a cue's moment moved by %v", moved)
	}
}

func TestWholeWrapsOfACounterAreAGapAndAStallIsNot(t *testing.T) {
	truth := emg.Clock{RateHz: 250.02}
	for _, before := range []int64{100, 20_000} {
		for _, lost := range []int64{0, 1, 100, 255, 256, 257, 300, 512, 65_536} {
			if lost > 1000 && before < 1000 {
				continue
			}
			t.Run(fmt.Sprint(lost, " after ", before), func(t *testing.T) {
				w := newWire(t, truth, 250, 256, 0.05)
				w.send(emg.Span{End: before}, 1, 8, 0)
				if lost == 0 {
					w.arrival += 256 / truth.RateHz
				}
				w.send(emg.Span{Start: before + lost, End: before + lost + 1000}, 1, 8, lost/256*256)
				if missing := w.numbering.end - w.received; missing != lost || w.misplaced > 0 || w.received != before+1000 {
					t.Errorf("%d are missing of %d, and samples are up to %g out of place", missing, w.numbering.end, w.misplaced)
				}
			})
		}
	}
}

func TestTheGapOfAnUncountedLossOrANewLinkIsExact(t *testing.T) {
	for _, relink := range []bool{false, true} {
		for _, lost := range []int64{700, 1234, 60_000} {
			w := newWire(t, emg.Clock{RateHz: 2000.2}, 2000, Uncounted, 0.002)
			w.send(emg.Span{End: 120_000}, 27, 27, 0)
			hidden := lost
			if relink {
				w.numbering.relink(Uncounted)
				hidden += 120_000
			}
			w.send(emg.Span{Start: 120_000 + lost, End: 130_000 + lost}, 27, 27, hidden)
			if missing := w.numbering.end - w.received; missing != lost || w.misplaced > 0 {
				t.Errorf("relinked %t: the gap is %d samples, not %d", relink, missing, lost)
			}
		}
	}
}

func TestAWildIndexIsRefused(t *testing.T) {
	n := newNumbering(1000, func(Packet) {})
	n.relink(0)
	emgtest.Check(t, n.add(Packet{Block: emg.MissingBlock(emg.Span{Start: 77, End: 87}, 1), Time: 0.01}))
	if err := n.add(Packet{Block: emg.MissingBlock(emg.Span{Start: 1 << 50, End: 1<<50 + 1}, 1), Time: 0.02}); err == nil || n.end != 10 {
		t.Errorf("got %v, and the stream ends at %d", err, n.end)
	}
}
