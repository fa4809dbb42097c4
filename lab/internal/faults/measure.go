package faults

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/dsp"
)

// meter holds the constants of measuring at one rate.
type meter struct {
	rateHz         float64
	raw            bool    // not an envelope
	gain, a1, a2   float64 // of the high-pass that keeps an electrode's drift from passing for signal
	turn50, turn60 float64 // Goertzel's coefficients
}

// filterState is what the high-pass carries from frame to frame.
type filterState struct {
	primed         bool
	x1, d1, y1, y2 float64 // the last value, its change, and the last two results
}

func newMeter(rateHz float64) meter {
	lowHz, _, raw := dsp.EMGBand(rateHz)
	if !raw {
		return meter{rateHz: rateHz}
	}
	k := dsp.HighPass(2, lowHz, rateHz)[0].Coefficients()
	turn := func(hz float64) float64 { return 2 * math.Cos(2*math.Pi*hz/rateHz) }
	return meter{rateHz: rateHz, raw: true, gain: k[0], a1: k[4], a2: k[5], turn50: turn(50), turn60: turn(60)}
}

// measure sums up a frame that has no missing value.
func (c *channel) measure(position int, series []float64, m meter) {
	var f frame
	if m.raw {
		f = m.measureRaw(series, &c.filter)
	} else {
		f = measureEnvelope(series)
	}
	f.repeats = c.noteSteps(series)
	c.frames[position] = f
	c.notePile(position, series, m)
}

// measureRaw filters and measures in one loop, since running dsp.Filter alone would take longer than all of it.
func (m meter) measureRaw(series []float64, state *filterState) frame {
	if !state.primed {
		*state = filterState{primed: true, x1: series[0]}
	}
	x1, d1, y1, y2 := state.x1, state.d1, state.y1, state.y2
	var power, lagged, a50, b50, a60, b60 float64
	for _, x := range series {
		d := x - x1
		y := m.gain*(d-d1) - m.a2*y2 - m.a1*y1
		power += y * y
		lagged += y * y1
		a50, b50 = y-b50+m.turn50*a50, a50
		a60, b60 = y-b60+m.turn60*a60, a60
		x1, d1, y1, y2 = x, d, y, y1
	}
	// The filter starts afresh after an overflow, and before a flat channel decays into slow subnormal numbers.
	const least, most = 1e-60, 1e60
	*state = filterState{power > least && power < most, x1, d1, y1, y2}
	n := float64(len(series))
	hum := 2 / n * max(a50*a50+b50*b50-m.turn50*a50*b50, a60*a60+b60*b60-m.turn60*a60*b60)
	return frame{
		level:     float32(math.Sqrt(power / n)),
		hum:       shareOf(math.Sqrt(hum / power)),
		roughness: shareOf(math.Sqrt((1 - lagged/power) / 2)),
	}
}

func measureEnvelope(series []float64) frame {
	var power float64
	for _, x := range series {
		power += x * x
	}
	return frame{level: float32(math.Sqrt(power / float64(len(series))))}
}

// noteSteps learns how coarse the converter is. The start of each frame is enough for that.
func (c *channel) noteSteps(series []float64) (repeats share) {
	const mostChanges = 24
	changes, same := min(mostChanges, len(series)-1), 0
	for i := range changes {
		change := math.Abs(series[i+1] - series[i])
		if change == 0 {
			same++
		} else if change < c.step {
			c.step = change
		}
	}
	if same < changes {
		c.centres += floats.Sum(series) / float64(len(series))
		c.lively++
	}
	return shareOf(float64(same) / float64(changes))
}
