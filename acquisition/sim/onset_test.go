package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/analysis/segment"
	"sinew/emg"
)

// Only the simulator knows when its subject really began, so detection is judged here.
// White noise brings each trial's strongest channel to 20 dB.
func TestDetectionFindsTheTrueOnset(t *testing.T) {
	const rateHz, cueSeconds = 1000, 2
	stream := emg.Stream{RateHz: rateHz, Channels: make([]emg.Channel, 8)}
	var errors []float64
	for seed := range uint64(60) {
		pose := []emg.Pose{{"wrist_flexion": 60}, {"pronation": -80}, {"elbow_flexion": 50}}[seed%3]
		ramp := []float64{0.6, 3}[seed%2]
		s := subject{seed: seed, cues: func(t float64) emg.Cue {
			if t < cueSeconds {
				return emg.Cue{Phase: emg.PhaseRest}
			}
			return emg.Cue{Phase: emg.PhaseReach, Start: cueSeconds, Ramp: ramp, To: pose, Effort: 0.4}
		}}
		block, electrodes, cued := emg.MissingBlock(emg.Span{End: 6000}, 8), newElectrodes(s, stream, 50), emg.Span{Start: 2000, End: 6000}
		for i := range block.Len() {
			electrodes.sample(float64(i)/rateHz, block.Row(i))
		}
		strongest := slices.Max(segment.NewActivity(block, rateHz).Profile(cued))
		noise := rand.New(rand.NewPCG(seed, 1))
		for i := range block.Values {
			block.Values[i] += math.Exp(strongest/2) / 10 * noise.NormFloat64()
		}
		truth := int64(cueSeconds * rateHz)
		for s.heeded(float64(truth)/rateHz) < cueSeconds {
			truth++
		}
		activity := segment.NewActivity(block, rateHz)
		found, _ := activity.Burst(activity.Rest(emg.Span{End: 2000}), cued, emg.Span{Start: 500, End: 6000})
		errors = append(errors, math.Abs(float64(found.Start-truth)))
	}
	slices.Sort(errors)
	if t.Logf("onset error: median %g ms, 90th percentile %g ms", errors[30], errors[54]); errors[30] > 25 {
		t.Error("the median is over 25 ms")
	}
}
