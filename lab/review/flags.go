package review

import (
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/storage"
)

// Flag is a reason to doubt a trial.
type Flag struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// isUnshown reports whether no screen drew a cue that lasted long enough to be drawn.
func isUnshown(cue emg.Cue) bool {
	const shortestSeconds = 0.05
	return cue.Shown == nil && cue.End-cue.Start >= shortestSeconds
}

// unshownFlags returns, by trial number, a flag for the first of its cues that was never shown.
func unshownFlags(session storage.Session, cues []emg.Cue) map[int][]Flag {
	flags := map[int][]Flag{}
	if session.Simulated && !slices.ContainsFunc(cues, func(cue emg.Cue) bool { return cue.Shown != nil }) {
		return flags // a simulated subject needs no screen
	}
	for _, cue := range cues {
		if isUnshown(cue) && flags[cue.Trial] == nil {
			flags[cue.Trial] = []Flag{{"cue never shown", fmt.Sprintf("No cue screen drew its %s cue, due at %.1f s.", cue.Phase, cue.Start)}}
		}
	}
	return flags
}
