package server

import (
	"cmp"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"

	"sinew/acquisition/lsl"
	"sinew/acquisition/serial"
	"sinew/internal/background"
	"sinew/lab/run"
	"sinew/web"
)

const maxPushBytes = 1 << 20

// devices is what can be listed without sending anything.
type devices struct {
	Ports  []string `json:"ports"`
	Pushed []string `json:"pushed"`
}

type cueOutlet struct {
	Reach run.Reach `json:"reach"`
}

func (s server) deviceRoutes(pages, api chi.Router) {
	pages.Get("/gforce", s.fixedPage(web.GForce()))
	pages.Get("/myo", s.fixedPage(web.Myo()))

	api.Get("/devices", answer(func(*http.Request) (devices, error) {
		ports, err := serial.Ports()
		return devices{append([]string{}, ports...), append([]string{}, s.Rack.Pushed.Names()...)}, err
	}))
	api.Post("/lsl/search", answer(withJSON(func(r *http.Request, request struct {
		Host string `json:"host"`
	}) ([]lsl.Found, error) {
		return lsl.Discover(r.Context(), cmp.Or(request.Host, lsl.ThisComputer))
	})))
	api.Put("/lsl/outlet", answer(withJSON(func(_ *http.Request, outlet cueOutlet) (cueOutlet, error) {
		return outlet, s.Runner.PublishCues(outlet.Reach)
	})))
	api.Get("/push/{name}", withLargeSocket(maxPushBytes, s.receivePush))
}

// receivePush ends the connection at the first message that it refuses, so that no sender loses samples unawares.
func (s server) receivePush(ws *socket, r *http.Request) {
	refuse := func(err error) {
		ws.send("error", err.Error())
		ws.write(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.ClosePolicyViolation, ""))
		// Closing on unread messages would reset the connection, and the reason would be lost with it.
		defer background.After(time.Second, "closing a socket", ws.fail).Stop()
		for _, open := ws.next(); open; _, open = ws.next() {
		}
	}
	hello, open := ws.next()
	if !open {
		return
	}
	sender, err := s.Rack.Pushed.Join(chi.URLParam(r, "name"), hello)
	if err != nil {
		refuse(err)
		return
	}
	defer sender.Leave()
	next := sender.NextOfEach()
	ws.send("ready", struct {
		Next int64   `json:"next"`
		More []int64 `json:"more,omitempty"`
	}{next[0], next[1:]})
	for message, open := ws.next(); open; message, open = ws.next() {
		if err := sender.Send(message); err != nil {
			refuse(err)
			return
		}
	}
}
