package training

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"sinew/decoding"
	"sinew/decoding/nn"
	"sinew/emg"
	"sinew/internal/background"
)

// keptJobs is how many finished jobs stay on the list.
const keptJobs = 50

// Job is one training, from queued to finished.
type Job struct {
	cancel context.CancelFunc
	done   chan struct{}

	mu     sync.Mutex
	state  JobState
	status JobStatus // but for its State
	err    error
}

// JobStatus is how far a job has got.
type JobStatus struct {
	ID        int        `json:"id"`
	State     string     `json:"state"` // a JobState; see Is
	Stage     string     `json:"stage"`
	Progress  float64    `json:"progress"`
	Remaining *float64   `json:"remaining,omitempty"` // seconds, once there is enough done to tell
	Curve     []nn.Epoch `json:"curve,omitempty"`
	Error     string     `json:"error,omitempty"`
	Result    *Summary   `json:"result,omitempty"`
}

type work func(ctx context.Context, progress decoding.Progress) (Summary, error)

func (t *Trainer) enqueue(ctx context.Context, work work) *Job {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lastID++
	job := &Job{
		cancel: cancel, done: make(chan struct{}),
		state: JobRunning, status: JobStatus{ID: t.lastID, Stage: "Waiting for its turn"},
	}
	t.jobs = append(slices.DeleteFunc(t.jobs, func(j *Job) bool {
		status := j.Status()
		return status.ID <= t.lastID-keptJobs && !status.Is(JobRunning)
	}), job)
	background.Go("training", func() {
		defer cancel()
		select {
		case t.turn <- struct{}{}:
			defer func() { <-t.turn }()
			job.finish(job.attempt(ctx, work))
		case <-ctx.Done():
			job.finish(Summary{}, ctx.Err())
		}
	})
	return job
}

// attempt makes a panic in training the job's error.
func (j *Job) attempt(ctx context.Context, work work) (summary Summary, err error) {
	started := time.Now()
	err = background.Call("training", func() (err error) {
		summary, err = work(ctx, func(update decoding.Update) { j.advance(update, time.Since(started).Seconds()) })
		return err
	})
	return summary, err
}

func (j *Job) advance(update decoding.Update, elapsedSeconds float64) {
	j.mu.Lock()
	defer j.mu.Unlock()
	s := &j.status
	s.Stage, s.Progress = update.Stage, max(s.Progress, update.Done)
	if elapsedSeconds > 1 && s.Progress > 0.03 {
		s.Remaining = new(elapsedSeconds * (1 - s.Progress) / s.Progress)
	}
	if update.Epoch != nil {
		s.Curve = append(s.Curve, *update.Epoch)
	}
}

func (j *Job) finish(summary Summary, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.err, j.status.Remaining = err, nil
	switch {
	case err == nil:
		j.state, j.status.Progress, j.status.Result = JobDone, 1, &summary
	case errors.Is(err, context.Canceled):
		j.state = JobCancelled
	default:
		j.state, j.status.Error = JobFailed, err.Error()
	}
	close(j.done)
}

// Status returns how far the job has got.
func (j *Job) Status() JobStatus {
	j.mu.Lock()
	defer j.mu.Unlock()
	status := j.status
	status.State = string(j.state)
	return status
}

// Done is closed when the job has ended.
func (j *Job) Done() <-chan struct{} { return j.done }

// Wait returns the job's model once there is one.
func (j *Job) Wait() (Summary, error) {
	<-j.done
	if j.err != nil {
		return Summary{}, j.err
	}
	return *j.status.Result, nil
}

// Cancel ends the job, and waits until it has ended. A cancelled job stores nothing.
func (j *Job) Cancel() {
	j.cancel()
	<-j.done
}

// Jobs lists the running and the recent jobs, oldest first.
func (t *Trainer) Jobs() []*Job {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.jobs)
}

// Job finds a running or recent job.
func (t *Trainer) Job(id int) (*Job, error) {
	for _, job := range t.Jobs() {
		if job.Status().ID == id {
			return job, nil
		}
	}
	return nil, emg.NotFoundf("there is no training job %d", id)
}

// Close cancels every job.
func (t *Trainer) Close() {
	for _, job := range t.Jobs() {
		job.Cancel()
	}
}
