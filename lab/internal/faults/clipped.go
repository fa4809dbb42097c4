package faults

import (
	"sinew/emg"
	"sinew/internal/rails"
)

const (
	// Peaks that clip are an ordinary strong contraction. Cutting a fifth of normal samples takes 16% off their RMS.
	clippedShare = 0.2

	// A frame of a slow stream has so few samples that it can reach that share by chance.
	fewestClipped = 40

	// No muscle holds an amplifier at its rail for this long, so one such stay is a fault however few samples it has.
	stuckSeconds = 0.01
	fewestStuck  = 6

	// A quiet channel that spans only a few steps of its converter piles up at its ends too.
	wideSteps = 32
)

// pile is a frame with many samples at its extremes.
type pile struct {
	frame               int
	least, greatest     float64
	low, high           int // how many are at each
	stuckLow, stuckHigh bool
}

func (c *channel) notePile(position int, series []float64, m meter) {
	// A glance at some of the samples clears nearly every frame.
	const glanced = 64
	stride := max(1, len(series)/glanced) | 1
	glance := c.pileOf(series, stride)
	stuck := max(fewestStuck, int(stuckSeconds*m.rateHz))
	mayPile := float64((glance.low+glance.high)*stride) >= clippedShare/2*float64(len(series))
	if !mayPile && max(glance.low, glance.high) < max(2, stuck/stride) {
		return
	}
	p := c.pileOf(series, 1)
	p.frame = position
	if rails.Switches(series, p.least, p.greatest, m.rateHz) {
		c.switches = append(c.switches, position)
	}
	if m.raw {
		low, high := rails.At(series, p.least, p.greatest), rails.At(series, p.greatest, p.least)
		p.stuckLow, p.stuckHigh = low.Abrupt() && low.Longest >= stuck, high.Abrupt() && high.Longest >= stuck
	}
	// A pure wave lingers at its crests too.
	const pureHum = 0.97
	piled := float64(p.low+p.high) >= clippedShare*float64(len(series))
	if (piled || p.stuckLow || p.stuckHigh) && c.frames[position].hum.fraction() < pureHum {
		c.piles = append(c.piles, p)
	}
}

// pileOf looks at one sample in so many, and widens the channel's range to hold them.
func (c *channel) pileOf(series []float64, stride int) pile {
	least, greatest := series[0], series[0]
	for i := 0; i < len(series); i += stride {
		least, greatest = min(least, series[i]), max(greatest, series[i])
	}
	c.least, c.greatest = min(c.least, least), max(c.greatest, greatest)
	p := pile{least: least, greatest: greatest}
	// A frame that is all one value is for the rule on flat channels.
	if least == greatest || !c.nearTop(greatest) && !c.nearBottom(least) {
		return p
	}
	width := rails.Width * (greatest - least)
	for i := 0; i < len(series); i += stride {
		if series[i] <= least+width {
			p.low++
		} else if series[i] >= greatest-width {
			p.high++
		}
	}
	return p
}

// railDrift allows for programs that remove each file's offset, which moves the rails a little.
func (c *channel) railDrift() float64 { return (c.greatest - c.least) / 20 }

func (c *channel) nearTop(value float64) bool { return value >= c.greatest-c.railDrift() }

func (c *channel) nearBottom(value float64) bool { return value <= c.least+c.railDrift() }

func (c *channel) wide() bool { return c.greatest-c.least > wideSteps*c.step }

func (c *channel) clipped(t timeline) []emg.Span {
	if len(c.piles) == 0 || !c.wide() || c.onOrOff() {
		return nil
	}
	var piled []pile
	var spans []emg.Span
	for _, p := range c.piles {
		if c.frames[p.frame].known() && c.stuck(p) {
			spans = append(spans, t.frames[p.frame])
		}
		if c.frames[p.frame].known() && float64(c.atRails(p)) >= clippedShare*float64(t.frames[p.frame].Len()) {
			piled = append(piled, p)
		}
	}
	for len(piled) > 0 {
		frames, count := run{piled[0].frame, piled[0].frame}, 0
		for ; len(piled) > 0 && piled[0].frame == frames.end; piled = piled[1:] {
			count += c.atRails(piled[0])
			frames.end++
		}
		if count >= fewestClipped {
			spans = append(spans, t.spanOf(frames))
		}
	}
	return join(Union(spans), t.samples(briefSeconds))
}

// stuck reports whether a frame swings far, and then stays at an end of the channel's whole range.
func (c *channel) stuck(p pile) bool {
	if p.greatest-p.least < (c.greatest-c.least)/5 {
		return false
	}
	if !p.stuckLow {
		p.low = 0
	}
	if !p.stuckHigh {
		p.high = 0
	}
	return c.atRails(p) > 0
}

// onOrOff reports whether the channel does nothing but step between two levels. Those are no rails.
func (c *channel) onOrOff() bool {
	const fewestSwitches, quietShare = 2, 0.02
	lively := 0
	for _, f := range c.frames {
		if f.rms() > quietShare*(c.greatest-c.least) {
			lively++
		}
	}
	// The filter may ring on into the frame after a step.
	return len(c.switches) >= fewestSwitches && lively <= 2*len(c.switches)
}

// atRails counts those of a pile that lie at an end of the channel's whole range. An end that the channel keeps
// close to is no rail: it is the floor of an envelope, or the baseline under spikes of one sign.
func (c *channel) atRails(p pile) int {
	far, count := (c.greatest-c.least)/5, 0
	if c.nearTop(p.greatest) && c.greatest-c.centre() > far {
		count += p.high
	}
	if c.nearBottom(p.least) && !c.lopsided() {
		count += p.low
	}
	return count
}
