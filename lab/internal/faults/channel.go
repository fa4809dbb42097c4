package faults

import (
	"math"
	"slices"

	"sinew/analysis/quality"
	"sinew/emg"
)

// channel is what is kept of one channel's samples, and the faults found in it so far.
type channel struct {
	unit   string
	frames []frame
	filter filterState

	least, greatest float64 // of the values looked at
	step            float64 // the smallest change seen, which is about one step of the converter
	centres         float64 // the sum of the means of the frames in which it changed
	lively          int     // how many such frames there were

	absences []absence
	still    stillness   // going on now
	stills   []stillness // that lasted for a frame or more
	piles    []pile
	switches []int // the frames in which it stepped between two levels

	found []finding // in order of precedence
}

type finding struct {
	kind  quality.Fault
	spans []emg.Span
}

// frame sums up 0.2 s of a channel. It is small because a long recording has millions.
type frame struct {
	level     float32 // RMS above 20 Hz; NaN if there is nothing to judge
	hum       share   // of the level, at 50 or 60 Hz
	roughness share   // the RMS change between samples, over the most that the level allows
	repeats   share   // of the samples, that equal the one before
}

// share is a fraction in a byte.
type share uint8

func shareOf(fraction float64) share {
	if !(fraction > 0) {
		return 0
	}
	return share(min(1, fraction)*math.MaxUint8 + 0.5)
}

func (s share) fraction() float64 { return float64(s) / math.MaxUint8 }

func (f *frame) hide() { *f = frame{level: float32(math.NaN())} }

func (f frame) rms() float64 { return float64(f.level) }

func (f frame) known() bool { return !math.IsNaN(f.rms()) }

func newChannel(unit string, frames int) *channel {
	return &channel{
		unit: unit, frames: make([]frame, frames),
		least: math.Inf(1), greatest: math.Inf(-1), step: math.Inf(1),
	}
}

func (c *channel) beginTake(frameLength int64) {
	c.endStillness(frameLength)
	c.filter.primed = false
}

// quantile returns a quantile of a measure over the known frames of a run, or NaN if there are none.
func (c *channel) quantile(p float64, over run, measure func(frame) float64) float64 {
	// Frames that are evenly spread do as well as all, and keep a long recording quick.
	const mostFrames = 4096
	stride := 1 + over.len()/mostFrames
	values := make([]float64, 0, over.len()/stride+1)
	for i := over.first; i < over.end; i += stride {
		if c.frames[i].known() {
			values = append(values, measure(c.frames[i]))
		}
	}
	return quantile(p, values)
}

func (c *channel) all() run { return run{0, len(c.frames)} }

// quantile returns the nearest of the values that are not NaN, or NaN if there are none. It reorders them.
func quantile(p float64, values []float64) float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[int(math.Round(p*float64(len(values)-1)))]
}
