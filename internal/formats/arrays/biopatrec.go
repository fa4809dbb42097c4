package arrays

import (
	"fmt"
	"math"
	"time"

	"sinew/emg"
	"sinew/formats"
)

// bioPatRec reads a recSession. Its tdata is samples by channels by movements, and each movement was repeated nR
// times: a contraction of cT seconds, then a rest of rT.
func (r *reader) bioPatRec() (bool, error) {
	a, place := r.lead.array, r.lead.place
	rank := len(a.Shape)
	hasItsShape := a.Reversed && (rank == 2 || rank == 3) && !r.lead.isList()
	if r.lead.name() != "tdata" || !hasItsShape || r.scalar(place, "sF") == 0 {
		return false, nil
	}
	axes := roles{time: rank - 1, channel: rank - 2, take: noAxis}
	if rank == 3 {
		axes.take = 0
	}
	lead, err := signalBy(a, axes)
	if err != nil {
		return true, err
	}
	r.lead, r.signals, r.contents.Parts = lead, []*signal{lead}, nil
	if err := r.checkSize(); err != nil {
		return true, err
	}
	r.setStream(r.channelsOf(r.lead), r.statedRates(r.lead))
	if date := r.numbers(place, "date"); len(date) == 6 {
		r.contents.Started = time.Date(int(date[0]), time.Month(date[1]), int(date[2]),
			int(date[3]), int(date[4]), int(date[5]), 0, time.Local)
	}
	r.addRepetitions()
	return true, nil
}

func (r *reader) addRepetitions() {
	place, spans := r.lead.place, r.lead.spans()
	rate, repetitions := r.scalar(place, "sF"), math.Floor(r.scalar(place, "nR"))
	hold, rest := rate*r.scalar(place, "cT"), rate*r.scalar(place, "rT")
	length := float64(spans[0].Len())
	// The last rest may be cut short.
	fits := hold >= 1 && repetitions >= 1 && repetitions*float64(len(spans)) <= formats.MaxTrials &&
		length >= repetitions*(hold+rest)-rest && length <= 1.01*repetitions*(hold+rest)
	if !fits {
		r.warn("its nR, cT and rT do not add up to the %.0f samples of a movement, so each is one trial", length)
		repetitions, hold, rest = 1, length, 0
	}
	names := r.textsFor(place, len(spans), "mov")
	for m, span := range spans {
		movement := fmt.Sprint(m + 1)
		if names != nil && names[m] != "" {
			movement = names[m]
		}
		at := func(sample float64) int64 { return span.Start + int64(math.Round(min(sample, length))) }
		for i := range int(repetitions) {
			start := float64(i) * (hold + rest)
			trial := formats.HeldTrial(movement, i+1, emg.Span{Start: at(start), End: at(start + hold)})
			relax := trial.Labels[0]
			relax.Phase, relax.Span = emg.PhaseRelax, emg.Span{Start: trial.Span.End, End: at(start + hold + rest)}
			trial.Span.End, trial.Labels = relax.Span.End, append(trial.Labels, relax)
			r.contents.Trials = append(r.contents.Trials, trial)
		}
	}
}
