package server

import (
	"encoding/json"
	"net/http"
	"strconv"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/protocols"
	"sinew/web"
)

// setupRequest asks for a recording, or for a preview of one.
type setupRequest struct {
	rig.Spec
	Setup    string  `json:"setup"` // a saved one
	Subject  string  `json:"subject"`
	Protocol string  `json:"protocol"`
	Duration float64 `json:"duration"`
	Continue int64   `json:"continue"` // an interrupted session
}

func (s server) readSetup(r *http.Request) (run.Setup, error) {
	var request setupRequest
	err := decodeJSON(r.Body, &request)
	if err == nil {
		request.Spec, err = s.Rack.WithSetup(r.Context(), request.Setup, request.Spec)
	}
	setup := run.Setup{Spec: request.Spec, Subject: request.Subject, Seconds: request.Duration}
	if err == nil && request.Protocol != "" {
		setup.Protocol, err = s.Library.Get(r.Context(), request.Protocol)
	}
	if err != nil || request.Continue == 0 {
		return setup, err
	}
	left, err := s.Runner.Continuation(r.Context(), request.Continue)
	if err != nil {
		return setup, err
	}
	return left.Complete(setup)
}

// setupPage prepares a new session, or with ?continue= the rest of an interrupted one.
func (s server) setupPage(r *http.Request) (templ.Component, error) {
	if s.Runner.Active() != nil {
		return web.Console(), nil
	}
	sessions, err := s.Review.Sessions(r.Context())
	if err != nil {
		return nil, err
	}
	if text := r.URL.Query().Get("continue"); text != "" {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return nil, emg.NotFoundf("%.40q is not a session's number", text)
		}
		left, err := s.Runner.Continuation(r.Context(), id)
		if err != nil {
			return nil, err
		}
		return web.Continue(sessions, left, s.Runner.CueReach()), nil
	}
	all, err := s.Library.List(r.Context())
	return web.Setup(sessions, all, s.Runner.CueReach()), err
}

func (s server) runRoutes(pages, api chi.Router) {
	pages.Get("/setup", s.page(s.setupPage))
	pages.Get("/console", s.fixedPage(web.Console()))
	pages.Get("/cue", s.fixedPage(web.Cue()))

	api.Post("/run", answer(s.startRun))
	api.Get("/run", s.withRun(func(*http.Request, *run.Run) error { return nil }))
	api.Get("/run/socket", withSocket(s.followRuns))
	api.Post("/run/{action}", s.withRun(func(r *http.Request, current *run.Run) error {
		var command run.Command
		if err := decodeJSON(r.Body, &command); err != nil {
			return err
		}
		return current.Do(chi.URLParam(r, "action"), command)
	}))
}

func (s server) startRun(r *http.Request) (run.Status, error) {
	setup, err := s.readSetup(r)
	if err != nil {
		return run.Status{}, err
	}
	started, err := s.Runner.Start(r.Context(), setup)
	if err != nil {
		return run.Status{}, err
	}
	return started.Status(), nil
}

// withRun answers with the latest run's status, after doing something to it.
func (s server) withRun(do func(*http.Request, *run.Run) error) http.HandlerFunc {
	return answer(func(r *http.Request) (run.Status, error) {
		latest := s.Runner.Latest()
		if latest == nil {
			return run.Status{}, emg.NotFoundf("no session has been started")
		}
		err := do(r, latest)
		return latest.Status(), err
	})
}

// followRuns keeps a console or a cue screen up to date, through one run after another.
func (s server) followRuns(ws *socket, r *http.Request) {
	const statusPeriod = 250 * time.Millisecond
	var current *run.Run
	var revision int
	var sent time.Time
	leave := func() {}
	defer func() { leave() }()
	if s.Runner.Latest() == nil {
		ws.send("idle", nil)
	}
	for {
		if latest := s.Runner.Latest(); latest != current {
			leave()
			if current, revision = latest, -1; r.URL.Query().Get("screen") == "cue" {
				leave = current.AddScreen()
			}
			ws.send("run", struct {
				Session  int64               `json:"session"`
				Protocol *protocols.Protocol `json:"protocol"`
			}{current.Session, current.Protocol()})
		}
		var revised <-chan struct{}
		next := time.Now().Add(framePeriod)
		if active := current != nil && current == s.Runner.Active(); current != nil {
			revised = current.Revised()
			if latest := current.Revision(); latest != revision || (active && time.Since(sent) >= statusPeriod) {
				revision, sent = latest, time.Now()
				ws.send("status", current.Status())
			}
			if p := current.Protocol(); active && p != nil && len(p.Tracking) > 0 {
				ws.send("pose", current.Rig.Pose())
			} else if active {
				next = sent.Add(statusPeriod) // waking costs more than all else that this does
			}
		}
		select {
		case <-ws.done:
			return
		case <-revised:
		case <-time.After(time.Until(next)):
		case message := <-ws.received:
			answerScreen(ws, current, message)
		}
	}
}

// answerScreen takes a probe of the session's clock, or a report that a cue was shown.
func answerScreen(ws *socket, current *run.Run, raw json.RawMessage) {
	var message struct {
		Type    string  `json:"type"`
		Session int64   `json:"session"`
		Cue     int     `json:"cue"`
		Time    float64 `json:"time"`
	}
	switch err := json.Unmarshal(raw, &message); {
	case err != nil || (message.Type != "ping" && message.Type != "shown"):
		ws.send("error", "expected a JSON message of type ping or shown")
	case current == nil || message.Session != current.Session:
	case message.Type == "ping":
		ws.send("pong", map[string]any{"session": current.Session, "sent": message.Time, "now": current.Rig.Timer.Now()})
	default:
		current.Shown(message.Cue, message.Time)
	}
}
