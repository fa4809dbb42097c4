package server

import (
	"bytes"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"

	"sinew/emg"
	"sinew/lab/rig"
	"sinew/lab/run"
)

func (s server) rigRoutes(_, api chi.Router) {
	api.Put("/preview", answer(s.preview))
	api.Delete("/preview", act(func(*http.Request) error {
		s.Rack.ClosePreview()
		return nil
	}))
	api.Get("/rigs/{slot}/socket", withSocket(s.streamWaveforms))
	api.Post("/rigs/{slot}/ask", act(s.ask))
	api.Post("/preview/zero", answer(onPreview(s, func(open *rig.Rig, _ struct{}) (map[string]any, error) {
		zeros, err := open.Zero()
		return map[string]any{"zeros": zeros}, err
	})))
	api.Post("/preview/tap-test", answer(onPreview(s, func(open *rig.Rig, request struct{ Stream int }) (rig.TapResult, error) {
		return open.TapTest(request.Stream)
	})))
	api.Post("/preview/sensor", answer(onPreview(s, func(open *rig.Rig, request sensorRequest) (rig.Readdressed, error) {
		return open.CalibrateSensor(request.Stream, request.Channel, request.Load)
	})))
	api.Post("/preview/room", answer(s.room))
	api.Post("/preview/expect", answer(onPreview(s, func(open *rig.Rig, request struct{ Contracting bool }) (struct{}, error) {
		open.Expect(request.Contracting)
		return struct{}{}, nil
	})))
}

type sensorRequest struct {
	Stream, Channel int
	Load            float64
}

var errNoPreview = emg.NotFoundf("no sources are open in Set-up")

// onPreview adapts a handler that needs the open preview and the request's JSON.
func onPreview[Request, Result any](s server, handler func(*rig.Rig, Request) (Result, error)) func(*http.Request) (Result, error) {
	return withJSON(func(_ *http.Request, request Request) (none Result, _ error) {
		if open := s.Rack.Get(rig.ForPreview); open != nil {
			return handler(open, request)
		}
		return none, errNoPreview
	})
}

func (s server) rigOf(r *http.Request) *rig.Rig { return s.Rack.Get(rig.Slot(chi.URLParam(r, "slot"))) }

func (s server) preview(r *http.Request) (rig.Description, error) {
	setup, err := s.readSetup(r)
	if err != nil {
		return rig.Description{}, err
	}
	opened, err := s.Rack.Preview(r.Context(), setup.Rig())
	if err != nil {
		return rig.Description{}, err
	}
	return opened.Describe(), nil
}

func (s server) room(r *http.Request) (run.Room, error) {
	setup, err := s.readSetup(r)
	open := s.Rack.Get(rig.ForPreview)
	if err != nil {
		return run.Room{}, err
	} else if open == nil {
		return run.Room{}, errNoPreview
	}
	return s.Runner.Room(setup, open.Streams)
}

func (s server) ask(r *http.Request) error {
	var request struct {
		Movement string `json:"movement"`
	}
	if err := decodeJSON(r.Body, &request); err != nil {
		return err
	}
	open := s.rigOf(r)
	if open == nil {
		return emg.NotFoundf("no sources are open for %.40q", chi.URLParam(r, "slot"))
	}
	movement, err := s.Library.Movement(r.Context(), request.Movement)
	if err != nil {
		return err
	}
	return open.Ask(movement)
}

// streamWaveforms sends whatever rig is in the slot, drawn as the viewer last asked.
func (s server) streamWaveforms(ws *socket, r *http.Request) {
	const healthPeriod = 250 * time.Millisecond
	tick := time.NewTicker(framePeriod)
	defer tick.Stop()
	view := rig.View{Mode: "raw", Seconds: 5, Columns: 1000}
	var watched *rig.Rig
	var scope *rig.Scope
	var healthSent time.Time
	watch := func(open *rig.Rig) {
		if scope != nil {
			scope.Close()
		}
		if watched, scope = open, nil; open != nil {
			scope = open.Watch(view)
			ws.send("view", view)
		}
	}
	defer watch(nil)
	for {
		select {
		case <-ws.done:
			return
		case message := <-ws.received:
			asked := view
			err := decodeJSON(bytes.NewReader(message), &asked)
			if err == nil {
				err = asked.Check()
			}
			if err != nil {
				ws.send("error", err.Error())
				continue
			}
			view = asked
			watch(watched)
		case <-tick.C:
		}
		if open := s.rigOf(r); open != watched {
			if open == nil {
				ws.send("closed", nil)
			} else {
				ws.send("rig", open.Describe())
			}
			watch(open)
		}
		if scope == nil {
			continue
		}
		for _, trace := range scope.Traces() {
			ws.write(websocket.BinaryMessage, encodeTrace(trace))
		}
		if time.Since(healthSent) >= healthPeriod {
			healthSent = time.Now()
			ws.send("health", watched.Health())
			ws.send("levels", watched.Levels())
			ws.send("notices", watched.Notices())
			if at := view.Spectrum; at != nil {
				ws.send("spectrum", watched.Spectrum(at[0], at[1]))
			}
		}
	}
}
