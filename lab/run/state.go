package run

import "slices"

// State says where a run is between its start and its end.
type State string

// The states of a run.
const (
	StateRunning  State = "running"
	StatePaused   State = "paused"
	StateSaving   State = "saving"   // no more commands are taken
	StateFinished State = "finished" // saved, or given up
)

// Is reports whether the run is in one of the states.
func (s Status) Is(states ...State) bool { return slices.Contains(states, State(s.State)) }
