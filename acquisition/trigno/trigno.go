// Package trigno reads Delsys Trigno sensors through the Trigno Control Utility's TCP ports.
package trigno

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/url"
	"strconv"
	"sync"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/internal/wire"
)

const patience = 3 * time.Second

// Open connects to the utility that a URL such as trigno://HOST names.
func Open(ctx context.Context, address *url.URL) (acquisition.Source, error) {
	options := acquisition.ReadOptions(address)
	ports := readLayout(options)
	ports.utility = address.Host
	if err := options.Err(); err != nil {
		return nil, err
	} else if address.Hostname() == "" {
		return nil, emg.Invalidf("it needs the computer that runs the Trigno Control Utility, as in trigno://localhost")
	}
	line := wire.From(ctx)
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) {
		l := &link{wire: line, host: address.Hostname()}
		err := l.dial(ctx, cmp.Or(address.Port(), "50040"), ports)
		if err != nil {
			return acquisition.Link{}, errors.Join(err, l.hangUp())
		}
		return acquisition.Link{
			Streams: l.streams, Notes: l.notes, Wrap: acquisition.Uncounted, Read: l.read, Close: l.close,
		}, nil
	})
}

type link struct {
	wire    wire.Wire
	host    string
	conns   []net.Conn // the first takes commands
	ports   []*dataPort
	streams []emg.Stream
	notes   []string
}

func (l *link) connect(ctx context.Context, port string) (net.Conn, error) {
	conn, err := l.wire.Dial(ctx, "tcp", net.JoinHostPort(l.host, port))
	if err != nil {
		return nil, fmt.Errorf("%w; check that the Trigno Control Utility is running, and that no firewall is in the way", err)
	}
	l.conns = append(l.conns, conn)
	return conn, nil
}

func (l *link) dial(ctx context.Context, commandPort string, sensors layout) error {
	conn, err := l.connect(ctx, commandPort)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 10*patience)
	defer cancel()
	defer background.OnDone(ctx, "hanging up on Trigno", func() { conn.Close() })()
	if err := newDialogue(conn).describe(&sensors); err != nil {
		return err
	}
	// Frames are told apart only by counting bytes, so the ports must be open before the start.
	for _, p := range sensors.ports() {
		if len(p.columns) > 0 && p.number != 0 {
			if p.conn, err = l.connect(ctx, strconv.Itoa(p.number)); err != nil {
				return err
			}
			l.ports, l.streams = append(l.ports, p), append(l.streams, p.stream)
			l.notes = append(l.notes, p.doubts.notes()...)
		}
	}
	if len(l.ports) == 0 {
		return errors.New("no sensor is paired and switched on")
	}
	return nil
}

func (l *link) read(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	group, ctx := background.WithContext(ctx)
	defer background.OnDone(ctx, "stopping Trigno", func() { _ = l.close() })()
	group.Go("starting Trigno", newDialogue(l.conns[0]).start)
	var one sync.Mutex
	for stream, p := range l.ports {
		group.Go("reading "+p.stream.Name, func() error {
			return p.read(p.conn, func(block emg.Block) {
				one.Lock()
				defer one.Unlock()
				deliver(acquisition.Packet{Stream: stream, Block: block, Time: timer.Now()})
			})
		})
	}
	return group.Wait()
}

func (p *dataPort) read(from io.Reader, deliver func(emg.Block)) error {
	frameBytes := 4 * p.width
	buffer, held, index := make([]byte, 1024*frameBytes), 0, int64(0)
	for {
		n, err := io.ReadAtLeast(from, buffer[held:], frameBytes-held)
		if err != nil {
			return fmt.Errorf("the connection to port %d was lost: %w", p.number, err)
		}
		block, rest := emg.Block{First: index, Channels: len(p.columns)}, buffer[:held+n]
		for ; len(rest) >= frameBytes; rest = rest[frameBytes:] {
			for _, column := range p.columns {
				block.Values = append(block.Values, p.scale*float64(math.Float32frombits(binary.LittleEndian.Uint32(rest[4*column:]))))
			}
		}
		held, index = copy(buffer, rest), block.Span().End
		deliver(p.withAngles(block))
	}
}

func (l *link) close() error {
	_ = l.conns[0].SetWriteDeadline(time.Now().Add(patience))
	_, err := io.WriteString(l.conns[0], "STOP\r\n\r\nQUIT\r\n\r\n")
	return errors.Join(err, l.hangUp())
}

func (l *link) hangUp() (err error) {
	for _, conn := range l.conns {
		err = errors.Join(err, conn.Close())
	}
	return err
}
