package live

import (
	"context"
	"errors"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"sinew/acquisition"
	"sinew/decoding"
	"sinew/emg"
)

const (
	// In real time the newest window wins: samples that have waited this long are not decided on.
	stale = 100 * time.Millisecond

	// Packets that wait together go to the engine together, up to this much signal.
	batchSeconds = 0.05

	// A decoder that is swapped in first takes in this much of the past, so that it decides at once.
	primeSeconds = 2
	// While a stream is waited for the watchdog sends rest, so this only bounds what is kept meanwhile.
	joinPatience = 10 * time.Second
)

// worker takes a session's packets through the guard and the engine, from one goroutine.
type worker struct {
	*Session
	packets *acquisition.Subscription
	joiner  *joiner
	signal  emg.Stream

	decoder Decoder
	engine  engine
	guard   *guard
	rhythm  rhythm

	origin, next int64 // the take's first sample, and the one expected now; -1 before any
	sound        int64 // the first sample since which the signal has been good
	due          int64 // the sample by which there must be another decision
}

func newWorker(s *Session, decoder Decoder) (_ *worker, err error) {
	w := &worker{Session: s, signal: s.inputs.Signal(), decoder: decoder, next: -1}
	w.joiner = newJoiner(s.inputs, s.rig.Streams, joinPatience)
	w.engine, err = s.newEngine(decoder)
	if err != nil {
		return nil, err
	}
	w.guard = newGuard(w.signal)
	if s.hear != nil {
		w.packets = s.rig.SubscribeAll()
	} else {
		w.packets = s.rig.SubscribeRecent()
	}
	return w, nil
}

func (w *worker) run(ctx context.Context) {
	defer w.packets.Close()
	for running := true; running; {
		select {
		case <-ctx.Done():
			return
		case next := <-w.swaps:
			w.swapIn(next)
			close(next.done)
			continue
		case <-w.packets.Ready():
		case <-w.rig.Done():
			running = false
		}
		packets := w.joiner.add(w.packets.Take(), !running)
		for len(packets) > 0 && ctx.Err() == nil {
			var batch acquisition.Packet
			batch, packets = w.batch(packets)
			w.take(ctx, batch, len(packets) > 0)
		}
	}
}

// batch joins the EMG of the first few packets that follow on from one another. It counts as arriving with the first.
func (w *worker) batch(packets []acquisition.Packet) (batch acquisition.Packet, others []acquisition.Packet) {
	batch = packets[0]
	batch.Block = emg.Block{First: batch.Block.First, Channels: len(w.signal.Channels)}
	for i, p := range packets {
		if i > 0 && (p.NewTake || p.Block.First != batch.Block.Span().End || float64(batch.Block.Len()) >= batchSeconds*w.signal.RateHz) {
			return batch, packets[i:]
		}
		w.rhythm.note(p.Arrived)
		batch.Block.Values, batch.Clock = append(batch.Block.Values, p.Block.Values...), p.Clock
	}
	return batch, nil
}

func (w *worker) take(ctx context.Context, p acquisition.Packet, more bool) {
	span := p.Block.Span()
	w.working(p)
	switch {
	case p.NewTake:
		w.origin = span.Start
		w.engine.startTake(span.Start)
		w.guard = newGuard(w.signal)
		w.restart(span.Start)
	case w.next < 0:
		w.restart(span.Start)
	case span.Start != w.next:
		w.fall(gap, "samples were lost on the way")
		w.restart(span.Start)
	}
	w.next = span.End
	var ignored []int
	if w.decoder.Model != nil {
		ignored = w.decoder.Model.Ignored
	}
	for _, stretch := range w.guard.judge(p.Block, ignored) {
		if stretch.fault != "" {
			// The engine sees a gap, so nothing of the bad signal stays in its filters or its votes.
			w.fall(stretch.fault, stretch.reason)
			w.restart(stretch.span.End)
		} else if err := w.decode(ctx, p, p.Block.Slice(stretch.span)); err != nil {
			w.fall(faultOf(err), err.Error())
			w.restart(stretch.span.End)
		}
	}
	if span.End > w.due {
		w.fall(w.decoder.overdueFault())
	}
	w.worked(p, more)
}

func faultOf(err error) Fault {
	if errors.Is(err, errAbsent) {
		return quiet
	}
	return failed
}

// restart allows for a window to fill from a sample on.
func (w *worker) restart(sample int64) {
	w.sound, w.due = sample, sample+w.samples(w.decoder.Recipe.WindowMS)+w.allowance()
}

