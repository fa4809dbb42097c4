package acquisition

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"sinew/emg"
)

// HistorySeconds is how far back a new subscription starts.
const HistorySeconds = 20

// Feed runs sources together and hands every packet, with its clock fit, to each subscription.
// A subscriber can never hold a source up.
type Feed struct {
	Streams []emg.Stream
	Timer   Timer

	sources []Source
	stop    context.CancelFunc
	done    chan struct{}

	mu            sync.Mutex
	fits          []clockFit
	next          []int64     // by stream: the first sample not yet delivered
	heard         []time.Time // by source; zero once it has finished
	history       []Packet
	subscriptions map[*Subscription]bool
	err           error
}

// NewFeed takes charge of open sources. Nothing flows until Start.
func NewFeed(sources []Source) *Feed {
	f := &Feed{sources: sources, done: make(chan struct{}), subscriptions: map[*Subscription]bool{}}
	for _, source := range sources {
		for _, stream := range source.Streams() {
			f.Streams = append(f.Streams, stream)
			f.fits = append(f.fits, clockFit{nominalHz: stream.RateHz})
		}
	}
	f.next, f.heard = make([]int64, len(f.Streams)), make([]time.Time, len(sources))
	return f
}

// Start starts the session's clock and the sources.
func (f *Feed) Start(speed float64) {
	ctx, stop := context.WithCancel(context.Background())
	f.stop, f.Timer = stop, StartTimer(speed)
	var running sync.WaitGroup
	streams := 0
	for i, source := range f.sources {
		firstStream := streams
		streams += len(source.Streams())
		f.heard[i] = time.Now()
		running.Go(func() {
			err := source.Run(ctx, f.Timer, func(p Packet) {
				p.Stream += firstStream
				f.deliver(i, p)
			})
			f.mu.Lock()
			defer f.mu.Unlock()
			f.heard[i], f.err = time.Time{}, errors.Join(f.err, err)
			if err != nil {
				stop()
			}
		})
	}
	go func() {
		running.Wait()
		close(f.done)
	}()
}

func (f *Feed) deliver(source int, p Packet) {
	f.mu.Lock()
	defer f.mu.Unlock()
	p.Arrived = time.Now()
	f.heard[source] = p.Arrived
	// Samples that are sent again are passed on only once.
	p.Block = p.Block.Slice(emg.Span{Start: f.next[p.Stream], End: math.MaxInt64})
	if p.Block.Len() == 0 {
		return
	}
	f.next[p.Stream] = p.Block.Span().End
	p.Clock = f.fits[p.Stream].add(f.next[p.Stream]-1, p.Time)
	f.history = appendRecent(f.history, p, HistorySeconds)
	for s := range f.subscriptions {
		s.pending = appendRecent(s.pending, p, s.patience*max(1, f.Timer.speed))
		s.wake()
	}
}

func appendRecent(packets []Packet, p Packet, seconds float64) []Packet {
	for len(packets) > 0 && packets[0].Time < p.Time-seconds {
		packets[0] = Packet{}
		packets = packets[1:]
	}
	return append(packets, p)
}

// Latest returns a stream's newest samples, as far as there are that many, with NaN in the gaps.
func (f *Feed) Latest(stream int, samples int64) emg.Block {
	f.mu.Lock()
	span := emg.Span{Start: max(0, f.next[stream]-samples), End: f.next[stream]}
	var parts []emg.Block
	for _, p := range slices.Backward(f.history) {
		if p.Stream == stream {
			if parts = append(parts, p.Block); p.Block.First <= span.Start {
				break
			}
		}
	}
	f.mu.Unlock()
	block := emg.MissingBlock(span, len(f.Streams[stream].Channels))
	for _, part := range parts {
		block.Paste(part)
	}
	return block
}

// Done is closed once every source has finished, or one has failed.
func (f *Feed) Done() <-chan struct{} { return f.done }

// Err returns the failures of the sources so far.
func (f *Feed) Err() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.err
}

// Silent returns the positions of the running sources that have sent nothing for that long.
func (f *Feed) Silent(limit time.Duration) []int {
	f.mu.Lock()
	defer f.mu.Unlock()
	var silent []int
	for source, heard := range f.heard {
		if !heard.IsZero() && time.Since(heard) > limit {
			silent = append(silent, source)
		}
	}
	return silent
}

// Close stops the sources and releases them. What subscriptions still hold can be taken afterwards.
func (f *Feed) Close() error {
	if f.stop == nil {
		close(f.done)
	} else {
		f.stop()
	}
	<-f.done
	var err error
	for _, source := range f.sources {
		err = errors.Join(err, source.Close())
	}
	return err
}

// Subscription is one consumer's queue of packets.
type Subscription struct {
	feed     *Feed
	patience float64 // seconds of backlog to keep
	pending  []Packet
	ready    chan struct{}
}

// SubscribeAll returns a queue that never drops a packet, however far its consumer falls behind.
func (f *Feed) SubscribeAll() *Subscription { return f.subscribe(math.Inf(1)) }

// SubscribeRecent returns a queue that drops its oldest packets when its consumer falls HistorySeconds behind.
func (f *Feed) SubscribeRecent() *Subscription { return f.subscribe(HistorySeconds) }

func (f *Feed) subscribe(patience float64) *Subscription {
	f.mu.Lock()
	defer f.mu.Unlock()
	s := &Subscription{f, patience, slices.Clone(f.history), make(chan struct{}, 1)}
	f.subscriptions[s] = true
	s.wake()
	return s
}

func (s *Subscription) wake() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

// Ready signals that there may be packets to take.
func (s *Subscription) Ready() <-chan struct{} { return s.ready }

// Take empties the queue.
func (s *Subscription) Take() []Packet {
	s.feed.mu.Lock()
	defer s.feed.mu.Unlock()
	packets := s.pending
	s.pending = nil
	return packets
}

// Close ends the subscription.
func (s *Subscription) Close() {
	s.feed.mu.Lock()
	defer s.feed.mu.Unlock()
	delete(s.feed.subscriptions, s)
}
