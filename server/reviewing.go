package server

import (
	"fmt"
	"net/http"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/internal/processing"
	"sinew/lab/edit"
	"sinew/lab/report"
	"sinew/lab/review"
	"sinew/web"
)

func (s server) reviewRoutes(pages, api chi.Router) {
	pages.Get("/sessions/{id}/report", s.page(byID(s.reportPage)))
	pages.Get("/compare", s.page(s.comparisonPage))

	api.Post("/sessions/{id}/edits", answer(byID(s.edit)))
	api.Get("/sessions/{id}/cycles", answer(byID(func(r *http.Request, id int64) (*report.Cycles, error) {
		return s.Reporter.Cycles(r.Context(), id)
	})))
	api.Get("/sessions/{id}/measures", answer(byID(func(r *http.Request, id int64) (*report.Measures, error) {
		return s.Reporter.Measures(r.Context(), id)
	})))
	api.Get("/sessions/{id}/measures.csv", handle(s.measuresCSV))
	api.Get("/sessions/{id}/synergies", answer(byID(s.synergies)))
	api.Get("/table.csv", handle(s.tidyCSV))

	api.Get("/sessions/{id}/advice", answer(byID(func(r *http.Request, id int64) (report.Advice, error) {
		return s.Reporter.Advice(r.Context(), id)
	})))
	api.Get("/presets", answer(func(r *http.Request) ([]processing.Processing, error) {
		return s.Reporter.Presets(r.Context())
	}))
	api.Post("/presets", answer(withJSON(func(r *http.Request, p processing.Processing) (processing.Processing, error) {
		return s.Reporter.SavePreset(r.Context(), p)
	})))
	api.Delete("/presets", act(func(r *http.Request) error {
		return s.Reporter.DeletePreset(r.Context(), r.URL.Query().Get("name"))
	}))
}

// edited is a session after an edit, and that edit's revision.
type edited struct {
	review.Detail
	Made int `json:"made"`
}

func (s server) edit(r *http.Request, id int64) (result edited, err error) {
	var request edit.Request
	if err := decodeJSON(r.Body, &request); err != nil {
		return result, err
	}
	if result.Made, err = s.Attributed.Edit(r.Context(), asker(r), id, request); err != nil {
		return result, err
	}
	result.Detail, err = s.detail(r, id)
	return result, err
}

func (s server) measuresCSV(w http.ResponseWriter, r *http.Request) error {
	id, err := pathID(r)
	if err != nil {
		return err
	}
	detail, err := s.Review.Detail(r.Context(), id)
	if err != nil {
		return err
	}
	measures, err := s.Reporter.Measures(r.Context(), id)
	if err != nil {
		return err
	}
	s.Accounts.NoteExport(r.Context(), asker(r), []int64{id}, "measures")
	offerDownload(w, fmt.Sprintf("measures-session-%d.csv", id))
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	return measures.WriteCSV(w, detail.Session)
}

func (s server) reportPage(r *http.Request, id int64) (templ.Component, error) {
	written, err := s.Reporter.Report(r.Context(), id)
	return web.FullReport(written), err
}

// detail is a session as Review shows it, which includes how its subject's MVCs stand.
func (s server) detail(r *http.Request, id int64) (review.Detail, error) {
	detail, err := s.Review.Detail(r.Context(), id)
	if err != nil {
		return detail, err
	}
	detail.MVC, err = s.Reporter.MVCState(r.Context(), detail.Session)
	if err != nil {
		return detail, err
	}
	outdated, err := s.Reporter.Outdated(r.Context(), detail.Session)
	detail.Warnings = append(detail.Warnings, outdated...)
	return detail, err
}
