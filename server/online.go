package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/formats"
	"sinew/lab/online"
	"sinew/lab/run"
	"sinew/web"
)

func (s server) onlineRoutes(pages, api chi.Router) {
	pages.Get("/results/{id}", s.page(byID(func(r *http.Request, id int64) (templ.Component, error) {
		result, err := s.Online.Result(r.Context(), id)
		return web.Result(result), err
	})))

	api.Post("/cued-tests", answer(withJSON(s.startCuedTest)))
	api.Get("/actions/socket", withSocket(s.streamActions))
	api.Get("/results", answer(s.listResults))
	api.Get("/results/{id}", answer(byID(func(r *http.Request, id int64) (online.Result, error) { return s.Online.Result(r.Context(), id) })))
	api.Get("/results/{id}/{table}.csv", handle(s.resultCSV))
}

func (s server) startCuedTest(r *http.Request, request online.CuedRequest) (run.Status, error) {
	test, err := s.Online.StartCued(r.Context(), request)
	if err != nil {
		return run.Status{}, err
	}
	return test.Run.Status(), nil
}

func (s server) listResults(r *http.Request) ([]online.Result, error) {
	filter := online.Filter{Subject: r.URL.Query().Get("subject")}
	var err error
	filter.Model, err = numberInQuery(r, "model")
	if err != nil {
		return nil, err
	}
	filter.Session, err = numberInQuery(r, "session")
	if err != nil {
		return nil, err
	}
	return s.Online.Results(r.Context(), filter)
}

// numberInQuery returns 0 if the query does not name one.
func numberInQuery(r *http.Request, name string) (int64, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return 0, nil
	}
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil || id < 1 {
		return 0, emg.Invalidf("%.40q is not the number of a %s", text, name)
	}
	return id, nil
}

func (s server) resultCSV(w http.ResponseWriter, r *http.Request) error {
	id, err := pathID(r)
	if err != nil {
		return err
	}
	name := chi.URLParam(r, "table")
	table, err := s.Online.Table(r.Context(), id, name)
	if err != nil {
		return err
	}
	offerDownload(w, fmt.Sprintf("online-session-%d-%s.csv", id, name))
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	return formats.WriteCSV(w, table)
}

// streamActions sends the primitives and the composite actions of whichever protocol the listener last named.
func (s server) streamActions(ws *socket, r *http.Request) {
	tick := time.NewTicker(framePeriod)
	defer tick.Stop()
	var watch *online.ActionWatch
	for {
		select {
		case <-ws.done:
			return
		case raw := <-ws.received:
			var message struct{ Protocol string }
			err := json.Unmarshal(raw, &message)
			if watch = nil; err != nil {
				ws.send("error", `expected a JSON message such as {"protocol": "daily-actions"}`)
			} else if watch, err = s.Online.WatchActions(r.Context(), message.Protocol); err != nil {
				ws.send("error", err.Error())
			} else {
				ws.send("watching", message.Protocol)
			}
		case <-tick.C:
			if watch != nil {
				for _, event := range watch.News() {
					ws.send(string(event.Kind), event)
				}
			}
		}
	}
}
