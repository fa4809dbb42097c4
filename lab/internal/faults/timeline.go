package faults

import (
	"math"
	"slices"
	"sort"

	"sinew/emg"
)

const (
	frameSeconds = 0.2 // whole cycles of both 50 and 60 Hz
	fewestFramed = 8   // samples, however slow the stream
)

// timeline cuts a recording into frames. None spans two takes, so the last of a take may be short.
type timeline struct {
	rateHz float64
	span   emg.Span
	length int64 // of a whole frame
	frames []emg.Span
	takes  []int64 // where each begins, in order
}

func newTimeline(in Input) timeline {
	t := timeline{rateHz: in.Stream.RateHz, span: in.Span}
	t.length = max(fewestFramed, t.samples(frameSeconds))
	cuts := []int64{in.Span.Start, in.Span.End}
	for _, take := range in.Takes {
		if within := take.Intersect(in.Span); within.Len() > 0 {
			cuts = append(cuts, within.Start, within.End)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	t.takes = cuts[:len(cuts)-1]
	for i, take := range t.takes {
		for start := take; start < cuts[i+1]; start += t.length {
			t.frames = append(t.frames, emg.Span{Start: start, End: min(start+t.length, cuts[i+1])})
		}
	}
	return t
}

func (t timeline) samples(seconds float64) int64 { return int64(math.Round(seconds * t.rateHz)) }

func (t timeline) beginsTake(frame int) bool {
	_, found := slices.BinarySearch(t.takes, t.frames[frame].Start)
	return found
}

// run is the frames from first up to, but not including, end.
type run struct{ first, end int }

func (r run) len() int { return r.end - r.first }

// within returns the frames that lie wholly in a span.
func (t timeline) within(span emg.Span) run {
	first := sort.Search(len(t.frames), func(i int) bool { return t.frames[i].Start >= span.Start })
	end := sort.Search(len(t.frames), func(i int) bool { return t.frames[i].End > span.End })
	return run{first, max(first, end)}
}

// touching returns the frames that have a sample in a span.
func (t timeline) touching(span emg.Span) run {
	first := sort.Search(len(t.frames), func(i int) bool { return t.frames[i].End > span.Start })
	end := sort.Search(len(t.frames), func(i int) bool { return t.frames[i].Start >= span.End })
	return run{first, max(first, end)}
}

func (t timeline) spanOf(r run) emg.Span {
	return emg.Span{Start: t.frames[r.first].Start, End: t.frames[r.end-1].End}
}

// runsOf returns the longest runs of the positions below count at which something holds.
func runsOf(count int, holds func(int) bool) []run {
	var runs []run
	for i := range count {
		if !holds(i) {
			continue
		}
		if last := len(runs) - 1; last >= 0 && runs[last].end == i {
			runs[last].end++
		} else {
			runs = append(runs, run{i, i + 1})
		}
	}
	return runs
}
