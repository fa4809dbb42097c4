package report

import (
	"fmt"
	"math"
	"strings"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
)

// Over is what the rows of a session's measures are.
type Over string

// The kinds of row.
const (
	OverTrials    Over = "trials"
	OverCycles    Over = "cycles"
	OverRecording Over = "recording"
)

const (
	maxTrialValues = 1 << 25
	wholeRecording = "whole recording" // as a movement
)

// stretch is what one row measures. Its spans are of the reference stream.
type stretch struct {
	Number     int
	Movement   string
	Repetition int
	Active     emg.Span
	Steady     emg.Span // where the effort is meant to hold still, if anywhere
	Cued       *int64   // the onset that was asked for, if a reaction can be timed from it
}

// stretches chooses what to measure, and says so unless it is all the trials.
func stretches(session *reading.Reading) (Over, []stretch, []string) {
	trials, warnings := trialStretches(session)
	cycles := cycleStretches(session)
	switch {
	case len(cycles) > 0 && (session.GoesByCycles() || len(trials) == 0):
		return OverCycles, cycles, nil
	case len(trials) > 0 || len(session.Signals.Muscles.Channels) == 0:
		return OverTrials, trials, warnings
	}
	return OverRecording, takeStretches(session), append(warnings,
		"There is no trial or cycle to measure, so the measures are of the whole recording, rest included.")
}

// longestStretch is the most samples of the reference stream whose EMG can be measured in memory at once.
func longestStretch(session *reading.Reading) int64 {
	valuesPerSecond := 1.0
	for _, position := range session.Signals.Muscles.Good().Streams() {
		stream := session.Streams[position]
		valuesPerSecond += stream.RateHz * float64(len(stream.Channels))
	}
	return int64(math.Ceil(maxTrialValues / valuesPerSecond * session.Reference().RateHz))
}

func trialStretches(session *reading.Reading) (found []stretch, warnings []string) {
	longest := longestStretch(session)
	for _, s := range session.Complete() {
		best, cued := s.Best(), s.In(emg.LayerCued)
		own := stretch{Number: s.Number, Movement: s.Movement, Repetition: s.Repetition, Active: best.Active()}
		for _, l := range best.Labels {
			if l.Phase == emg.PhaseHold && l.Span.Len() > own.Steady.Len() {
				own.Steady = l.Span
			}
		}
		if cued.Layer() == emg.LayerCued && reading.HasOnset(s.Trial) {
			own.Cued = new(cued.Active().Start)
		}
		if own.Active.Len() > longest {
			warnings = append(warnings,
				fmt.Sprintf("Trial %d is too long to measure, and is left out. Split it.", s.Number))
		} else if own.Active.Len() > 0 {
			found = append(found, own)
		}
	}
	return found, warnings
}

// cycleStretches makes a movement of each side's cycles, and numbers them as the session lists them.
func cycleStretches(session *reading.Reading) (found []stretch) {
	clock, longest, repetitions := session.Reference().Clock, longestStretch(session), map[string]int{}
	for i, c := range session.Cycles.Cycles {
		movement := cycleName(session.Cycles, c.Side)
		repetitions[movement]++
		active := emg.Span{Start: clock.Index(c.Start), End: clock.Index(c.End)}
		if !c.LeftOut && active.Len() > 0 && active.Len() <= longest {
			own := stretch{Number: i + 1, Movement: movement, Repetition: repetitions[movement], Active: active}
			found = append(found, own)
		}
	}
	return found
}

// cycleName is the movement that a side's cycles make.
func cycleName(set cycles.Set, of side.Side) string {
	noun := "cycle"
	if set.Gait {
		noun = "stride"
	}
	return strings.TrimSpace(string(of) + " " + noun)
}

// takeStretches has a row for each take, or for each equal part of one that is too long.
func takeStretches(session *reading.Reading) (found []stretch) {
	for _, take := range session.Takes {
		for _, part := range equalParts(take.Span, longestStretch(session)) {
			n := len(found) + 1
			found = append(found, stretch{Number: n, Movement: wholeRecording, Repetition: n, Active: part})
		}
	}
	return found
}

func equalParts(span emg.Span, longest int64) (parts []emg.Span) {
	n := (span.Len() + longest - 1) / longest
	for i := range n {
		parts = append(parts, emg.Span{Start: i * span.Len() / n, End: (i + 1) * span.Len() / n}.Shift(span.Start))
	}
	return parts
}
