package xdf

import (
	"math"
	"sort"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/stamps"
)

// timeline puts a stream's runs of samples where their stamps say, on the recorder's clock.
type timeline struct {
	nominalPeriod float64 // 0 if the stream states no rate
	column        *stamps.Column
	first, last   float64 // stamps

	fit      stamps.Fit
	believed bool // the stamps give the period
	period   float64
	runs     []stamps.Run
}

func newTimeline(nominalHz float64) timeline {
	const window = 1 << 17
	var t timeline
	if nominalHz > 0 {
		t.nominalPeriod = 1 / nominalHz
	}
	t.column = stamps.NewColumn(t.nominalPeriod, window)
	return t
}

func (t *timeline) count() int64 { return t.column.Rows() }

func (t *timeline) add(time float64) error {
	if !(math.Abs(time) < 1e13) || len(t.column.Runs()) > stamps.MaxRuns {
		return emg.Invalidf("its time stamps leap or break too often, as after sample %d", t.count())
	}
	if t.count() == 0 {
		t.first = time
	}
	t.last = time
	t.column.Add(time)
	return nil
}

func (t *timeline) finish() {
	const mostDoubt = 0.2
	t.column.Finish()
	t.fit, t.runs = t.column.Fit(), t.column.Runs()
	t.believed = t.fit.Period >= 1.0/emg.MaxRateHz && t.fit.Doubt < mostDoubt
	t.period = t.nominalPeriod
	if t.believed {
		t.period = t.fit.Period
	} else if len(t.runs) > 0 {
		t.runs = []stamps.Run{{Time: t.first, Period: t.period}}
	}
}

// isScattered reports whether the stamps break so often that they are those of events.
func (t *timeline) isScattered() bool {
	const shortestRun = 50
	runs := len(t.column.Runs())
	return int64(runs-1)*shortestRun > t.count() || runs >= stamps.MaxRuns
}

// fills reports whether the stream has that part of the samples that its nominal rate would give it.
func (t *timeline) fills(part float64) bool {
	return t.count() > 1 && float64(t.count())*t.nominalPeriod >= part*(t.last-t.first)
}

// place returns the stream's clock, and starts each run by its own time, so that no gap's error passes to the next.
func (t *timeline) place() (emg.Clock, error) {
	clock := emg.Clock{Offset: t.runs[0].Time, RateHz: 1 / t.period}
	for i := 1; i < len(t.runs); i++ {
		run, before := &t.runs[i], t.runs[i-1]
		end := before.Sample + run.Row - before.Row
		position := clock.Position(run.Time)
		if !(position-float64(end) < formats.MaxGap) {
			return clock, emg.Invalidf("its time stamps leap or break too often, as after sample %d", run.Row)
		}
		run.Sample = max(end, int64(math.Round(max(0, position))))
	}
	return clock, nil
}

// position returns the fractional sample at a time, by the stamps of the run that it falls in.
func (t *timeline) position(time float64) float64 {
	after := sort.Search(len(t.runs), func(i int) bool { return t.runs[i].Time > time })
	run := t.runs[max(0, after-1)]
	period := run.Period
	if !(period > t.period/4) {
		period = t.period
	}
	return float64(run.Sample) + (time-run.Time)/period
}
