package segment

import (
	"math"

	"sinew/emg"
)

const (
	// A movement must have this many times the power of rest, or there was none.
	leastPowerRatio = 3

	// The coarse threshold lies this far from rest to the movement's own level, on a log scale.
	thresholdShare = 0.4

	// The foot of a movement lies this far up, but at least this many times the power of rest.
	footShare, footPowerRatio = 0.15, 1.6

	// A lull shorter than this does not end a movement, and a twitch shorter than this does not begin one.
	lullSeconds   = 0.3
	twitchSeconds = 0.15
)

// Burst returns when the muscles were active for a movement that was asked for during cued, looking no further than
// within. It reports false if they stayed at rest.
func (a *Activity) Burst(rest Levels, cued, within emg.Span) (emg.Span, bool) {
	levels := a.aboveRest(rest)
	from, to := a.frameAt(cued.Start), a.frameAt(cued.End)
	if to <= from {
		return emg.Span{}, false
	}
	active := quantileOf(levels[from:to], 0.75)
	if active < math.Log(leastPowerRatio) {
		return emg.Span{}, false
	}
	earliest, latest := a.frameAt(within.Start), a.frameAt(within.End)
	onset, offset := -1, -1
	for _, r := range runsAbove(levels[earliest:latest], thresholdShare*active, a.lasting(lullSeconds)) {
		r.from, r.to = r.from+earliest, r.to+earliest
		// The end of the movement before can reach into this one's time, but not far.
		leftOver := r.from == earliest && r.to < from+(to-from)/4
		if r.to > from && r.from < to && r.to-r.from >= a.lasting(twitchSeconds) && !leftOver {
			if offset = r.to; onset < 0 {
				onset = r.from
			}
		}
	}
	if onset < 0 {
		return emg.Span{}, false
	}
	// A slow movement crosses the threshold late, so follow it back to its foot.
	for onset > earliest && levels[onset-1] > max(footShare*active, math.Log(footPowerRatio)) {
		onset--
	}
	quiet, busy := a.lasting(0.3), a.lasting(0.1)
	onset = a.changePoint(max(earliest, onset-quiet), onset+busy, onset-quiet/2, onset+busy/2)
	offset = a.changePoint(offset-busy, min(latest, offset+quiet), offset-busy/2, offset+quiet/2)
	return emg.Span{Start: a.sample(onset), End: a.sample(offset)}, offset > onset
}

// Change returns when the subject went from one movement straight into another, having been told to at cued.
func (a *Activity) Change(cued int64) int64 {
	const beforeSeconds, latestSeconds, afterSeconds = 0.7, 1, 1.2
	at := a.frameAt(cued)
	return a.sample(a.changePoint(at-a.lasting(beforeSeconds), at+a.lasting(afterSeconds), at, at+a.lasting(latestSeconds)))
}

type run struct{ from, to int }

// runsAbove returns the stretches above a threshold, joining those that are less than lull apart.
func runsAbove(levels []float64, threshold float64, lull int) (runs []run) {
	for i, level := range levels {
		if last := len(runs) - 1; level > threshold && last >= 0 && i-runs[last].to < lull {
			runs[last].to = i + 1
		} else if level > threshold {
			runs = append(runs, run{i, i + 1})
		}
	}
	return runs
}
