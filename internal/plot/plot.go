// Package plot draws the figures of reports as SVG, which prints sharply and needs no script. Colours are classes,
// from c0 on, that a style sheet gives a meaning to.
package plot

import (
	"math"
	"slices"
)

// Size is in pixels on A4, whose text is 690 wide.
type Size struct{ Width, Height float64 }

// The sizes, by their share of the page's width. A plot with rows is as high as those need.
var (
	Third = Size{224, 150}
	Half  = Size{340, 180}
	Strip = Size{340, 92}
	Full  = Size{690, 180}
)

// Plot is one pair of axes.
type Plot struct {
	Size
	Title, Note string
	X, Y        Axis
	Series      []Series
	Marks       []Mark
	Rows        []Row // in place of a Y axis
}

// Axis takes in all that is drawn, and also the values of Include.
type Axis struct {
	Label   string
	Include []float64
	Tight   bool // it ends at the data, and not at the next tick
}

// Series is a line, a band from Low to High, or both. NaN leaves a hole.
type Series struct {
	X, Y, Low, High []float64
	Colour          int
	Dashed          bool
	Dots            bool // in place of the line
}

// Mark is an upright line.
type Mark struct {
	X      float64
	Colour int
}

// Row is a named row of bars, with a text at its right.
type Row struct {
	Name, Text string
	Bars       [][2]float64
	Marks      []Mark
	Colour     int
}

// scale maps values onto pixels.
type scale struct {
	low, high, from, to float64
	ticks               []float64
}

func (a Axis) scale(values []float64, from, to, pixelsPerTick float64) scale {
	values = slices.DeleteFunc(slices.Concat(values, a.Include), func(v float64) bool { return !finite(v) })
	if len(values) == 0 {
		values = []float64{0}
	}
	low, high := slices.Min(values), slices.Max(values)
	if least := 1e-4 * max(math.Abs(low), math.Abs(high)); high-low <= least {
		high = low + max(1, least)
	}
	s := scale{low, high, from, to, Ticks(low, high, max(3, int(math.Abs(to-from)/pixelsPerTick)))}
	if a.Tight {
		s.ticks = slices.DeleteFunc(s.ticks, func(tick float64) bool { return tick < low || tick > high })
	} else {
		s.low, s.high = s.ticks[0], s.ticks[len(s.ticks)-1]
	}
	return s
}

func (s scale) at(value float64) float64 { return s.from + (s.to-s.from)*(value-s.low)/(s.high-s.low) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Steps returns n even steps from first to last.
func Steps(first, last float64, n int) []float64 {
	steps := make([]float64, n)
	for i := range steps {
		steps[i] = first + (last-first)*float64(i)/float64(max(1, n-1))
	}
	return steps
}

func (p Plot) values() (xs, ys []float64) {
	for _, s := range p.Series {
		xs, ys = append(xs, s.X...), slices.Concat(ys, s.Y, s.Low, s.High)
	}
	for _, row := range p.Rows {
		for _, bar := range row.Bars {
			xs = append(xs, bar[:]...)
		}
	}
	return xs, ys
}
