package lsl

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/internal/wire"
)

// Open connects to the stream that a URL such as lsl:NAME names. A stream of markers gives a source without streams.
func Open(ctx context.Context, address *url.URL) (acquisition.Source, error) {
	name, options := acquisition.Target(address), acquisition.ReadOptions(address)
	host, id, kind := readSettings(options)
	if err := options.Err(); err != nil {
		return nil, err
	} else if name == "" {
		return nil, emg.Invalidf("it needs a stream's name, as in lsl:MyAmplifier")
	}
	line := wire.From(ctx)
	var previous *info
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) {
		found, err := wire.Fetch(line, "its outlet", func() ([]info, error) { return find(ctx, host, name, id) })
		if err != nil {
			return acquisition.Link{}, err
		}
		chosen, err := choose(found, previous)
		if err != nil {
			return acquisition.Link{}, err
		}
		in := &inlet{wire: line, info: chosen}
		if err := in.connect(ctx); err != nil {
			return acquisition.Link{}, errors.Join(err, in.close())
		}
		previous = &chosen
		return in.link(kind), nil
	})
}

type inlet struct {
	wire    wire.Wire
	info    info
	conns   []net.Conn
	service clockService
	samples *sampleReader
	offset  atomic.Value // float64: the outlet's clock less ours
}

// link is Uncounted because stamps can be missing, and then only the arrivals show a loss.
func (in *inlet) link(kind emg.Kind) acquisition.Link {
	link := acquisition.Link{Wrap: acquisition.Uncounted, Read: in.read, Close: in.close}
	if !in.info.isMarkers() {
		link.Streams = []emg.Stream{in.info.stream(kind)}
	}
	return link
}

func (in *inlet) dial(ctx context.Context, line wire.Wire, network string, port int) (net.Conn, error) {
	conn, err := line.Dial(ctx, network, net.JoinHostPort(in.info.V4Address, strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("the stream was found but cannot be reached, so a firewall may be in the way: %w", err)
	}
	in.conns = append(in.conns, conn)
	return conn, conn.SetReadDeadline(time.Now().Add(patience))
}

func (in *inlet) close() (err error) {
	for _, conn := range in.conns {
		err = errors.Join(err, conn.Close())
	}
	return err
}

func (in *inlet) connect(ctx context.Context) (err error) {
	if in.info.Version < 1.095 {
		return emg.Invalidf("the stream speaks LSL's protocol %.2f; Sinew needs 1.10, so update its liblsl", in.info.Version)
	}
	full, err := wire.Fetch(in.wire, "its description", func() (info, error) { return in.describe(ctx) })
	if err != nil {
		return err
	}
	in.info.Desc = full.Desc
	if in.service.conn, err = in.dial(ctx, in.wire, "udp4", in.info.ServicePort); err != nil {
		return err
	}
	offset, err := in.service.measureOffset()
	if err != nil {
		return err
	}
	in.offset.Store(offset)
	feed := in.wire
	if in.info.Format == "string" {
		feed = wire.Unrecorded(feed) // a marker's text may speak of the subject
	}
	conn, err := in.dial(ctx, feed, "tcp4", in.info.DataPort)
	if err != nil {
		return err
	} else if in.samples, err = subscribe(conn, in.info); err != nil {
		return err
	}
	return conn.SetReadDeadline(time.Time{})
}

// describe fetches the channels' metadata, which discovery leaves out.
// A description may also speak of the subject, so a recorded exchange gets only what is parsed from it.
func (in *inlet) describe(ctx context.Context) (info, error) {
	conn, err := in.dial(ctx, wire.Direct{}, "tcp4", in.info.DataPort)
	if err != nil {
		return info{}, err
	} else if _, err := io.WriteString(conn, "LSL:fullinfo\r\n"); err != nil {
		return info{}, err
	}
	text, err := io.ReadAll(io.LimitReader(conn, maxInfoBytes))
	if err != nil {
		return info{}, err
	}
	return parseInfo(text)
}

func subscribe(conn io.ReadWriter, i info) (*sampleReader, error) {
	const bufferSeconds, leastBuffer = 360, 36_000
	if _, err := fmt.Fprintf(conn, "LSL:streamfeed/110 %s\r\nNative-Byte-Order: 1234\r\nEndian-Performance: 0\r\nHas-IEEE754-Floats: 1\r\n"+
		"Supports-Subnormals: 1\r\nValue-Size: %d\r\nData-Protocol-Version: 110\r\nMax-Buffer-Length: %d\r\nMax-Chunk-Length: 0\r\n\r\n",
		i.UID, valueSizes[i.Format], max(leastBuffer, int(bufferSeconds*i.RateHz))); err != nil {
		return nil, err
	}
	r := &sampleReader{from: bufio.NewReaderSize(conn, 1<<16), info: i, order: binary.LittleEndian}
	if status, err := readLine(r.from); !strings.HasPrefix(status, "LSL/") || !strings.Contains(status, " 200") {
		return nil, errors.Join(fmt.Errorf("the outlet answered %.60q", status), err)
	}
	headers, err := readHeaders(r.from)
	if err != nil {
		return nil, err
	}
	if headers["data-protocol-version"] != "110" {
		return nil, errors.New("the outlet fell back to LSL's protocol 1.00; Sinew needs 1.10, so update its liblsl")
	} else if headers["byte-order"] == "4321" {
		r.order = binary.BigEndian
	}
	return r, r.checkPatterns()
}

func (in *inlet) keepProbing(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(2 * time.Second):
		}
		if offset, err := in.service.measureOffset(); err == nil {
			in.offset.Store(offset)
		}
	}
}

// sessionTime places a stamp. One that is later than the arrival, or is not of the outlet's clock, such as a
// calendar time, gives way to the arrival.
func (in *inlet) sessionTime(stamp float64, timer acquisition.Timer) float64 {
	const oldest = 60
	arrived, stamped := timer.Now(), stamp-in.offset.Load().(float64)-clock(timer.Moment(0))
	if stamp == 0 || !(stamped < arrived && stamped > arrived-oldest) {
		return arrived
	}
	return stamped
}

func (in *inlet) read(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	probing := background.NewGroup()
	probing.Run("probing the LSL clock", func() {
		defer in.close() // which ends the reading, because stamps would drift unnoticed without probes
		in.keepProbing(ctx)
	})
	err := in.readSamples(timer, deliver)
	stop()
	return errors.Join(probing.Wait(), fmt.Errorf("the LSL stream was lost: %w", err))
}

// readSamples returns why the feed ended.
func (in *inlet) readSamples(timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	sessionTime := func(stamp float64) float64 { return in.sessionTime(stamp, timer) }
	if !in.info.isMarkers() {
		return newPacker(in.info.RateHz, sessionTime, deliver).read(in.samples)
	}
	for {
		s, err := in.samples.next()
		if err != nil {
			return err
		}
		text := acquisition.Label(in.info.Name) + ": " + s.words()
		deliver(acquisition.Packet{Marker: text, Time: sessionTime(s.stamp)})
	}
}

func (s sample) words() string {
	const most = 2000
	words := s.texts
	for _, number := range s.numbers {
		words = append(words, strconv.FormatFloat(number, 'g', -1, 64))
	}
	text := strings.Join(words, ", ")
	return strings.ToValidUTF8(text[:min(most, len(text))], "?")
}
