package tasks

import "slices"

// State says where a task is between its start and its end.
type State string

// The states of a task.
const (
	StateStarting State = "starting" // the countdown, at the start and after any break
	StateRunning  State = "running"
	StatePaused   State = "paused"
	StateWaiting  State = "waiting" // for the signal or the recording to come back
	StateSaving   State = "saving"
	StateFinished State = "finished"
)

// Is reports whether the task is in one of the states.
func (s Status) Is(states ...State) bool { return slices.Contains(states, State(s.State)) }
