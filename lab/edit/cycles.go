package edit

import (
	"sinew/internal/cycles"
	"sinew/internal/side"
)

// CycleRequest has the fields of a Request that only these actions take:
//
//	cycles           source, scaling; either may be empty
//	add-event        side, kind, to
//	move-event       event, to
//	delete-event     event
//	leave-out-cycle  side, from (a time in the cycle), any text
//	keep-cycle       side, from
//	on-off           channel, bursts, and trial unless it is for the cycle; null bursts bring back those found
type CycleRequest struct {
	Source  cycles.Source  `json:"source"`
	Scaling cycles.Scaling `json:"scaling"`
	Event   string         `json:"event"` // its ID
	Side    side.Side      `json:"side"`
	Kind    cycles.Kind    `json:"kind"`
	Bursts  []cycles.Burst `json:"bursts"`
}
