package wire

import (
	"context"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Recorder is a wire that keeps all that passes over another.
type Recorder struct {
	inner Wire
	began time.Time
	links atomic.Int32

	mu       sync.Mutex
	exchange Exchange
	bytes    int
}

// NewRecorder starts recording.
func NewRecorder(inner Wire) *Recorder { return &Recorder{inner: inner, began: time.Now()} }

// Exchange returns what has passed so far.
func (r *Recorder) Exchange() Exchange {
	r.mu.Lock()
	defer r.mu.Unlock()
	x := r.exchange
	x.events = slices.Clone(x.events)
	return x
}

func (r *Recorder) note(e event, data []byte, err error) {
	const eventBytes = 64 // so that a trickle of single bytes meets the limit too
	r.mu.Lock()
	defer r.mu.Unlock()
	r.bytes += eventBytes + len(data)
	if r.bytes > MaxBytes {
		r.exchange.Cut = true
		return
	}
	e.Time = math.Round(1e6*time.Since(r.began).Seconds()) / 1e6
	e.setData(data)
	if err != nil {
		e.Error = err.Error()
	}
	r.exchange.events = append(r.exchange.events, e)
}

func (r *Recorder) open(name string, to io.ReadWriteCloser, err error) *tap {
	t := &tap{recorder: r, link: int(r.links.Add(1)), inner: to}
	r.note(event{Link: t.link, Action: opened, Name: name}, nil, err)
	return t
}

// Dial connects, and records the connection.
func (r *Recorder) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := r.inner.Dial(ctx, network, address)
	t := r.open(nameOf(network, address), conn, err)
	if err != nil {
		return nil, err
	}
	return tappedConn{conn, t}, nil
}

func nameOf(network, address string) string { return address + " (" + network + ")" }

// Port opens the port, and records it.
func (r *Recorder) Port(name string, open func() (io.ReadWriteCloser, error)) (io.ReadWriteCloser, error) {
	port, err := r.inner.Port(name, open)
	t := r.open(name, port, err)
	if err != nil {
		return nil, err
	}
	return t, nil
}

func (r *Recorder) fetch(name string, get func() ([]byte, error)) ([]byte, error) {
	result, err := r.inner.fetch(name, get)
	t := r.open(name, nil, err)
	if err == nil {
		r.note(event{Link: t.link, Action: received}, result, nil)
	}
	return result, err
}

// tap records one connection.
type tap struct {
	recorder *Recorder
	link     int
	inner    io.ReadWriteCloser
	closed   atomic.Bool
}

func (t *tap) Read(p []byte) (int, error) {
	n, err := t.inner.Read(p)
	if n > 0 {
		t.recorder.note(event{Link: t.link, Action: received}, p[:n], nil)
	}
	if err != nil && !t.closed.Load() && !errors.Is(err, os.ErrDeadlineExceeded) {
		t.recorder.note(event{Link: t.link, Action: lost}, nil, err)
	}
	return n, err
}

// Write notes the bytes first, so that they always stand before their answer.
func (t *tap) Write(p []byte) (int, error) {
	t.recorder.note(event{Link: t.link, Action: sent}, p, nil)
	return t.inner.Write(p)
}

func (t *tap) Close() error {
	t.closed.Store(true)
	return t.inner.Close()
}

type tappedConn struct {
	net.Conn
	tap *tap
}

func (c tappedConn) Read(p []byte) (int, error)  { return c.tap.Read(p) }
func (c tappedConn) Write(p []byte) (int, error) { return c.tap.Write(p) }
func (c tappedConn) Close() error                { return c.tap.Close() }
