package recalibration

import "slices"

// State says what a recalibration is doing, or how it ended.
type State string

// The states of a recalibration.
const (
	StateIdle      State = "idle" // there has been none yet
	StateRecording State = "recording"
	StateAdapting  State = "adapting"
	StateDone      State = "done"
	StateFailed    State = "failed"
	StateCancelled State = "cancelled"
)

// Is reports whether the recalibration is in one of the states.
func (s Status) Is(states ...State) bool { return slices.Contains(states, State(s.State)) }
