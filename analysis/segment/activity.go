// Package segment finds when a subject really moved, which is some hundreds of milliseconds from when they were told to.
package segment

import (
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// frameSeconds is the resolution of everything found here.
const frameSeconds = 0.005

// Activity is a stretch of EMG as each channel's power, frame by frame.
type Activity struct {
	first    int64
	frame    int64 // samples
	rateHz   float64
	channels int
	sums     []float64 // by frame, then channel: the power of all frames before it
}

// NewActivity measures a block of EMG channels. A missing value repeats the power before it.
func NewActivity(block emg.Block, rateHz float64) *Activity {
	a := &Activity{first: block.First, frame: max(1, int64(math.Round(frameSeconds*rateHz))), rateHz: rateHz, channels: block.Channels}
	// Hum and movement artefact go. A low-pass would only add delay, and an envelope needs nothing.
	var sections []dsp.Section
	if low, _, ok := dsp.EMGBand(rateHz); ok {
		sections = slices.Concat(dsp.HighPass(2, low, rateHz), dsp.Notch(50, rateHz), dsp.Notch(60, rateHz))
	}
	filter, row, power := dsp.NewFilter(sections, a.channels), make([]float64, a.channels), make([]float64, a.channels)
	frames := int64(block.Len()) / a.frame
	a.sums = make([]float64, (frames+1)*int64(a.channels))
	for f := range int(frames) {
		sums := a.sums[(f+1)*a.channels:][:a.channels]
		copy(sums, a.sums[f*a.channels:])
		for i := range int(a.frame) {
			copy(row, block.Row(f*int(a.frame)+i))
			filter.Step(row)
			for c, v := range row {
				if !math.IsNaN(v) && !math.IsInf(v*v, 0) {
					power[c] = v * v
				}
				sums[c] += power[c] / float64(a.frame)
			}
		}
	}
	return a
}

func (a *Activity) frames() int            { return len(a.sums)/a.channels - 1 }
func (a *Activity) sample(frame int) int64 { return a.first + int64(frame)*a.frame }
func (a *Activity) frameAt(sample int64) int {
	return min(a.frames(), max(0, int((sample-a.first)/a.frame)))
}

// lasting returns how many frames make that many seconds.
func (a *Activity) lasting(seconds float64) int {
	return max(1, int(math.Round(seconds*a.rateHz/float64(a.frame))))
}

// power is a channel's mean over the frames from one up to another, of which there must be at least one.
func (a *Activity) power(channel, from, to int) float64 {
	const silence = 1e-24
	from, to = max(0, from), min(a.frames(), to)
	return max(0, a.sums[to*a.channels+channel]-a.sums[from*a.channels+channel])/float64(to-from) + silence
}

// Levels is each channel's power.
type Levels []float64

// Rest returns the channels' power in a span where the subject was meant to be still. It goes by the quieter
// parts, since a rest begins with the end of a movement. It is nil if the span is too short to tell.
func (a *Activity) Rest(span emg.Span) Levels {
	const pieceSeconds, leastPieces, quantile = 0.1, 3, 0.3
	from, to, piece := a.frameAt(span.Start), a.frameAt(span.End), a.lasting(pieceSeconds)
	if to-from < leastPieces*piece {
		return nil
	}
	levels := make(Levels, a.channels)
	for c := range levels {
		var powers []float64
		for f := from; f+piece <= to; f += piece {
			powers = append(powers, a.power(c, f, f+piece))
		}
		levels[c] = quantileOf(powers, quantile)
	}
	return levels
}

// Profile returns each channel's log power over a span: the pattern that tells one movement from another.
func (a *Activity) Profile(span emg.Span) []float64 {
	from, to := a.frameAt(span.Start), a.frameAt(span.End)
	if to <= from {
		return nil
	}
	profile := make([]float64, a.channels)
	for c := range profile {
		profile[c] = math.Log(a.power(c, from, to))
	}
	return profile
}

// aboveRest returns, for each frame, the log of the channels' mean power over their power at rest, lightly smoothed.
func (a *Activity) aboveRest(rest Levels) []float64 {
	const smoothingSeconds = 0.1
	half := a.lasting(smoothingSeconds / 2)
	levels := make([]float64, a.frames())
	for f := range levels {
		for c, floor := range rest {
			levels[f] += a.power(c, f-half, f+half) / floor
		}
		levels[f] = math.Log(levels[f] / float64(len(rest)))
	}
	return levels
}

// changePoint returns the frame, from earliest to latest, that best splits the frames from one up to another into two
// stretches of constant power. It is the likelihood-ratio test for a change in the variance of Gaussian noise.
func (a *Activity) changePoint(from, to, earliest, latest int) int {
	from, to = max(0, from), min(a.frames(), to)
	best, least := min(max(earliest, from), to), math.Inf(1)
	for f := max(earliest, from+1); f <= min(latest, to-1); f++ {
		cost := 0.0
		for c := range a.channels {
			cost += float64(f-from)*math.Log(a.power(c, from, f)) + float64(to-f)*math.Log(a.power(c, f, to))
		}
		if cost < least {
			best, least = f, cost
		}
	}
	return best
}

func quantileOf(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)-1))]
}
