package arrays

import (
	"math"
	"slices"
	"strings"

	"sinew/formats"
	"sinew/internal/stamps"
)

// readTimes finds the gaps in a vector of times beside the signal, and adds its rate to those that are stated.
// Of several takes, only the first is looked at.
func (r *reader) readTimes(stated []statedRate) ([]statedRate, error) {
	times := r.timeVector()
	if times == nil {
		return stated, nil
	}
	const window = 1 << 14
	column, areSound := stamps.NewColumn(0, window), true
	err := times.scan(func(_ int64, time float64) error {
		areSound = areSound && !math.IsNaN(time) && len(column.Runs()) <= stamps.MaxRuns
		if areSound {
			column.Add(time)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	column.Finish()
	fit := column.Fit()
	goBack := slices.ContainsFunc(column.Runs(), func(run stamps.Run) bool { return run.Back })
	if !areSound || fit.Period == 0 || goBack {
		r.warn("the times in %.80s do not rise steadily, so they give neither the rate nor the gaps", times.path)
		return stated, nil
	}
	for _, run := range column.Runs() {
		if run.Lost > 0 && len(r.lead.pieces) == 1 {
			if err := r.addGap(run.Row, run.Lost); err != nil {
				return nil, err
			}
		}
	}
	if fit.Uneven {
		r.warn("the times in %.80s are uneven; their longer steps are not taken for lost samples", times.path)
	}
	seconds := r.secondsInUnit(times, fit)
	r.contents.Axis = formats.Axis{Start: column.Runs()[0].Time, Seconds: seconds}
	if seconds == 0 {
		r.contents.Axis.Step = fit.Period
	}
	if seconds > 0 && (len(stated) == 0 || fit.Contradicts(1/stated[0].hz/seconds)) {
		return append(stated, statedRate{times.path, fit.RateHz(seconds)}), nil
	} else if len(stated) == 0 {
		r.warn("the times in %.80s have no unit, so they do not give the rate", times.path)
	}
	return stated, nil
}

func (r *reader) timeVector() *signal {
	var names []string
	for _, s := range where(r.all, (*signal).isTime) {
		if !slices.Contains(names, key(s.name())) {
			names = append(names, key(s.name()))
		}
	}
	for _, a := range r.near(r.lead.place, names...) {
		if a.couldBeSignal() && len(a.axes()) == 1 && a.count() == r.lead.pieces[0].length {
			times, _ := r.signalOf(a) // only three dimensions can fail
			return times
		}
	}
	return nil
}

// secondsInUnit returns 0 if neither the file nor the size of the steps tells the unit of the times.
func (r *reader) secondsInUnit(times *signal, fit stamps.Fit) float64 {
	_, unit := formats.SplitUnit(times.name())
	if unit == "" {
		unit, _ = formats.Unit(strings.Join(r.describing(times, 1, unitFields), ""))
	}
	if seconds := secondsIn[unit]; seconds > 0 {
		return seconds
	}
	if fit.Period < longestPeriodInSeconds {
		return 1
	}
	return 0
}
