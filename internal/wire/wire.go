// Package wire is how a driver reaches its device: directly, with the exchange being recorded, or not at all,
// because a recorded exchange is being played back.
package wire

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"time"
)

// Lull is how long a read of a port waits before it gives nothing.
const Lull = 50 * time.Millisecond

const dialPatience = 3 * time.Second

// Wire opens a driver's connections.
type Wire interface {
	Dial(ctx context.Context, network, address string) (net.Conn, error)

	// Port opens a serial port by calling open.
	Port(name string, open func() (io.ReadWriteCloser, error)) (io.ReadWriteCloser, error)

	fetch(name string, get func() ([]byte, error)) ([]byte, error)
}

type key struct{}

// With returns a context in which drivers are opened on that wire.
func With(ctx context.Context, w Wire) context.Context { return context.WithValue(ctx, key{}, w) }

// From returns the wire for a driver that is being opened.
func From(ctx context.Context) Wire {
	if w, given := ctx.Value(key{}).(Wire); given {
		return w
	}
	return Direct{}
}

// Fetch is for a step whose bytes are not to be recorded. Its result is, as JSON.
func Fetch[T any](w Wire, name string, get func() (T, error)) (result T, err error) {
	text, err := w.fetch(name, func() ([]byte, error) {
		got, err := get()
		if err != nil {
			return nil, err
		}
		return json.Marshal(got)
	})
	if err != nil {
		return result, err
	}
	return result, json.Unmarshal(text, &result)
}

// Unrecorded returns the wire for a connection that must stay out of any recording.
func Unrecorded(w Wire) Wire {
	if recorder, recording := w.(*Recorder); recording {
		return recorder.inner
	}
	return w
}

// Direct is the wire of ordinary use.
type Direct struct{}

// Dial connects over the network.
func (Direct) Dial(ctx context.Context, network, address string) (net.Conn, error) {
	return (&net.Dialer{Timeout: dialPatience}).DialContext(ctx, network, address)
}

// Port opens the port.
func (Direct) Port(_ string, open func() (io.ReadWriteCloser, error)) (io.ReadWriteCloser, error) {
	return open()
}

func (Direct) fetch(_ string, get func() ([]byte, error)) ([]byte, error) { return get() }
