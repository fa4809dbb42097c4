package wire

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"sync"
	"time"

	"sinew/internal/background"
)

// Player is a wire on which a recorded exchange takes the device's place. It opens no socket and no port.
//
// Bytes come when they came, but never before the driver has written as often as it had by then. What it writes is not
// compared, so a mended driver may word its commands differently.
type Player struct {
	began time.Time

	mu    sync.Mutex
	links [][]event // those not yet opened
}

// NewPlayer starts the exchange's clock.
func NewPlayer(x Exchange) *Player {
	p := &Player{began: time.Now()}
	places := map[int]int{}
	for _, e := range x.events {
		if _, known := places[e.Link]; !known {
			places[e.Link] = len(p.links)
			p.links = append(p.links, nil)
		}
		p.links[places[e.Link]] = append(p.links[places[e.Link]], e)
	}
	return p
}

// open returns the rest of the next connection of that name, or the error that it began with.
func (p *Player) open(name string) ([]event, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	next := slices.IndexFunc(p.links, func(link []event) bool { return link[0].Name == name })
	if next < 0 {
		return nil, fmt.Errorf("the saved exchange holds no more of %s", name)
	}
	link := p.links[next]
	p.links = slices.Delete(p.links, next, next+1)
	if link[0].Error != "" {
		return nil, errors.New(link[0].Error)
	}
	return link[1:], nil
}

// due returns when an event is to happen.
func (p *Player) due(e event) <-chan time.Time {
	return time.After(time.Until(p.began.Add(time.Duration(e.Time * float64(time.Second)))))
}

// Dial plays the next connection to that address.
func (p *Player) Dial(_ context.Context, network, address string) (net.Conn, error) {
	return p.connect(nameOf(network, address))
}

// Port plays the next opening of that port.
func (p *Player) Port(name string, _ func() (io.ReadWriteCloser, error)) (io.ReadWriteCloser, error) {
	conn, err := p.connect(name)
	return playedPort{conn}, err
}

func (p *Player) fetch(name string, _ func() ([]byte, error)) ([]byte, error) {
	events, err := p.open(name)
	if err != nil || len(events) == 0 {
		return nil, err
	}
	return events[0].data(), nil
}

func (p *Player) connect(name string) (net.Conn, error) {
	events, err := p.open(name)
	if err != nil {
		return nil, err
	}
	driver, device := net.Pipe()
	ctx, hangUp := context.WithCancel(context.Background())
	conn := playedConn{Conn: driver, writes: make(chan struct{}, len(events)), hangUp: hangUp}
	background.Go("playing an exchange", func() {
		defer device.Close()
		p.play(ctx, events, conn.writes, device)
	})
	return conn, nil
}

// play returns when the connection was lost, or the driver hangs up.
func (p *Player) play(ctx context.Context, events []event, writes <-chan struct{}, to io.Writer) {
	for _, e := range events {
		if e.Action == sent {
			select {
			case <-writes:
				continue
			case <-ctx.Done():
				return
			}
		}
		select {
		case <-p.due(e):
		case <-ctx.Done():
			return
		}
		if e.Action == lost {
			return
		} else if _, err := to.Write(e.data()); err != nil {
			return
		}
	}
	<-ctx.Done()
}

type playedConn struct {
	net.Conn
	writes chan struct{}
	hangUp func()
}

func (c playedConn) Write(p []byte) (int, error) {
	select {
	case c.writes <- struct{}{}:
	default: // more than the exchange has answers for
	}
	return len(p), nil
}

func (c playedConn) Close() error {
	c.hangUp()
	return c.Conn.Close()
}

type playedPort struct{ net.Conn }

func (p playedPort) Read(into []byte) (int, error) {
	_ = p.SetReadDeadline(time.Now().Add(Lull)) // it fails only once closed, which the read tells
	n, err := p.Conn.Read(into)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return n, nil
	}
	return n, err
}
