package study

import (
	"slices"

	"sinew/storage"
)

// State says whether a study is still at work, and if not, how it ended.
type State string

// The states of a study.
const (
	StateRunning     State = Running
	StateInterrupted State = Interrupted // its program ended, or one of its subjects was erased
	StateCancelled   State = Cancelled
	StateFailed      State = Failed
	StateDone        State = Done
)

// The same states without a type, to compare with Status.State. Prefer Status.Is.
const (
	Running     = storage.StudyRunning
	Interrupted = storage.StudyInterrupted
	Cancelled   = "cancelled"
	Failed      = "failed"
	Done        = "done"
)

// Is reports whether the study is in one of the states.
func (s Status) Is(states ...State) bool { return slices.Contains(states, State(s.State)) }
