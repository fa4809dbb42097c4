package server

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/lab/review"
	"sinew/lab/rig"
	"sinew/storage"
	"sinew/web"
)

func (s server) sessionRoutes(pages, api chi.Router) {
	pages.Get("/", s.page(func(r *http.Request) (templ.Component, error) {
		sessions, err := s.Review.Sessions(r.Context())
		return web.Home(sessions), err
	}))
	pages.Get("/sessions", s.page(func(r *http.Request) (templ.Component, error) {
		sessions, err := s.Review.Sessions(r.Context())
		subjects, subjectsErr := s.Subjects.List(r.Context())
		return web.Sessions(sessions, subjects), errors.Join(err, subjectsErr)
	}))
	pages.Get("/sessions/{id}", s.page(byID(func(r *http.Request, id int64) (templ.Component, error) {
		detail, err := s.detail(r, id)
		return web.Review(detail), err
	})))
	pages.Get("/sessions/{id}/integrity", s.page(byID(func(r *http.Request, id int64) (templ.Component, error) {
		report, err := s.Review.Integrity(r.Context(), id)
		return web.Integrity(report), err
	})))

	api.Get("/sessions", answer(func(r *http.Request) ([]storage.Session, error) { return s.Review.Sessions(r.Context()) }))
	api.Get("/sessions/{id}", answer(byID(s.detail)))
	api.Get("/sessions/{id}/trials", answer(byID(func(r *http.Request, id int64) ([]review.Trial, error) {
		return s.Review.Trials(r.Context(), id, r.URL.Query().Get("all") == "true")
	})))
	api.Get("/sessions/{id}/cues", answer(byID(func(r *http.Request, id int64) ([]emg.Cue, error) {
		return s.Review.Cues(r.Context(), id)
	})))
	api.Get("/sessions/{id}/integrity", answer(byID(func(r *http.Request, id int64) (review.Integrity, error) {
		return s.Review.Integrity(r.Context(), id)
	})))
	api.Put("/sessions/{id}/latency", answer(byID(s.setLatency)))
	api.Get("/sessions/{id}/protocol", handle(s.sessionProtocol))
	api.Get("/sessions/{id}/peaks", handle(s.sessionPeaks))
	api.Get("/sessions/{id}/spectrogram", handle(s.sessionSpectrogram))
}

func (s server) setLatency(r *http.Request, id int64) (struct{}, error) {
	var request struct {
		Stream  *int     `json:"stream"`
		Latency *float64 `json:"latency"`
	}
	if err := decodeJSON(r.Body, &request); err != nil {
		return struct{}{}, err
	} else if request.Stream == nil || request.Latency == nil {
		return struct{}{}, emg.Invalidf("give the stream's position and its latency in seconds")
	}
	return struct{}{}, s.Review.SetLatencyBy(r.Context(), asker(r).Name, id, *request.Stream, *request.Latency)
}

func (s server) sessionProtocol(w http.ResponseWriter, r *http.Request) error {
	id, err := pathID(r)
	if err != nil {
		return err
	}
	p, err := s.Review.Protocol(r.Context(), id)
	if err == nil {
		offerDownload(w, fmt.Sprintf("%s-session-%d.yaml", p.Name, id))
		writeBytes(w, "application/yaml", []byte(p.Source))
	}
	return err
}

func readView(r *http.Request) (id int64, view review.View, err error) {
	id, err = pathID(r)
	number := func(name string) float64 {
		value, parseErr := strconv.ParseFloat(r.URL.Query().Get(name), 64)
		if err == nil && parseErr != nil {
			err = emg.Invalidf("%s must be given as a number", name)
		}
		return value
	}
	view = review.View{
		Stream: int(number("stream")), Shown: review.Interval{Start: number("start"), End: number("end")},
		Bins: int(number("bins")), Mode: cmp.Or(r.URL.Query().Get("mode"), "raw"),
	}
	return id, view, err
}

func (s server) sessionSpectrogram(w http.ResponseWriter, r *http.Request) error {
	id, view, err := readView(r)
	if err != nil {
		return err
	}
	image, err := s.Review.Spectrogram(r.Context(), id, view)
	if err == nil {
		writeBytes(w, "application/octet-stream", image)
	}
	return err
}

func (s server) sessionPeaks(w http.ResponseWriter, r *http.Request) error {
	id, view, err := readView(r)
	if err != nil {
		return err
	}
	peaks, clock, err := s.Review.Peaks(r.Context(), id, view)
	if err == nil {
		writeBytes(w, "application/octet-stream", encodeTrace(rig.Trace{Stream: view.Stream, Clock: clock, Peaks: peaks}))
	}
	return err
}
