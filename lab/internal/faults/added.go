package faults

import (
	"math"
	"slices"

	"sinew/analysis/quality"
	"sinew/emg"
)

// Mains and noise add to the signal. Each is seen where it dominates, and stands through a contraction that hides it.

const (
	evidentFrames = 5 // in a row, for a fault to be seen
	goneFrames    = 3 // in a row, for it to be over

	// A fault is gone when its measure falls to this share. The steadier the measure, the nearer to 1 that can be.
	humGone, floorGone, hissGone = 0.5, 0.6, 0.7

	// White noise has a roughness of 0.71. EMG mostly has less, but only if it is sampled fast enough.
	whiteRoughness = 0.66
	leastWhiteHz   = 900

	standingRests  = 3   // in a row, through which a high floor must stand
	standingSpread = 1.5 // the most that the floors of those rests differ by

	overOthersFloor = 5 // how far an addition in an unknown unit must stand above the usual floor
)

// scale tells whether something added to a channel is large enough to spoil it.
type scale struct {
	mostAtRest float64 // 0 if the unit is no voltage
	floor      float64 // the usual one among the channels of that unit; for a channel alone, its own without hum
	peak       float64 // the channel's contractions, without hum
}

func (r *recording) scales() []scale {
	const quiet, strong = 0.1, 0.97
	floors := make([]float64, len(r.channels))
	for i, c := range r.channels {
		floors[i] = c.quantile(quiet, c.all(), frame.rms)
	}
	scales := make([]scale, len(r.channels))
	for i, c := range r.channels {
		var others []float64
		for j, other := range r.channels {
			if j != i && other.unit == c.unit {
				others = append(others, floors[j])
			}
		}
		scales[i] = scale{floor: quantile(0.5, others), peak: c.quantile(strong, c.all(), frame.withoutHum)}
		scales[i].mostAtRest, _ = quality.MostAtRest(c.unit)
		if math.IsNaN(scales[i].floor) {
			scales[i].floor = c.quantile(quiet, c.all(), frame.withoutHum)
		}
	}
	return scales
}

// spoiledBy takes the RMS of what is added, and of the contractions without it. With no voltage to go by, the addition
// must rival them, and stand out from the floor too, since in a recording of rest there are none.
func (s scale) spoiledBy(added, contractions float64) bool {
	if s.mostAtRest > 0 {
		return added > s.mostAtRest
	}
	return added > contractions/2 && added > overOthersFloor*s.floor
}

func (s scale) spoiledByNoise(added float64) bool {
	return s.spoiledBy(added, math.Sqrt(max(0, s.peak*s.peak-added*added)))
}

func (f frame) humRMS() float64 { return f.rms() * f.hum.fraction() }

func (f frame) withoutHum() float64 {
	return f.rms() * math.Sqrt(1-f.hum.fraction()*f.hum.fraction())
}

// hiss is the most white noise that the frame can hold.
func (f frame) hiss() float64 { return f.rms() * min(1, math.Sqrt2*f.roughness.fraction()) }

func (c *channel) mains(t timeline, s scale) []emg.Span {
	evident := c.evident(func(f frame) bool {
		return f.humRMS() > f.withoutHum() && s.spoiledBy(f.humRMS(), s.peak)
	})
	return c.standing(t, evident, frame.humRMS, humGone)
}

func (c *channel) noisy(t timeline, s scale, rests []emg.Span) []emg.Span {
	white := c.evident(func(f frame) bool {
		return t.rateHz >= leastWhiteHz && f.roughness.fraction() > whiteRoughness && s.spoiledByNoise(f.rms())
	})
	spans := slices.DeleteFunc(c.standing(t, white, frame.hiss, hissGone), func(span emg.Span) bool {
		return !t.outlastsContraction(span, rests)
	})
	return append(spans, c.standing(t, c.loudRests(t, s, rests), frame.rms, floorGone)...)
}

