package server

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"

	"sinew/acquisition"
	"sinew/acquisition/lsl"
	"sinew/acquisition/serial"
	"sinew/internal/background"
	"sinew/lab/rig"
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

type sourceRequest struct {
	Source string `json:"source"`
}

type probeRequest struct {
	sourceRequest
	Seconds float64 `json:"seconds"`
}

// probed comes with its exchange, so that the server need not keep it for a download that may never be asked for.
type probed struct {
	rig.Findings
	Exchange string `json:"exchange,omitempty"`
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
	api.Get("/source-forms", answer(func(*http.Request) ([]acquisition.Form, error) { return rig.Forms(), nil }))
	api.Post("/serial/lines", answer(withJSON(func(r *http.Request, request sourceRequest) (serial.Glimpse, error) {
		return s.Rack.GlimpseLines(r.Context(), request.Source)
	})))
	api.Post("/probe", answer(withJSON(s.probe)))
	api.Get("/setups", answer(func(r *http.Request) ([]rig.Setup, error) { return s.Rack.Setups(r.Context()) }))
	api.Post("/setups", answer(withJSON(func(r *http.Request, setup rig.Setup) (rig.Setup, error) {
		return s.Rack.SaveSetup(r.Context(), setup)
	})))
	api.Delete("/setups", act(func(r *http.Request) error {
		return s.Rack.DeleteSetup(r.Context(), r.URL.Query().Get("name"))
	}))
	api.Put("/lsl/outlet", answer(withJSON(func(_ *http.Request, outlet cueOutlet) (cueOutlet, error) {
		return outlet, s.Runner.PublishCues(outlet.Reach)
	})))
	api.Get("/push/{name}", withLargeSocket(maxPushBytes, s.receivePush))
}

func (s server) probe(r *http.Request, request probeRequest) (probed, error) {
	findings, err := s.Rack.Probe(r.Context(), request.Source, cmp.Or(request.Seconds, rig.ProbeSeconds))
	var exchange strings.Builder
	if err == nil && findings.Savable {
		err = findings.SaveExchange(&exchange)
	}
	return probed{findings, exchange.String()}, err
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
