package acquisition

import (
	"math"
	"slices"
)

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
