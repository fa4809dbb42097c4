// Package push takes samples from any program that sends them. docs/push.md describes the messages.
package push

import (
	"context"
	"errors"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"sync"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

const maxStreams = 64

var validName = regexp.MustCompile(`^[\w.-]{1,40}$`)

// Hub is where senders and sources meet, by name. Its zero value is ready to use.
type Hub struct {
	mu     sync.Mutex
	topics map[string]*topic
}

// topic is one numbering of one program's streams. It outlasts a connection, so that a sender can come back and resend.
type topic struct {
	hello    hello
	replaced chan struct{}

	sender *Sender // nil between connections; guarded by the hub

	mu        sync.Mutex
	next      []int64 // by stream
	listeners map[*func(acquisition.Packet)]bool
}

// Sender is one connection of a program.
type Sender struct {
	hub   *Hub
	topic *topic
}

// Join takes a sender's first message. The sender takes over from any other of that name.
func (h *Hub) Join(name string, message []byte) (*Sender, error) {
	greeting, err := readHello(name, message)
	if err != nil {
		return nil, err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.topics == nil {
		h.topics = map[string]*topic{}
	}
	t := h.topics[name]
	if t == nil && len(h.topics) >= maxStreams {
		if h.forgetIdle(); len(h.topics) >= maxStreams {
			return nil, emg.Conflictf("%d programs are already sending", maxStreams)
		}
	}
	if t == nil || !greeting.continues(t.hello) {
		if t != nil {
			t.sender = nil
			close(t.replaced)
		}
		t = &topic{hello: greeting, replaced: make(chan struct{}), listeners: map[*func(acquisition.Packet)]bool{}}
		t.next = make([]int64, len(greeting.streams))
		h.topics[name] = t
	}
	t.sender = &Sender{h, t}
	return t.sender, nil
}

func (h *Hub) forgetIdle() {
	maps.DeleteFunc(h.topics, func(_ string, t *topic) bool {
		if t.sender == nil {
			close(t.replaced)
		}
		return t.sender == nil
	})
}

// Next returns the first sample of the sender's run that has not been received, of its first stream.
func (s *Sender) Next() int64 { return s.NextOfEach()[0] }

// NextOfEach is Next for every stream.
func (s *Sender) NextOfEach() []int64 {
	s.topic.mu.Lock()
	defer s.topic.mu.Unlock()
	return slices.Clone(s.topic.next)
}

// Send takes a message of samples.
func (s *Sender) Send(message []byte) error {
	t := s.topic
	p, err := readSamples(message, t.hello.streams)
	if err != nil {
		return err
	}
	s.hub.mu.Lock()
	current := t.sender == s
	s.hub.mu.Unlock()
	if !current {
		return emg.Conflictf("another connection has taken over this name")
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if p.Block.Len() > 0 {
		t.next[p.Stream] = max(t.next[p.Stream], p.Block.Span().End)
		for listener := range t.listeners {
			(*listener)(p)
		}
	}
	return nil
}

// Leave ends the connection.
func (s *Sender) Leave() {
	s.hub.mu.Lock()
	defer s.hub.mu.Unlock()
	if s.topic.sender == s {
		s.topic.sender = nil
	}
}

// Names lists the streams that a program is connected for.
func (h *Hub) Names() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(h.topics)), func(name string) bool { return h.topics[name].sender == nil })
}

func (h *Hub) connected(name string) *topic {
	h.mu.Lock()
	defer h.mu.Unlock()
	if t := h.topics[name]; t != nil && t.sender != nil {
		return t
	}
	return nil
}

// Open returns the source that a URL such as push:NAME names, once its program has connected.
func (h *Hub) Open(ctx context.Context, address *url.URL) (acquisition.Source, error) {
	name, options := acquisition.Target(address), acquisition.ReadOptions(address)
	wait := readWait(options)
	if err := errors.Join(options.Err(), checkName(name)); err != nil {
		return nil, err
	}
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) {
		ctx, cancel := context.WithTimeout(ctx, wait)
		defer cancel()
		for {
			if t := h.connected(name); t != nil {
				return t.link(), nil
			}
			select {
			case <-ctx.Done():
				return acquisition.Link{}, emg.NotFoundf("no program is sending to /api/v1/push/%s; start it first", name)
			case <-time.After(10 * time.Millisecond):
			}
		}
	})
}

func (t *topic) link() acquisition.Link {
	link := acquisition.Link{Streams: t.hello.streams, Patient: true, Read: t.read, Close: func() error { return nil }}
	if t.hello.Uncounted {
		link.Wrap = acquisition.Uncounted
	}
	return link
}

func (t *topic) read(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	listener := func(p acquisition.Packet) {
		p.Time = timer.Now()
		deliver(p)
	}
	t.mu.Lock()
	t.listeners[&listener] = true
	t.mu.Unlock()
	select {
	case <-ctx.Done():
	case <-t.replaced:
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	delete(t.listeners, &listener)
	return errors.New("its program has started afresh")
}
