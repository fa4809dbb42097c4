package review

import (
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/storage"
)

// isUnshown reports whether no screen drew a cue that lasted long enough to be drawn.
func isUnshown(cue emg.Cue) bool {
	const shortestSeconds = 0.05
	return cue.Shown == nil && cue.End-cue.Start >= shortestSeconds
}

// unshownFlags returns, by trial number, a flag for the first of its cues that was never shown.
func unshownFlags(session storage.Session, cues []emg.Cue) map[int][]emg.Flag {
	flags := map[int][]emg.Flag{}
	if session.Simulated && !slices.ContainsFunc(cues, func(cue emg.Cue) bool { return cue.Shown != nil }) {
		return flags // a simulated subject needs no screen
	}
	for _, cue := range cues {
		if isUnshown(cue) && flags[cue.Trial] == nil {
			flags[cue.Trial] = []emg.Flag{{Name: "cue never shown", Reason: fmt.Sprintf("no cue screen drew its %s cue, due at %.1f s", cue.Phase, cue.Start)}}
		}
	}
	return flags
}

func unlikeFlag(decibels float64) emg.Flag {
	return emg.Flag{Name: "unlike the others", Reason: fmt.Sprintf("its muscles' powers are %.0f dB from those of the usual repetition", decibels)}
}
