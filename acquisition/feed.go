package acquisition

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"sinew/emg"
	"sinew/internal/background"
)

// HistorySeconds is how far back a new subscription starts.
const HistorySeconds = 20

// Streams so fast that their history would pass mostHistoryValues keep less of it, but enough for the signal check.
const mostHistoryValues, leastHistorySeconds = 1 << 25, 3

// maxMarkers bounds the markers that wait to be taken, which without a recording they never are.
const maxMarkers = 10_000

// Feed runs sources together and hands every packet, with its clock fit, to each subscription.
// A subscriber can never hold a source up.
type Feed struct {
	Streams []emg.Stream
	Timer   Timer

	sources []Source
	origins []int   // by stream: the position of its source
	kept    float64 // seconds of history
	stop    context.CancelFunc
	done    chan struct{}

	mu            sync.Mutex
	fits          []clockFit
	clocks        []emg.Clock
	next          []int64     // by stream: the first sample not yet delivered
	heard         []time.Time // by stream; in the future while it is starting, and zero once its source has finished
	lost          []error     // by source
	markers       []Marker
	history       []Packet
	subscriptions map[*Subscription]bool
	err           error
}

// NewFeed takes charge of open sources. Nothing flows until Start.
func NewFeed(sources []Source) *Feed {
	f := &Feed{sources: sources, done: make(chan struct{}), subscriptions: map[*Subscription]bool{}}
	valuesPerSecond := 0.0
	for i, source := range sources {
		for _, stream := range source.Streams() {
			valuesPerSecond += stream.RateHz * float64(len(stream.Channels))
			f.Streams, f.origins = append(f.Streams, stream), append(f.origins, i)
			f.fits, f.clocks = append(f.fits, clockFit{nominalHz: stream.RateHz}), append(f.clocks, emg.Clock{RateHz: stream.RateHz})
		}
	}
	f.kept = min(HistorySeconds, max(leastHistorySeconds, mostHistoryValues/valuesPerSecond))
	f.next, f.heard, f.lost = make([]int64, len(f.Streams)), make([]time.Time, len(f.Streams)), make([]error, len(sources))
	return f
}

// Start starts the session's clock and the sources.
func (f *Feed) Start(speed float64) {
	ctx, stop := context.WithCancel(context.Background())
	f.stop, f.Timer = stop, StartTimer(speed)
	running := background.NewGroup()
	for i := range f.heard {
		f.heard[i] = time.Now().Add(FirstDataWithin)
	}
	streams := 0
	for i, source := range f.sources {
		first, count := streams, len(source.Streams())
		streams += count
		running.Run(sourceName(i), func() { f.run(ctx, i, first, count) })
	}
	background.Go("the feed", func() {
		defer close(f.done)
		_ = running.Wait() // each source's failure is in f.err
	})
}

func sourceName(position int) string { return fmt.Sprint("source ", position+1) }

// run runs a source, which has count streams from the first. Its failure or panic stops the other sources.
func (f *Feed) run(ctx context.Context, source, first, count int) {
	err := background.Call(sourceName(source), func() error {
		return f.sources[source].Run(ctx, f.Timer, func(p Packet) {
			p.Stream += first
			f.deliver(source, p)
		})
	})
	f.mu.Lock()
	defer f.mu.Unlock()
	clear(f.heard[first : first+count])
	if err != nil {
		f.err = errors.Join(f.err, err)
		f.stop()
	}
}

func (f *Feed) deliver(source int, p Packet) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.lost[source] = p.Lost; p.Marker != "" && len(f.markers) < maxMarkers {
		f.markers = append(f.markers, Marker{p.Time, p.Marker})
	}
	if p.Marker != "" || p.Lost != nil || p.Stream >= len(f.Streams) || f.origins[p.Stream] != source {
		return
	}
	p.Arrived = time.Now()
	f.heard[p.Stream] = p.Arrived
	// Samples that are sent again are passed on only once.
	p.Block = p.Block.Slice(emg.Span{Start: f.next[p.Stream], End: math.MaxInt64})
	if p.Block.Len() == 0 {
		return
	}
	f.next[p.Stream] = p.Block.Span().End
	p.Clock = f.fits[p.Stream].add(f.next[p.Stream]-1, p.Time)
	p.Residual, f.clocks[p.Stream] = f.fits[p.Stream].residual(p.Clock), p.Clock
	f.history = appendRecent(f.history, p, f.kept)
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

