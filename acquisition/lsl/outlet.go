package lsl

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"sinew/emg"
	"sinew/internal/background"
)

// Outlet publishes a stream of text markers, or of numbers that come at no fixed rate.
type Outlet struct {
	info    info
	ctx     context.Context
	stop    context.CancelFunc
	running background.Group

	mu     sync.Mutex
	queues map[chan []byte]bool
}

// NewOutlet publishes a stream of markers to the programs of this computer, or to the local network too.
func NewOutlet(name string, network bool) (*Outlet, error) {
	return publish(info{Name: name, Type: "Markers", ChannelCount: 1, Format: "string"}, network)
}

// NewNumberOutlet is NewOutlet for a stream of numbers, of a content type such as Control.
func NewNumberOutlet(name, content string, channels []emg.Channel, network bool) (*Outlet, error) {
	i := info{Name: name, Type: content, ChannelCount: len(channels), Format: "double64"}
	for _, channel := range channels {
		i.Desc.Channels = append(i.Desc.Channels, channelInfo{Label: channel.Name, Unit: channel.Unit})
	}
	return publish(i, network)
}

func publish(i info, network bool) (*Outlet, error) {
	i.Hostname, _ = os.Hostname() // it only helps people to tell streams apart
	i.SourceID, i.Version, i.CreatedAt, i.UID, i.SessionID = i.Name+"@"+i.Hostname, 1.1, now(), strings.ToLower(rand.Text()), "default"
	o := &Outlet{queues: map[chan []byte]bool{}, info: i, running: background.NewGroup()}
	host := ThisComputer
	if network {
		host = ""
	}
	data, err := listenInRange(host, func(address string) (net.Listener, error) { return net.Listen("tcp4", address) })
	if err != nil {
		return nil, err
	}
	service, err := listenInRange(host, func(address string) (net.PacketConn, error) { return net.ListenPacket("udp4", address) })
	if err != nil {
		return nil, errors.Join(err, data.Close())
	}
	o.info.DataPort, o.info.ServicePort = data.Addr().(*net.TCPAddr).Port, service.LocalAddr().(*net.UDPAddr).Port
	o.ctx, o.stop = context.WithCancel(context.Background())
	o.serve(data, func() { o.accept(data) })
	o.serve(service, func() { o.answer(service) })
	o.listenForQueries(network)
	return o, nil
}

func listenInRange[T any](host string, listen func(address string) (T, error)) (T, error) {
	for port := firstPort; port < firstPort+portRange; port++ {
		if listener, err := listen(net.JoinHostPort(host, strconv.Itoa(port))); err == nil {
			return listener, nil
		}
	}
	return listen(net.JoinHostPort(host, "0"))
}

// serve runs work, and closes its socket when either it or the outlet ends.
func (o *Outlet) serve(socket io.Closer, work func()) {
	o.running.Run("the LSL outlet", func() {
		defer socket.Close()
		defer background.OnDone(o.ctx, "closing the LSL outlet", func() { socket.Close() })()
		work()
	})
}

// Close withdraws the stream, after giving its inlets a moment to get what has been pushed.
func (o *Outlet) Close() {
	const moment, tries = 2 * time.Millisecond, 50
	for i, waiting := 0, true; waiting && i < tries; i++ {
		waiting = o.backlogged()
		time.Sleep(moment)
	}
	o.stop()
	_ = o.running.Wait() // a panic has closed its socket, and has been logged
}

func (o *Outlet) backlogged() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	for queue := range o.queues {
		if len(queue) > 0 {
			return true
		}
	}
	return false
}

// Push sends a marker, stamped with a moment. An inlet that is far behind misses it.
func (o *Outlet) Push(text string, at time.Time) {
	o.push(sample{stamp: clock(at), texts: []string{text}})
}

// PushNumbers is Push for a stream of numbers. It cuts or pads them with zeros to one for each channel.
func (o *Outlet) PushNumbers(numbers []float64, at time.Time) {
	s := sample{stamp: clock(at), numbers: make([]float64, o.info.ChannelCount)}
	copy(s.numbers, numbers)
	o.push(s)
}