func (w *worker) samples(ms float64) int64 { return int64(math.Ceil(ms / 1000 * w.signal.RateHz)) }

// allowance is how much signal may pass without a decision.
func (w *worker) allowance() int64 {
	const leastMS, slackMS = 140, 40
	return w.samples(max(leastMS, w.decoder.Recipe.StepMS+slackMS))
}

// waited returns how long a packet has waited. Sources that run faster than real time are never late.
func (w *worker) waited(p acquisition.Packet) time.Duration {
	if w.rig.Timer.Speed() > 1 {
		return 0
	}
	return time.Since(p.Arrived)
}

func (w *worker) decode(ctx context.Context, p acquisition.Packet, block emg.Block) error {
	if w.hear == nil && w.waited(p) > stale {
		return w.engine.skip(block)
	}
	decisions, err := w.engine.push(ctx, block)
	for _, decision := range decisions {
		if !finite(decision) {
			w.fall(failed, "the decoder gave a value that is not a number")
			w.due = decision.Sample + w.allowance()
			continue
		}
		at := p.Clock.Time(decision.Sample)
		w.decided(Output{Decision: decision, Time: at, LatencyMS: time.Since(p.Arrived).Seconds() * 1000}, w.rig.Timer.Moment(at), w.waited(p) < patience)
		w.due = decision.Sample + w.allowance()
	}
	return err
}

func finite(d decoding.Decision) bool {
	sum := d.Confidence + d.Speed + floats.Sum(d.Probabilities) + floats.Sum(d.Angles)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// working tells the watchdog that samples have come, and gives the engine until they are too old.
func (w *worker) working(p acquisition.Packet) {
	w.mu.Lock()
	defer w.mu.Unlock()
	last := p.Block.Span().End - 1
	w.busy, w.newest = true, arrival{last, p.Clock.Time(last), p.Arrived, w.rig.Timer.Speed()}
	w.deadline = time.Now().Add(patience - w.waited(p))
	w.arm()
}

// worked gives the source until its next packet is overdue.
func (w *worker) worked(p acquisition.Packet, more bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.busy, w.deadline = more, time.Now().Add(w.rhythm.patience()); w.resting == nil {
		w.deadline = w.deadline.Add(-w.waited(p)) // at rest there is no hurry, and the reason stands
	}
	w.arm()
	if slow := w.rhythm.patience() > patience; slow != (w.status.BurstMS > 0) {
		if w.status.BurstMS = 0; slow {
			w.status.BurstMS = int(w.rhythm.usual.Milliseconds())
		}
		w.announce()
	}
}

// swap is a decoder on its way to the worker.
type swap struct {
	decoder Decoder
	engine  engine
	done    chan struct{} // closed once it is in, and never if the worker fails on the way
}

// Swap replaces the decoder between one packet and the next. The sources run on.
func (s *Session) Swap(decoder Decoder) error {
	if err := s.free(); err != nil {
		return err
	}
	next := swap{decoder: decoder.described(), done: make(chan struct{})}
	var err error
	if next.engine, err = s.newEngine(next.decoder); err != nil {
		return err
	}
	select {
	case s.swaps <- next:
	case <-s.done:
	}
	select {
	case <-next.done:
		return nil
	case <-s.done:
		return emg.Conflictf("the decoder has stopped; start it again")
	}
}

func (w *worker) swapIn(next swap) {
	w.decoder, w.engine = next.decoder, next.engine
	w.engine.startTake(w.origin)
	past := w.recent(primeSeconds + w.decoder.Recipe.WindowMS/1000)
	w.use(w.decoder)
	if err := w.engine.skip(past); err != nil {
		w.fall(failed, err.Error())
	}
	w.due = max(w.next, w.sound+w.samples(w.decoder.Recipe.WindowMS)) + w.allowance()
}

// recent returns the sound signal that has been decoded lately.
func (w *worker) recent(seconds float64) emg.Block {
	latest := func(stream int, seconds float64) emg.Block {
		return w.rig.Latest(stream, int64(math.Ceil(seconds*w.rig.Streams[stream].RateHz)))
	}
	grid := latest(w.inputs.Grid, seconds).Slice(emg.Span{Start: w.sound, End: w.next})
	joined, _ := w.inputs.Join(grid, w.joiner.clocks, func(stream int, span emg.Span) (emg.Block, error) {
		return latest(stream, 2*seconds).Slice(span), nil // it may be ahead of the grid's
	})
	return joined
}
