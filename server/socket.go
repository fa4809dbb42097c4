package server

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/websocket"

	"sinew/internal/background"
	"sinew/lab/rig"
	"sinew/server/site"
)

const framePeriod = time.Second / 30

// socket is a WebSocket that one goroutine writes to. After a failed write, done is closed and writes do nothing.
type socket struct {
	conn     *websocket.Conn
	received <-chan json.RawMessage
	done     <-chan struct{}
	fail     context.CancelFunc
}

// withSocket upgrades a request and keeps the socket open while serve runs.
func withSocket(serve func(*socket, *http.Request)) http.HandlerFunc {
	return withLargeSocket(maxMessageBytes, serve)
}

func withLargeSocket(messageBytes int64, serve func(*socket, *http.Request)) http.HandlerFunc {
	upgrader := websocket.Upgrader{
		CheckOrigin: site.IsOwnOrigin,
		Error: func(w http.ResponseWriter, _ *http.Request, status int, reason error) {
			writeJSON(w, status, failure{Error: reason.Error()})
		},
	}
	return func(w http.ResponseWriter, r *http.Request) {
		conn, err := upgrader.Upgrade(w, r, nil)
		if err != nil {
			return
		}
		defer conn.Close()
		conn.SetReadLimit(messageBytes)
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		heard := func(string) error { return nil }
		if strings.HasPrefix(r.UserAgent(), "Mozilla/") {
			// A browser answers pings by itself. A script does only while it reads, which one that pushes may never do.
			heard = func(string) error { return conn.SetReadDeadline(time.Now().Add(pongPatience)) }
			conn.SetPongHandler(heard)
			background.Go("pinging a socket", func() { ping(ctx, conn) })
		}
		received := make(chan json.RawMessage)
		background.Go("reading a socket", func() {
			defer cancel()
			for heard("") == nil {
				_, message, err := conn.ReadMessage()
				if err != nil {
					return
				}
				select {
				case received <- message:
				case <-ctx.Done():
					return
				}
			}
		})
		serve(&socket{conn, received, ctx.Done(), cancel}, r)
	}
}

func ping(ctx context.Context, conn *websocket.Conn) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pingPeriod):
			_ = conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(writePatience)) // a missing pong tells
		}
	}
}

// next waits for a message, or for the socket to close.
func (s *socket) next() (message []byte, open bool) {
	select {
	case message = <-s.received:
		return message, true
	case <-s.done:
		return nil, false
	}
}

func (s *socket) write(kind int, data []byte) {
	if s.conn.SetWriteDeadline(time.Now().Add(writePatience)) != nil || s.conn.WriteMessage(kind, data) != nil {
		s.fail()
	}
}

// send writes a message as {"type": kind, "data": data}.
func (s *socket) send(kind string, data any) {
	message, err := json.Marshal(map[string]any{"type": kind, "data": data})
	if err != nil {
		s.send("error", err.Error())
		return
	}
	s.write(websocket.TextMessage, message)
}

// encodeTrace lays out a binary frame, as docs/api.md describes it.
func encodeTrace(t rig.Trace) []byte {
	order := binary.LittleEndian
	frame := make([]byte, 0, 40+4*len(t.Peaks.Values))
	frame = order.AppendUint16(frame, uint16(t.Stream))
	frame = order.AppendUint16(frame, uint16(t.Peaks.Channels))
	frame = order.AppendUint32(frame, uint32(t.Peaks.Bins()))
	for _, v := range []float64{float64(t.Peaks.FirstBin), float64(t.Peaks.BinSize), t.Clock.Offset, t.Clock.RateHz} {
		frame = order.AppendUint64(frame, math.Float64bits(v))
	}
	for _, v := range t.Peaks.Values {
		frame = order.AppendUint32(frame, math.Float32bits(v))
	}
	return frame
}
