// Package dsp designs and runs causal filters. A filter keeps its state between blocks,
// so how a signal is cut into blocks never changes the output.
package dsp

import "math"

// Section is a second-order filter section, with a0 = 1.
type Section struct{ b0, b1, b2, a1, a2 float64 }

// Coefficients returns b0, b1, b2, a0, a1, a2: a row of what SciPy and MATLAB call second-order sections.
func (s Section) Coefficients() [6]float64 { return [6]float64{s.b0, s.b1, s.b2, 1, s.a1, s.a2} }

// Filter runs a cascade of sections over every channel of a signal.
type Filter struct {
	sections []Section
	channels int
	state    []float64 // by section, then channel: the two delays of transposed direct form II
	started  []bool    // by channel
}

// NewFilter returns a filter that has seen no samples. With no sections it passes them unchanged.
func NewFilter(sections []Section, channels int) *Filter {
	return &Filter{sections, channels, make([]float64, 2*len(sections)*channels), make([]bool, channels)}
}

// Reset forgets all past samples.
func (f *Filter) Reset() { clear(f.started) }

// Step filters one sample in place. A missing value stays missing, and its channel starts afresh after it.
func (f *Filter) Step(row []float64) {
	for c, x := range row {
		if math.IsNaN(x) {
			f.started[c] = false
		} else if !f.started[c] {
			f.settle(c, x)
		}
	}
	for i, s := range f.sections {
		state := f.state[2*i*f.channels:][:2*len(row)]
		for c, x := range row {
			y := s.b0*x + state[2*c]
			state[2*c] = s.b1*x - s.a1*y + state[2*c+1]
			state[2*c+1] = s.b2*x - s.a2*y
			row[c] = y
		}
	}
}

// Apply filters consecutive samples in place.
func (f *Filter) Apply(values []float64) {
	for at := 0; at < len(values); at += f.channels {
		f.Step(values[at : at+f.channels])
	}
}

// settle sets a channel's state as if x had always been its input, so that an amplifier's offset does not ring.
func (f *Filter) settle(channel int, x float64) {
	for i, s := range f.sections {
		y := x * (s.b0 + s.b1 + s.b2) / (1 + s.a1 + s.a2)
		at := 2 * (i*f.channels + channel)
		f.state[at], f.state[at+1] = y-s.b0*x, s.b2*x-s.a2*y
		x = y
	}
	f.started[channel] = true
}
