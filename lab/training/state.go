package training

import "slices"

// JobState says whether a job is still at work, and if not, how it ended.
type JobState string

// The states of a job.
const (
	JobRunning   JobState = "running" // or waiting for its turn
	JobDone      JobState = "done"
	JobFailed    JobState = "failed"
	JobCancelled JobState = "cancelled"
)

// Is reports whether the job is in one of the states.
func (s JobStatus) Is(states ...JobState) bool { return slices.Contains(states, JobState(s.State)) }
