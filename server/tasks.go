package server

import (
	"net/http"
	"reflect"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/lab/live"
	"sinew/lab/tasks"
	"sinew/web"
)

func (s server) taskRoutes(pages, api chi.Router) {
	pages.Get("/task", s.fixedPage(web.Task()))

	api.Post("/tasks", answer(withJSON(s.startTask)))
	api.Get("/tasks", s.withTask(func(*http.Request, *tasks.Task) error { return nil }))
	api.Get("/tasks/options", answer(s.taskOptions))
	api.Get("/tasks/socket", withSocket(s.followTasks))
	api.Post("/tasks/{action}", s.withTask(func(r *http.Request, task *tasks.Task) error { return task.Do(chi.URLParam(r, "action")) }))
}

func (s server) startTask(r *http.Request, request tasks.Request) (tasks.Status, error) {
	task, err := s.Tasks.Start(r.Context(), request)
	if err != nil {
		return tasks.Status{}, err
	}
	return task.Status(), nil
}

func (s server) taskOptions(r *http.Request) (_ tasks.Options, err error) {
	choice := live.Choice{External: r.URL.Query().Get("external")}
	if model := r.URL.Query().Get("model"); choice.External == "" {
		if choice.Model, err = strconv.ParseInt(model, 10, 64); err != nil {
			return tasks.Options{}, emg.Invalidf("model must be a model's number, not %.40q", model)
		}
	}
	return s.Tasks.Options(r.Context(), choice)
}

// withTask answers with the latest task's status, after doing something to it.
func (s server) withTask(do func(*http.Request, *tasks.Task) error) http.HandlerFunc {
	return answer(func(r *http.Request) (tasks.Status, error) {
		latest := s.Tasks.Latest()
		if latest == nil {
			return tasks.Status{}, emg.NotFoundf("no task has been started")
		}
		err := do(r, latest)
		return latest.Status(), err
	})
}

// followTasks keeps a screen up to date, through one task after another.
func (s server) followTasks(ws *socket, _ *http.Request) {
	tick := time.NewTicker(framePeriod / 2) // the subject steers by what is sent, so it must not wait long
	defer tick.Stop()
	var current *tasks.Task
	var sent tasks.Status
	if s.Tasks.Latest() == nil {
		ws.send("idle", nil)
	}
	for {
		if latest := s.Tasks.Latest(); latest != current {
			current, sent = latest, tasks.Status{}
			ws.send("task", current.Describe())
		}
		if current != nil && !sent.Is(tasks.StateFinished) {
			if status := current.Status(); !reflect.DeepEqual(status, sent) {
				sent = status
				ws.send("status", status)
			}
		}
		select {
		case <-ws.done:
			return
		case <-ws.received:
		case <-tick.C:
		}
	}
}
