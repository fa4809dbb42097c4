package server

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"net/http"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"sinew/lab/training"
	"sinew/web"
)

func (s server) modelRoutes(pages, api chi.Router) {
	pages.Get("/models", s.page(func(r *http.Request) (templ.Component, error) {
		sessions, sessionsErr := s.Review.Sessions(r.Context())
		models, err := s.Trainer.Models(r.Context())
		return web.Models(sessions, models), errors.Join(err, sessionsErr)
	}))
	pages.Get("/models/{id}", s.page(byID(func(r *http.Request, id int64) (templ.Component, error) {
		saved, err := s.Trainer.Model(r.Context(), id)
		return web.Model(saved), err
	})))

	api.Post("/jobs", answer(withJSON(s.train)))
	api.Post("/estimates", answer(withJSON(func(r *http.Request, request training.Request) (training.Estimate, error) {
		return s.Trainer.Estimate(r.Context(), request)
	})))
	api.Get("/jobs", answer(func(*http.Request) ([]training.JobStatus, error) {
		statuses := []training.JobStatus{}
		for _, job := range s.Trainer.Jobs() {
			statuses = append(statuses, job.Status())
		}
		return statuses, nil
	}))
	api.Get("/jobs/{id}", s.withJob(func(*training.Job) {}))
	api.Delete("/jobs/{id}", s.withJob((*training.Job).Cancel))
	api.Get("/models", answer(func(r *http.Request) ([]training.Summary, error) { return s.Trainer.Models(r.Context()) }))
	api.Get("/models/{id}", answer(byID(func(r *http.Request, id int64) (training.Saved, error) { return s.Trainer.Model(r.Context(), id) })))
	api.Get("/models/{id}/onnx", handle(s.exportONNX))
	api.Delete("/models/{id}", actByID(func(r *http.Request, id int64) error { return s.Trainer.Delete(r.Context(), id) }))
}

func (s server) train(r *http.Request, request training.Request) (training.JobStatus, error) {
	job, err := s.Trainer.Start(r.Context(), request)
	if err != nil {
		return training.JobStatus{}, err
	}
	return job.Status(), nil
}

// withJob answers with a job's status, after doing something to it.
func (s server) withJob(do func(*training.Job)) http.HandlerFunc {
	return answer(byID(func(_ *http.Request, id int64) (training.JobStatus, error) {
		job, err := s.Trainer.Job(int(id))
		if err != nil {
			return training.JobStatus{}, err
		}
		do(job)
		return job.Status(), nil
	}))
}

// exportONNX sends a zip of the network and the description of its preprocessing.
func (s server) exportONNX(w http.ResponseWriter, r *http.Request) error {
	id, err := pathID(r)
	if err != nil {
		return err
	}
	network, description, err := s.Trainer.ONNX(r.Context(), id)
	if err != nil {
		return err
	}
	var body bytes.Buffer
	archive, name := zip.NewWriter(&body), fmt.Sprint("model-", id)
	for _, part := range []struct {
		extension string
		content   []byte
	}{{".onnx", network}, {".json", description}} {
		file, err := archive.Create(name + part.extension)
		if err == nil {
			_, err = file.Write(part.content)
		}
		if err != nil {
			return err
		}
	}
	if err := archive.Close(); err != nil {
		return err
	}
	offerDownload(w, name+".zip")
	writeBytes(w, "application/zip", body.Bytes())
	return nil
}