func (o *Outlet) push(s sample) {
	data := appendSample(nil, s)
	o.mu.Lock()
	defer o.mu.Unlock()
	for queue := range o.queues {
		select {
		case queue <- data:
		default:
		}
	}
}

// receive handles each datagram until the socket is closed.
func receive(conn net.PacketConn, handle func(datagram []byte, from net.UDPAddr)) {
	buffer := make([]byte, 1<<16)
	for {
		n, from, err := conn.ReadFrom(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err == nil {
			handle(buffer[:n], *from.(*net.UDPAddr))
		}
	}
}

func (o *Outlet) answer(conn net.PacketConn) {
	receive(conn, func(datagram []byte, from net.UDPAddr) { o.respond(conn, datagram, from) })
}

func (o *Outlet) respond(conn net.PacketConn, datagram []byte, to net.UDPAddr) {
	reply := o.info.reply(string(datagram), &to)
	if reply != nil {
		_, _ = conn.WriteTo(reply, &to) // whoever asked will ask again
	}
}

// reply answers a query or a clock probe, and corrects the port that the answer goes to. It may return nil.
func (i info) reply(datagram string, to *net.UDPAddr) []byte {
	arrived, lines := now(), strings.Split(datagram, "\n")
	var id string
	switch request := strings.TrimSpace(lines[0]); {
	case request == "LSL:timedata" && len(lines) > 1:
		var sent string
		if _, err := fmt.Sscan(lines[1], &id, &sent); err == nil {
			return fmt.Appendf(nil, " %s %s %.9f %.9f", id, sent, arrived, now())
		}
	case request == "LSL:shortinfo" && len(lines) > 2 && i.matches(lines[1]):
		if _, err := fmt.Sscan(lines[2], &to.Port, &id); err == nil {
			return append([]byte(id+"\r\n"), i.shortXML()...)
		}
	}
	return nil
}

func (o *Outlet) accept(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(waveEvery)
			continue
		}
		o.serve(conn, func() { o.converse(conn) })
	}
}

// converse ignores failed writes: the connection ends either way, and an inlet comes back by itself.
func (o *Outlet) converse(conn net.Conn) {
	_ = conn.SetDeadline(time.Now().Add(patience))
	from := bufio.NewReader(conn)
	line, _ := readLine(from)
	request, uid, _ := strings.Cut(line, " ")
	version, isFeed := strings.CutPrefix(request, "LSL:streamfeed/")
	switch number, _ := strconv.Atoi(version); {
	case request == "LSL:fullinfo":
		_, _ = conn.Write(o.info.xml())
	case request == "LSL:shortinfo":
		if query, err := readLine(from); err == nil && o.info.matches(query) {
			_, _ = conn.Write(o.info.shortXML())
		}
	case isFeed:
		switch _, err := readHeaders(from); {
		case err != nil:
		case uid != "" && uid != o.info.UID:
			_, _ = io.WriteString(conn, "LSL/110 404 Not found")
		case number < 110 || number >= 200:
			_, _ = io.WriteString(conn, "LSL/110 505 Version not supported")
		default:
			o.feed(conn)
		}
	}
}

func (o *Outlet) feed(conn net.Conn) {
	const backlog = 1000
	queue := make(chan []byte, backlog)
	o.mu.Lock()
	o.queues[queue] = true
	o.mu.Unlock()
	defer func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		delete(o.queues, queue)
	}()
	data := fmt.Appendf(nil, "LSL/110 200 OK\r\nUID: %s\r\nByte-Order: 1234\r\nSuppress-Subnormals: 0\r\nData-Protocol-Version: 110\r\n\r\n", o.info.UID)
	for _, offset := range patternOffsets {
		data = appendSample(data, pattern(o.info, offset))
	}
	_ = conn.SetReadDeadline(time.Time{})
	gone := make(chan struct{})
	o.running.Run("the LSL outlet", func() {
		defer close(gone)
		_, _ = io.Copy(io.Discard, conn)
	})
	for {
		_ = conn.SetWriteDeadline(time.Now().Add(patience))
		if _, err := conn.Write(data); err != nil {
			return
		}
		select {
		case data = <-queue:
		case <-gone:
			return
		}
	}
}
