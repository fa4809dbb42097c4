package faults

import (
	"sinew/analysis/dsp"
	"sinew/emg"
)

const (
	// A converter is coarse if, at its quietest, this share of the samples repeat. It must stand still for longer.
	coarseRepeats     = 0.25
	coarseFlatSeconds = 1

	// With this share the noise is less than a step, and standing still is how the channel rests.
	silentRepeats = 0.9
)

// stillness is a run of samples of one value.
type stillness struct {
	span  emg.Span
	value float64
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
	c.still = stillness{emg.Span{Start: first + int64(tail), End: first + int64(len(series))}, last}
}

func (c *channel) endStillness(frameLength int64) {
	if c.still.span.Len() >= frameLength {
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
	var spans []emg.Span
	for _, s := range c.stills {
		neverChanges := c.least == c.greatest
		if neverChanges || s.span.Len() >= shortest && !c.mayRestAt(s.value, repeats, t.rateHz) {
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

// mayRestAt reports whether a sound channel could stand still at a value: near the floor of an envelope,
// or near the centre of a converter too coarse to show the noise.
func (c *channel) mayRestAt(value, repeats, rateHz float64) bool {
	centre, extent := c.centres/float64(c.lively), c.greatest-c.least
	_, _, raw := dsp.EMGBand(rateHz)
	// Raw EMG swings both ways, whereas an envelope spends most of its time low down.
	lopsided := centre-c.least < extent/3
	switch {
	case value == c.greatest && c.wide():
		return false
	case !raw && c.least >= 0, lopsided && value == c.least:
		return true
	}
	return repeats >= silentRepeats && (value != c.least || !c.wide())
}
