package faults

import (
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
)

const (
	// A converter is coarse if, at its quietest, this share of the samples repeat. It must stand still for longer.
	coarseRepeats     = 0.25
	coarseFlatSeconds = 1

	// With this share the noise is less than a step, and standing still is how the channel rests.
	silentRepeats = 0.9

	// So it is if a channel of few steps comes back to life this often after standing still at its centre.
	silentSteps    = 8
	silentRevivals = 2
)

// stillness is a run of samples of one value.
type stillness struct {
	span   emg.Span
	value  float64
	lively int // the channel's count of lively frames when it ended
}

// followStillness looks only at the two ends of a frame, since any run as long as a frame reaches one.
func (c *channel) followStillness(series []float64, first, frameLength int64) {
	head := 0
	for c.still.span.Len() > 0 && head < len(series) && series[head] == c.still.value {
		head++
	}
	c.still.span.End += int64(head)
	if head == len(series) {
		return
	}
	c.endStillness(frameLength)
	tail, last := len(series), series[len(series)-1]
	for tail > head && series[tail-1] == last && finite(last) {
		tail--
	}
	c.still = stillness{span: emg.Span{Start: first + int64(tail), End: first + int64(len(series))}, value: last}
}

func (c *channel) endStillness(frameLength int64) {
	if c.still.span.Len() >= frameLength {
		c.still.lively = c.lively
		c.stills = append(c.stills, c.still)
	}
	c.still = stillness{}
}

func (c *channel) flat(t timeline) []emg.Span {
	if len(c.stills) == 0 {
		return nil
	}
	repeats := c.usualRepeats(t)
	shortest := t.length
	if repeats >= coarseRepeats {
		shortest = t.samples(coarseFlatSeconds)
	}
	neverChanges := c.least == c.greatest
	silent := repeats >= silentRepeats || c.keepsFallingSilent(shortest)
	var spans []emg.Span
	for _, s := range c.stills {
		if neverChanges || s.span.Len() >= shortest && !c.mayRestAt(s.value, silent, t.rateHz) {
			spans = append(spans, s.span)
		}
	}
	return spans
}

// usualRepeats returns the share of samples that repeat in the quieter frames, apart from those that stand still.
func (c *channel) usualRepeats(t timeline) float64 {
	const quieter = 0.9
	still := make([]bool, len(c.frames))
	for _, s := range c.stills {
		touched := t.touching(s.span)
		for i := touched.first; i < touched.end; i++ {
			still[i] = true
		}
	}
	var repeats []float64
	for i, f := range c.frames {
		if f.known() && !still[i] {
			repeats = append(repeats, f.repeats.fraction())
		}
	}
	return quantile(quieter, repeats)
}

func (c *channel) centre() float64 { return c.centres / float64(c.lively) }

// lopsided reports whether the channel spends most of its time low down, as an envelope does. Raw EMG swings both ways.
func (c *channel) lopsided() bool { return c.centre()-c.least < (c.greatest-c.least)/3 }

func (c *channel) keepsFallingSilent(shortest int64) bool {
	revivals, lively := 0, c.lively
	for _, s := range slices.Backward(c.stills) {
		if s.span.Len() >= shortest && s.lively < lively && math.Abs(s.value-c.centre()) <= 2*c.step {
			revivals++
			lively = s.lively
		}
	}
	moving := c.quantile(0.1, c.all(), func(f frame) float64 {
		if f.repeats.fraction() == 1 {
			return math.NaN()
		}
		return f.rms()
	})
	return revivals >= silentRevivals && moving < silentSteps*c.step
}

// mayRestAt reports whether a sound channel could stand still at a value: near the floor of an envelope,
// or, if its converter is too coarse to show the noise, anywhere but at a rail.
func (c *channel) mayRestAt(value float64, silent bool, rateHz float64) bool {
	_, _, raw := dsp.EMGBand(rateHz)
	switch {
	case value == c.greatest && c.wide():
		return false
	case !raw && c.least >= 0, c.lopsided() && value == c.least:
		return true
	}
	return silent && (value != c.least || !c.wide())
}
