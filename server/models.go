package server

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"sinew/lab/training"
)

func (s server) modelRoutes(r chi.Router) {
	r.Post("/jobs", answer(s.train))
	r.Get("/jobs", answer(func(*http.Request) ([]training.JobStatus, error) {
		statuses := []training.JobStatus{}
		for _, job := range s.Trainer.Jobs() {
			statuses = append(statuses, job.Status())
		}
		return statuses, nil
	}))
	r.Get("/jobs/{id}", s.withJob(func(*training.Job) {}))
	r.Delete("/jobs/{id}", s.withJob((*training.Job).Cancel))
	r.Get("/models", answer(func(r *http.Request) ([]training.Summary, error) { return s.Trainer.Models(r.Context()) }))
	r.Get("/models/{id}", answer(byID(func(r *http.Request, id int64) (training.Saved, error) { return s.Trainer.Model(r.Context(), id) })))
	r.Delete("/models/{id}", answer(byID(func(r *http.Request, id int64) (struct{}, error) {
		return struct{}{}, s.Trainer.Delete(r.Context(), id)
	})))
}

func (s server) train(r *http.Request) (training.JobStatus, error) {
	var request training.Request
	if err := decodeJSON(r.Body, &request); err != nil {
		return training.JobStatus{}, err
	}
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
