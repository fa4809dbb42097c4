package rig

import (
	"fmt"
	"math"
	"time"

	"sinew/acquisition"
	"sinew/analysis/quality"
	"sinew/emg"
)

// maxSilence leaves time to notice a dropout and tell of it within a second.
const maxSilence = 800 * time.Millisecond

// Dropouts returns the sources that have dropped out.
func (r *Rig) Dropouts() []acquisition.Dropout {
	if r.spec.Speed != 1 {
		return r.Feed.Dropouts(5 * time.Second) // no device is there, and a race can leave a source short of processor
	}
	return r.Feed.Dropouts(maxSilence)
}

// Explain puts a dropout into words.
func (r *Rig) Explain(dropout acquisition.Dropout) string {
	cause := ""
	if dropout.Cause != nil {
		cause = fmt.Sprintf(" (%.300s)", dropout.Cause)
	}
	return fmt.Sprintf("No samples are coming from %s%s. Check the device and its connection; Sinew reconnects by itself.", r.spec.Sources[dropout.Source], cause)
}

func (r *Rig) dropoutNotices() []string {
	notices := []string{}
	for _, dropout := range r.Dropouts() {
		notices = append(notices, r.Explain(dropout))
	}
	waiting := r.Waiting()
	// A run tells of the wait in its status.
	if waiting != "" && r.slot != ForRun && r.Timer.Now() > maxSilence.Seconds() {
		notices = append(notices, waiting)
	}
	return notices
}

// Notes returns what the drivers have guessed about their streams, or left out of them.
func (r *Rig) Notes() []string { return r.notes }

// Notices says what is wrong with whole sources and streams.
func (r *Rig) Notices() []string {
	const leastEMGRateHz = 500
	notices := r.dropoutNotices()
	if r.slot == ForPreview {
		notices = append(notices, r.notes...)
	}
	for i, stream := range r.Streams {
		if notice := rateNotice(stream.Name, r.Clock(i).RateHz, stream.RateHz); notice != "" {
			notices = append(notices, notice)
		}
		if hasEMG(stream) && stream.RateHz < leastEMGRateHz && r.slot == ForPreview {
			notices = append(notices, fmt.Sprintf("%s holds nothing above %.4g Hz, and EMG reaches 450 Hz. Do not take spectral measures from it.", stream.Name, stream.RateHz/2))
		}
	}
	return notices
}

// rateNotice is empty if the rates agree.
func rateNotice(stream string, measuredHz, nominalHz float64) string {
	const tolerance = 0.02
	if math.Abs(measuredHz/nominalHz-1) <= tolerance {
		return ""
	}
	return fmt.Sprintf("%s comes at %.4g Hz, not at the %.6g Hz that it is set to. Correct its rate, or the device.",
		stream, measuredHz, nominalHz)
}

// Expect tells a preview's signal check whether the subject is contracting the muscles or resting, as it first assumes.
func (r *Rig) Expect(contracting bool) {
	cue := emg.Cue{Phase: emg.PhaseRest, Start: r.Timer.Now()}
	if contracting {
		cue.Phase = emg.PhaseHold
	}
	r.checking.Lock()
	defer r.checking.Unlock()
	r.expected = &cue
}

// askedOf returns what the subject is taken to be doing. It is the zero cue if there is no telling.
func (r *Rig) askedOf(t float64) emg.Cue {
	switch description := r.Describe(); {
	case r.expected != nil:
		return *r.expected
	case r.slot == ForPreview || r.cued || description.Askable:
		return r.cues(t)
	}
	return emg.Cue{}
}

// Health judges the last second of each EMG channel, by stream and channel. All viewers share the work.
func (r *Rig) Health() [][]quality.Health {
	r.checking.Lock()
	defer r.checking.Unlock()
	if time.Since(r.healthAt) < 200*time.Millisecond {
		return r.health
	}
	r.health = make([][]quality.Health, len(r.Streams))
	for i, stream := range r.Streams {
		if len(r.monitors) == i {
			r.monitors = append(r.monitors, make([]quality.Monitor, len(stream.Channels)))
		}
		r.health[i] = make([]quality.Health, len(stream.Channels))
		second := int64(stream.RateHz)
		if _, columns := stream.Only(emg.KindEMG); len(columns) > 0 && second > 0 {
			clock := r.Clock(i)
			r.EachLatest(i, second, columns, func(c int, series emg.Block) {
				if end := clock.Time(series.Span().End); int64(series.Len()) == second {
					r.health[i][c] = r.monitors[i][c].Check(series.Values, stream.RateHz, stream.Channels[c].Unit, r.askedOf(end), end)
				}
			})
		}
	}
	r.healthAt = time.Now()
	return r.health
}

// Spectrum returns that of a channel's last two seconds, or an empty one if there is no such channel.
func (r *Rig) Spectrum(stream, channel int) (spectrum quality.Spectrum) {
	if stream < 0 || stream >= len(r.Streams) || channel < 0 || channel >= len(r.Streams[stream].Channels) {
		return quality.Spectrum{Decibels: []float64{}}
	}
	rateHz := r.Streams[stream].RateHz
	r.EachLatest(stream, int64(2*rateHz), []int{channel}, func(_ int, series emg.Block) { spectrum = quality.SpectrumOf(series.Values, rateHz) })
	return spectrum
}
