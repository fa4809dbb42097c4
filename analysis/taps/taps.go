// Package taps measures how far one stream lags another, from knocks that both of them felt.
package taps

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/emg"
)

const (
	leastTaps    = 4
	quietSeconds = 0.3 // before a tap; so also the longest lag that can be told from the next tap's
	leastCrest   = 10  // the sharpest step over the mean step; noise reaches about 6
)

// Signal is a stretch of a stream.
type Signal struct {
	Stream emg.Stream
	Clock  emg.Clock
	Block  emg.Block
}

// Lag is how much later the second signal shows a tap than the first, in seconds.
type Lag struct {
	Seconds float64 `json:"lag"`
	Spread  float64 `json:"spread"` // the standard deviation between taps
	Taps    int     `json:"taps"`
}

// Measure pairs up the taps of two signals.
func Measure(first, second Signal) (Lag, error) {
	early, late := onsets(first), onsets(second)
	var lags []float64
	for _, a := range early {
		if i := slices.IndexFunc(late, func(b float64) bool { return math.Abs(b-a) < quietSeconds }); i >= 0 {
			lags = append(lags, late[i]-a)
		}
	}
	if slices.Sort(lags); len(lags) > 0 {
		median, tolerance := lags[len(lags)/2], 0.005+1/first.Clock.RateHz+1/second.Clock.RateHz
		lags = slices.DeleteFunc(lags, func(lag float64) bool { return math.Abs(lag-median) > tolerance })
	}
	if len(lags) < max(leastTaps, (min(len(early), len(late))+1)/2) {
		return Lag{}, emg.Conflictf("%s showed %d taps and %s %d, of which %d agree; it takes at least %d, and most of them. Keep the limb still, and tap sharply once a second",
			first.Stream.Name, len(early), second.Stream.Name, len(late), len(lags), leastTaps)
	}
	mean, deviation := stat.MeanStdDev(lags, nil)
	return Lag{mean, deviation, len(lags)}, nil
}

// onsets returns the times at which the channel that shows taps best jumps out of quiet.
func onsets(s Signal) (times []float64) {
	var best []float64
	bestCrest := float64(leastCrest)
	for c, channel := range s.Stream.Channels {
		if steps := stepsOf(s.Block.Select([]int{c}).Values, channel.Unit); len(steps) > 0 {
			if crest := typicalPeak(steps, s.Clock.RateHz) / stat.Mean(steps, nil); crest > bestCrest {
				best, bestCrest = steps, crest
			}
		}
	}
	if best == nil {
		return nil
	}
	threshold, loud := typicalPeak(best, s.Clock.RateHz)*max(0.2, 0.6*leastCrest/bestCrest), 0
	for i, step := range best {
		if step < threshold {
			continue
		} else if float64(i-loud) > quietSeconds*s.Clock.RateHz {
			// The knock came somewhere between this sample and the next.
			times = append(times, s.Clock.Time(s.Block.First+int64(i))+0.5/s.Clock.RateHz)
		}
		loud = i
	}
	return times
}

// typicalPeak returns the step that is reached in at least leastTaps separate half seconds, so that one jolt counts for nothing.
func typicalPeak(steps []float64, rateHz float64) float64 {
	var peaks []float64
	for part := range slices.Chunk(steps, max(1, int(rateHz/2))) {
		peaks = append(peaks, floats.Max(part))
	}
	slices.Sort(peaks)
	return peaks[max(0, len(peaks)-leastTaps)]
}

func stepsOf(series []float64, unit string) (steps []float64) {
	for i := 1; i < len(series); i++ {
		step := series[i] - series[i-1]
		if unit == "deg" {
			step = math.Remainder(step, 360)
		}
		if math.IsNaN(step) {
			step = 0
		}
		steps = append(steps, math.Abs(step))
	}
	return steps
}
