package dsp

import (
	"math"
	"math/cmplx"
)

// The designs below expect every frequency to lie between 0 and half the rate.

// LowPass designs a Butterworth low-pass filter.
func LowPass(order int, cutoffHz, rateHz float64) []Section {
	return singleEdge(order, warp(cutoffHz, rateHz), 1)
}

// HighPass designs a Butterworth high-pass filter.
func HighPass(order int, cutoffHz, rateHz float64) []Section {
	return singleEdge(order, warp(cutoffHz, rateHz), -1)
}

// BandPass designs a Butterworth band-pass filter. As in MATLAB and SciPy, it has twice as many poles as its order.
func BandPass(order int, lowHz, highHz, rateHz float64) []Section {
	low, high := warp(lowHz, rateHz), warp(highHz, rateHz)
	centre := bilinear(complex(0, math.Sqrt(low*high)))
	var sections []Section
	add := func(p, q complex128) {
		sections = append(sections, withPoles(Section{b0: 1, b2: -1}, p, q).unityAt(centre))
	}
	for _, pole := range prototype(order) {
		half := pole * complex((high-low)/2, 0)
		spread := cmplx.Sqrt(half*half - complex(low*high, 0))
		p, q := bilinear(half+spread), bilinear(half-spread)
		if imag(pole) == 0 {
			add(p, q)
		} else {
			add(p, cmplx.Conj(p))
			add(q, cmplx.Conj(q))
		}
	}
	return sections
}

// Notch designs a filter that removes a band a thirtieth as wide as its centre frequency.
func Notch(centreHz, rateHz float64) []Section {
	const quality = 30
	w := 2 * math.Pi * centreHz / rateHz
	gain := 1 / (1 + math.Tan(w/quality/2))
	return []Section{{gain, -2 * gain * math.Cos(w), gain, -2 * gain * math.Cos(w), 2*gain - 1}}
}

// EMGBand returns the usual pass band of surface EMG, 20 to 450 Hz, as far as the rate allows.
// Below 200 Hz a signal is an envelope already, and there is no band to keep.
func EMGBand(rateHz float64) (lowHz, highHz float64, ok bool) {
	return 20, min(450, math.Floor(0.45*rateHz)), rateHz >= 190
}

// singleEdge designs the filter whose gain is one at z = pass, which is 1 (direct current) or -1 (half the rate).
func singleEdge(order int, cutoff, pass float64) []Section {
	var sections []Section
	for _, pole := range prototype(order) {
		p := bilinear(pole * complex(cutoff, 0))
		section := withPoles(Section{b0: 1, b1: 2 * pass, b2: 1}, p, cmplx.Conj(p))
		if imag(pole) == 0 {
			section = withPoles(Section{b0: 1, b1: pass}, p, 0)
		}
		sections = append(sections, section.unityAt(complex(pass, 0)))
	}
	return sections
}

// prototype returns the analogue Butterworth poles, one of each conjugate pair.
func prototype(order int) []complex128 {
	var poles []complex128
	for k := range order / 2 {
		poles = append(poles, cmplx.Rect(1, math.Pi/2+math.Pi*float64(2*k+1)/float64(2*order)))
	}
	if order%2 == 1 {
		poles = append(poles, -1)
	}
	return poles
}

func warp(hz, rateHz float64) float64 { return math.Tan(math.Pi * hz / rateHz) }

func bilinear(s complex128) complex128 { return (1 + s) / (1 - s) }

func withPoles(s Section, p, q complex128) Section {
	s.a1, s.a2 = -real(p+q), real(p*q)
	return s
}

func (s Section) unityAt(z complex128) Section {
	polynomial := func(c0, c1, c2 float64) float64 {
		return cmplx.Abs((complex(c0, 0)*z+complex(c1, 0))*z + complex(c2, 0))
	}
	scale := polynomial(1, s.a1, s.a2) / polynomial(s.b0, s.b1, s.b2)
	s.b0, s.b1, s.b2 = s.b0*scale, s.b1*scale, s.b2*scale
	return s
}