// outlastsContraction tells a floor from EMG that is nearly as rough, as that of small, close electrodes can be.
func (t timeline) outlastsContraction(span emg.Span, rests []emg.Span) bool {
	const longestContractionSeconds = 10
	if 10*span.Len() >= 9*t.span.Len() {
		return true
	}
	if len(rests) == 0 {
		return span.Len() >= t.samples(longestContractionSeconds)
	}
	// The middle of a rest, since a subject may let go late or begin early.
	return slices.ContainsFunc(rests, func(rest emg.Span) bool {
		return rest.Len() > 0 && span.Contains(emg.Span{Start: rest.Start + rest.Len()/4, End: rest.End - rest.Len()/4})
	})
}

func (c *channel) evident(shows func(frame) bool) []run {
	var long []run
	for _, r := range runsOf(len(c.frames), func(i int) bool { return shows(c.frames[i]) }) {
		if r.len() >= evidentFrames {
			long = append(long, r)
		}
	}
	return long
}

// loudRests returns the cued rests through which a high floor stands. A muscle that fails to relax is no fault of its
// channel: its level differs from rest to rest, and its neighbours are seldom quiet.
func (c *channel) loudRests(t timeline, s scale, rests []emg.Span) []run {
	var judged []run
	var floors []float64
	for _, rest := range rests {
		frames := t.within(rest)
		floor := c.restingLevel(frames)
		if !math.IsNaN(floor) {
			judged = append(judged, c.longestAbove(frames, floorGone*floor))
			floors = append(floors, floor)
		}
	}
	var loud []run
	for end := standingRests; end <= len(floors); end++ {
		least, greatest := math.Inf(1), 0.0
		for _, floor := range floors[end-standingRests : end] {
			least, greatest = min(least, floor), max(greatest, floor)
		}
		standsOut := least > quality.LeastGain*s.floor
		if s.spoiledByNoise(least) && standsOut && greatest < standingSpread*least {
			loud = append(loud, judged[end-standingRests:end]...)
		}
	}
	return loud
}

// longestAbove returns the longest part of a rest that is never under a level, since a fault may begin or end
// within it.
func (c *channel) longestAbove(rest run, level float64) run {
	above := runsOf(rest.len(), func(i int) bool { return !(c.frames[rest.first+i].rms() < level) })
	longest := slices.MaxFunc(above, func(a, b run) int { return a.len() - b.len() })
	return run{rest.first + longest.first, rest.first + longest.end}
}

// restingLevel passes over the start of a rest, when the subject is still letting go.
func (c *channel) restingLevel(rest run) float64 {
	const fewestFrames, quieter = 3, 0.2
	if rest.len() < fewestFrames {
		return math.NaN()
	}
	return c.quantile(quieter, rest, frame.rms)
}

// standing widens each run both ways, until a measure that the fault keeps up falls to a share of what it was there.
func (c *channel) standing(t timeline, evident []run, measure func(frame) float64, goneShare float64) []emg.Span {
	var spans []emg.Span
	reached := 0
	for _, r := range evident {
		if r.end <= reached {
			continue
		}
		gone := goneShare * c.quantile(0.2, r, measure)
		stands := func(f frame) bool { return measure(f) >= gone }
		first := c.furthest(r.first, -1, reached-1, stands)
		reached = c.furthest(r.end-1, 1, len(c.frames), stands) + 1
		spans = append(spans, t.spanOf(run{first, reached}))
	}
	return join(spans, t.samples(briefSeconds))
}

// furthest walks from a frame toward a limit, and returns the last at which a fault stands.
// Frames that cannot be judged prove nothing.
func (c *channel) furthest(from, direction, limit int, stands func(frame) bool) int {
	last, against := from, 0
	for i := from + direction; (limit-i)*direction > 0 && against < goneFrames; i += direction {
		switch f := c.frames[i]; {
		case stands(f):
			last, against = i, 0
		case f.known():
			against++
		}
	}
	return last
}
