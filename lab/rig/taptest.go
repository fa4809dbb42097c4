package rig

import (
	"fmt"

	"sinew/analysis/taps"
	"sinew/emg"
)

// TapResult is how a motion stream lags the EMG, with the latencies as they are set.
type TapResult struct {
	taps.Lag
	Stream  string `json:"stream"`
	Source  int    `json:"source"`  // its position in the Spec
	Address string `json:"address"` // that source's URL with the latency that would remove the lag
}

// TapTest looks through the last ten seconds for taps that both the EMG and a stream of motion felt.
func (r *Rig) TapTest(motion int) (TapResult, error) {
	const seconds = 10
	reference := emg.FirstWith(r.Streams, emg.KindEMG)
	if reference < 0 || motion < 0 || motion >= len(r.Streams) || hasEMG(r.Streams[motion]) {
		return TapResult{}, emg.Invalidf("the tap test needs a stream of EMG, and another of motion")
	}
	signal := func(i int) taps.Signal {
		return taps.Signal{Stream: r.Streams[i], Clock: r.Clock(i), Block: r.Latest(i, int64(seconds*r.Streams[i].RateHz))}
	}
	muscles := signal(reference)
	only, columns := muscles.Stream.Only(emg.KindEMG)
	muscles.Stream, muscles.Block = only, muscles.Block.Select(columns)
	lag, err := taps.Measure(muscles, signal(motion))
	source := r.SourceOf(motion)
	milliseconds := fmt.Sprintf("%.1f", 1000*(r.adjustments[motion].latency+lag.Seconds))
	address := withSetting(r.spec.Sources[source], "motion_latency", milliseconds)
	return TapResult{lag, r.Streams[motion].Name, source, address}, err
}
