package xdf

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"sinew/emg"
	"sinew/formats"
)

// line is a least-squares fit that is updated point by point.
type line struct{ n, x, y, xx, xy float64 }

func (l *line) add(x, y float64) {
	dx := x - l.x
	l.n++
	l.x, l.y = l.x+dx/l.n, l.y+(y-l.y)/l.n
	l.xx, l.xy = l.xx+dx*(x-l.x), l.xy+dx*(y-l.y)
}

func (l line) slope(otherwise float64) float64 {
	if l.xx > 0 {
		return l.xy / l.xx
	}
	return otherwise
}

func (l line) at(x float64) float64 { return l.y + l.slope(0)*(x-l.x) }

// offset is one measurement of how far a stream's clock is behind the recorder's.
type offset struct {
	time, value float64
	at          int64 // in the file
}

// era is the time between two resets of a stream's clock.
type era struct {
	first, last offset
	fit         line
}

const maxEras = 100

func erasOf(offsets []offset) (eras []era) {
	for len(offsets) > 0 {
		n := 1
		for n < len(offsets) && offsets[n].time >= offsets[n-1].time && math.Abs(offsets[n].value-offsets[n-1].value) < 1 {
			n++
		}
		eras, offsets = append(eras, era{offsets[0], offsets[n-1], robustFit(offsets[:n])}), offsets[n:]
	}
	return eras
}

// robustFit leaves out the measurements that a busy network spoilt.
func robustFit(offsets []offset) (fit line) {
	offsets = slices.Clone(offsets)
	for range 4 {
		fit = line{}
		for _, o := range offsets {
			fit.add(o.time, o.value)
		}
		miss := func(o offset) float64 { return math.Abs(o.value - fit.at(o.time)) }
		slices.SortFunc(offsets, func(a, b offset) int { return cmp.Compare(miss(a), miss(b)) })
		limit := max(1e-4, 3*miss(offsets[len(offsets)/2]))
		offsets = slices.DeleteFunc(offsets, func(o offset) bool { return miss(o) > limit })
	}
	return fit
}

// correct moves a stamp onto the recorder's clock. Where a clock has passed the same time twice, the place in the file decides.
func correct(eras []era, stamp float64, at int64) float64 {
	const slack = 30 // seconds; offsets are measured every five or so
	correction, best := 0.0, [2]float64{math.Inf(1)}
	for _, e := range eras {
		distance := [2]float64{max(slack, e.first.time-stamp, stamp-e.last.time), float64(max(0, e.first.at-at, at-e.last.at))}
		if slices.Compare(distance[:], best[:]) < 0 {
			correction, best = e.fit.at(stamp), distance
		}
	}
	return stamp + correction
}

// run is samples that came without a break.
type run struct {
	first int64 // counting the samples in the file
	index int64 // counting the missing ones too
	fit   line  // time against the count since first
}

const maxRuns = 100_000

// timeline finds a stream's breaks and its true rate from its stamps. Steady stamps show a single lost sample;
// those that jitter show only long breaks. Which they are is known at the end, so both readings are kept.
type timeline struct {
	period       float64 // nominal, until settled
	fine, runs   []run
	count, early int64
	previous     float64
	backwards    bool
}

func (t *timeline) add(time float64) {
	step := time - t.previous
	if t.count == 0 {
		step = math.Inf(1)
	} else if step < t.period/2 {
		t.early++
	}
	long := max(0.5, 5*t.period)
	t.backwards = t.backwards || step < -long
	t.fine, t.runs = t.extend(t.fine, time, step > 1.5*t.period || step < -long), t.extend(t.runs, time, math.Abs(step) > long)
	t.count, t.previous = t.count+1, time
}

func (t *timeline) extend(runs []run, time float64, broken bool) []run {
	if broken && len(runs) < maxRuns {
		runs = append(runs, run{first: t.count})
	}
	last := &runs[len(runs)-1]
	last.fit.add(float64(t.count-last.first), time)
	return runs
}

// settle fits one rate to all the runs, and gives each its place.
func (t *timeline) settle() (emg.Clock, error) {
	// A late stamp that is followed by an early one is jitter, not loss.
	if len(t.fine) < maxRuns && 10*t.early < int64(len(t.fine)) {
		t.runs = t.fine
	}
	var pooled line
	for _, r := range t.runs {
		pooled.xx, pooled.xy = pooled.xx+r.fit.xx, pooled.xy+r.fit.xy
	}
	if fitted := pooled.slope(0); fitted > t.period/4 && fitted < 4*t.period {
		t.period = fitted
	}
	clock, end := emg.Clock{Offset: t.runs[0].fit.at(0), RateHz: 1 / t.period}, int64(0)
	for i, r := range t.runs {
		position := clock.Position(r.fit.at(0))
		if len(t.runs) == maxRuns || !(position-float64(end) < formats.MaxGap) {
			return clock, emg.Invalidf("its time stamps leap or break too often, as after sample %d", r.first)
		}
		t.runs[i].index = max(end, int64(math.Round(max(0, position))))
		end = t.runs[i].index + int64(r.fit.n)
	}
	return clock, nil
}

// position returns the fractional sample at a time, by the stamps of the run that it falls in.
func (t *timeline) position(time float64) float64 {
	r := t.runs[max(0, sort.Search(len(t.runs), func(i int) bool { return t.runs[i].fit.at(0) > time })-1)]
	period := r.fit.slope(0)
	if !(period > t.period/4) {
		period = t.period
	}
	return float64(r.index) + (time-r.fit.at(0))/period
}
