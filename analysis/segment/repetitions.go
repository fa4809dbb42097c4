package segment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"sinew/emg"
)

// Repetitions finds the movements in a recording that has no cues, as spans of positions in its series.
// loudness is the EMG's amplitude, evenly spaced at rateHz. angle, if not nil, is the joint that moves most,
// in degrees at the same moments; it is the better guide, because muscles also work between repetitions.
func Repetitions(loudness, angle []float64, rateHz float64) (spans []emg.Span, byAngle bool) {
	const leastDegrees, leastAmplitudeRatio = 10, 2.5
	logs := logsOf(loudness, rateHz)
	if low, high := extremes(angle); high-low >= leastDegrees {
		return excursions(awayFromRest(angle, logs, low, high), high-low, rateHz), true
	}
	low, high := extremes(logs)
	if !(high-low >= math.Log(leastAmplitudeRatio)) {
		return nil, false
	}
	for i := range logs {
		logs[i] -= low
	}
	for _, r := range runsAbove(logs, thresholdShare*(high-low), int(math.Ceil(lullSeconds*rateHz))) {
		if float64(r.to-r.from) >= 2*twitchSeconds*rateHz && slices.Max(present(logs[r.from:r.to])) > 0.7*(high-low) {
			spans = append(spans, emg.Span{Start: int64(r.from), End: int64(r.to)})
		}
	}
	return spans, false
}

// RestIsClear reports whether Repetitions had good reason for which end of an angle's range it took for rest.
func RestIsClear(loudness, angle []float64, rateHz float64) bool {
	_, sure := restsHigh(angle, logsOf(loudness, rateHz))
	return sure
}

func logsOf(loudness []float64, rateHz float64) []float64 {
	logs := smooth(loudness, int(0.1*rateHz))
	for i, v := range logs {
		logs[i] = math.Log(v + 1e-12)
	}
	return logs
}

// restsHigh takes for rest the end of the range at which the muscles are clearly quieter. Muscles that hold a posture
// can work as hard as those that leave it; then it is the end at which the recording both begins and ends.
func restsHigh(angle, loudness []float64) (isHigh, sure bool) {
	const clearCorrelation, nearShare = 0.5, 0.3
	var angles, louds []float64
	for i, v := range angle {
		if !math.IsNaN(v + loudness[i]) {
			angles, louds = append(angles, v), append(louds, loudness[i])
		}
	}
	if len(angles) == 0 {
		return false, false
	}
	low, high := extremes(angles)
	first, last := (angles[0]-low)/(high-low), (angles[len(angles)-1]-low)/(high-low)
	correlation := stat.Correlation(angles, louds, nil)
	switch {
	case math.Abs(correlation) >= clearCorrelation:
		return correlation < 0, true
	case max(first, last) < nearShare:
		return false, true
	case min(first, last) > 1-nearShare:
		return true, true
	}
	return correlation < 0, false
}

// awayFromRest measures the angle from its rest.
func awayFromRest(angle, loudness []float64, low, high float64) []float64 {
	rest, sign := low, 1.0
	if isHigh, _ := restsHigh(angle, loudness); isHigh {
		rest, sign = high, -1
	}
	away := make([]float64, len(angle))
	for i, v := range angle {
		away[i] = sign * (v - rest)
	}
	return away
}

// excursions finds where the distance passes well beyond half its reach, and follows each down to its feet.
func excursions(distance []float64, reach, rateHz float64) (spans []emg.Span) {
	const enter, leave, foot = 0.6, 0.4, 0.03
	ahead, last := max(1, int(0.15*rateHz)), len(distance)-1
	descend := func(i, step, limit int) int {
		for i != limit && distance[i]-distance[min(last, max(0, i+step*ahead))] > foot*reach/2 && distance[i] > foot*reach {
			i += step
		}
		return i
	}
	previous := 0
	for _, r := range runsAbove(distance, leave*reach, 1) {
		if r.from >= previous && slices.Max(distance[r.from:r.to]) > enter*reach {
			from := descend(r.from, -1, previous)
			previous = descend(r.to-1, 1, last) + 1
			spans = append(spans, emg.Span{Start: int64(from), End: int64(previous)})
		}
	}
	return spans
}

func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// extremes returns the 5th and 95th percentiles, or zeros.
func extremes(values []float64) (low, high float64) {
	if values = present(values); len(values) == 0 {
		return 0, 0
	}
	return quantileOf(values, 0.05), quantileOf(values, 0.95)
}

func smooth(values []float64, half int) []float64 {
	smoothed := make([]float64, len(values))
	for i := range values {
		smoothed[i] = stat.Mean(values[max(0, i-half):min(len(values), i+half+1)], nil)
	}
	return smoothed
}