// newest returns the span of a stream's newest samples, as far as there are that many, and the blocks that reach into it.
func (f *Feed) newest(stream int, samples int64) (span emg.Span, parts []emg.Block) {
	f.mu.Lock()
	defer f.mu.Unlock()
	span = emg.Span{Start: max(0, f.next[stream]-samples), End: f.next[stream]}
	for _, p := range slices.Backward(f.history) {
		if p.Stream == stream {
			if parts = append(parts, p.Block.Slice(span)); p.Block.First <= span.Start {
				break
			}
		}
	}
	return span, parts
}

// Latest returns a stream's newest samples, as far as there are that many, with NaN in the gaps.
func (f *Feed) Latest(stream int, samples int64) emg.Block {
	span, parts := f.newest(stream, samples)
	block := emg.MissingBlock(span, len(f.Streams[stream].Channels))
	for _, part := range parts {
		block.Paste(part)
	}
	return block
}

// EachLatest is Latest for some channels, one at a time, so that a wide stream is never copied whole.
// The block is used again for the next channel.
func (f *Feed) EachLatest(stream int, samples int64, channels []int, visit func(channel int, series emg.Block)) {
	span, parts := f.newest(stream, samples)
	series := emg.MissingBlock(span, 1)
	for _, channel := range channels {
		for _, part := range parts {
			into := series.Slice(part.Span()).Values
			for i := range into {
				into[i] = part.Values[i*part.Channels+channel]
			}
		}
		visit(channel, series)
	}
}

// Done is closed once every source has finished, or one has failed.
func (f *Feed) Done() <-chan struct{} { return f.done }

// Err returns the failures of the sources so far.
func (f *Feed) Err() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.err
}

// Dropout is a source that has lost its device, or has a stream that is silent.
type Dropout struct {
	Source int
	Since  float64 // the session time up to which all its samples have come
	Cause  error   // nil for mere silence
}

// Dropouts returns the running sources that are out of reach, or have had a stream send nothing for that long.
func (f *Feed) Dropouts(limit time.Duration) []Dropout {
	f.mu.Lock()
	defer f.mu.Unlock()
	var dropouts []Dropout
	for source, cause := range f.lost {
		dropout, silent := Dropout{source, f.Timer.Now(), cause}, false
		for i, heard := range f.heard {
			if f.origins[i] == source && !heard.IsZero() {
				silent = silent || time.Since(heard).Seconds() > max(limit.Seconds(), 2/f.Streams[i].RateHz)
				dropout.Since = min(dropout.Since, f.clocks[i].Time(f.next[i]))
			}
		}
		if silent || cause != nil {
			dropouts = append(dropouts, dropout)
		}
	}
	return dropouts
}

// Starting returns the sources that have a stream yet to be heard from, for as long as FirstDataWithin allows.
// Until then their silence is no dropout.
func (f *Feed) Starting() []int {
	f.mu.Lock()
	defer f.mu.Unlock()
	var sources []int
	for stream, heard := range f.heard {
		if time.Until(heard) > 0 {
			sources = append(sources, f.origins[stream])
		}
	}
	return slices.Compact(sources)
}

// SourceOf returns the position of a stream's source.
func (f *Feed) SourceOf(stream int) int { return f.origins[stream] }

// Clock returns a stream's fit so far.
func (f *Feed) Clock(stream int) emg.Clock {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.clocks[stream]
}

// Marker is something that a source says happened, at a session time.
type Marker struct {
	Time float64
	Text string
}

// TakeMarkers returns the markers since the last call.
func (f *Feed) TakeMarkers() []Marker {
	f.mu.Lock()
	defer f.mu.Unlock()
	markers := f.markers
	f.markers = nil
	return markers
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
	for i, source := range f.sources {
		err = errors.Join(err, background.Call("closing "+sourceName(i), source.Close))
	}
	return err
}
