package faults

import (
	"math"

	"sinew/emg"
)

const (
	// Peaks that clip are an ordinary strong contraction. Cutting a fifth of normal samples takes 18% off their RMS.
	clippedShare  = 0.2
	clippedFrames = 2 // in a row

	// A quiet channel that spans only a few steps of its converter piles up at its ends too.
	wideSteps = 32
)

// pile is a frame with many samples at the channel's extremes, as they stood then.
type pile struct {
	frame           int
	least, greatest float64
	low, high       float64 // the shares of the samples at each
}

func (c *channel) noteExtremes(position int, series []float64) {
	least, greatest := c.least, c.greatest
	low, high := 0, 0
	for _, value := range series {
		if value > least && value < greatest {
			continue
		}
		if value < least {
			least, low = value, 0
		}
		if value > greatest {
			greatest, high = value, 0
		}
		if value == least {
			low++
		} else {
			high++
		}
	}
	c.least, c.greatest = least, greatest
	n := float64(len(series))
	// A frame that is all one value is for the rule on flat channels.
	if float64(low+high) >= clippedShare*n && max(low, high) < len(series) {
		c.piles = append(c.piles, pile{position, least, greatest, float64(low) / n, float64(high) / n})
	}
}

func (c *channel) wide() bool { return c.greatest-c.least > wideSteps*c.step }

func (c *channel) clipped(t timeline) []emg.Span {
	if len(c.piles) == 0 || !c.wide() {
		return nil
	}
	piled := make([]bool, len(c.frames))
	for _, p := range c.piles {
		piled[p.frame] = c.frames[p.frame].known() && c.atRails(p, t.rateHz) >= clippedShare
	}
	var spans []emg.Span
	for _, r := range runsOf(len(piled), func(i int) bool { return piled[i] }) {
		if r.len() >= clippedFrames {
			spans = append(spans, t.spanOf(r))
		}
	}
	return join(spans, t.samples(1))
}

// atRails returns the share of a pile that lies at the ends of the channel's whole range.
func (c *channel) atRails(p pile, rateHz float64) float64 {
	// Removing each file's offset, as some programs do, moves the rails a little.
	near := (c.greatest - c.least) / 20
	var share float64
	if math.Abs(p.greatest-c.greatest) <= near {
		share += p.high
	}
	if math.Abs(p.least-c.least) <= near && !c.mayRestAt(c.least, 0, rateHz) {
		share += p.low
	}
	return share
}
