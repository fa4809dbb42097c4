package server

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/formats/bids"
	"sinew/lab/export"
	"sinew/web"
)

func (s server) exportPage(r *http.Request) (templ.Component, error) {
	chosen, chosenErr := export.ParseSessions(r.URL.Query().Get("sessions"))
	sessions, err := s.Review.Sessions(r.Context())
	return web.Export(sessions, chosen), errors.Join(chosenErr, err)
}

func (s server) exportRoutes(pages, api chi.Router) {
	pages.Get("/export", s.page(s.exportPage))

	api.Get("/export/plan", answer(func(r *http.Request) (any, error) {
		plan, err := s.planExport(r, nil)
		if err != nil {
			return nil, err
		}
		return map[string]any{"name": plan.Name(), "files": plan.Files(), "warnings": plan.Warnings()}, nil
	}))
	api.Get("/export", handle(func(w http.ResponseWriter, r *http.Request) error {
		advance, finish := s.board.follow(r)
		begun := false
		plan, err := s.planExport(r, advance)
		if err == nil {
			err = plan.Send(func() io.Writer {
				begun = true
				s.Accounts.NoteExport(r.Context(), asker(r), plan.Sessions(), r.URL.Query().Get("format"))
				offerDownload(w, plan.Name())
				w.Header().Set("Content-Type", "application/octet-stream")
				return w
			})
		}
		if finish(err); err != nil && begun {
			panic(http.ErrAbortHandler) // so that half a file is not taken for a whole one
		}
		return err
	}))
}

func (s server) planExport(r *http.Request, advance func(float64)) (*export.Plan, error) {
	query := r.URL.Query()
	sessions, err := export.ParseSessions(query.Get("sessions"))
	hertz := func(name string) float64 {
		value, parseErr := strconv.ParseFloat(query.Get(name), 64)
		if query.Get(name) != "" && (parseErr != nil || !(value > 0 && value <= emg.MaxRateHz)) {
			err = emg.Invalidf("%s must be a frequency above 0 Hz, not %.40q", name, query.Get(name))
		}
		return value
	}
	request := export.Request{
		Sessions: sessions, Subject: query.Get("subject"), Format: query.Get("format"), Progress: advance,
		Filter: export.Filter{HighPassHz: hertz("highpass"), LowPassHz: hertz("lowpass"), NotchHz: hertz("notch")},
		BIDS:   bids.Details{MainsHz: hertz("mains"), Reference: query.Get("reference"), Placement: query.Get("placement")},
	}
	if err != nil {
		return nil, err
	}
	return s.Exporter.Plan(r.Context(), request)
}
