// Package display conditions EMG for the eye. Nothing that it makes is stored, measured or trained on.
package display

import (
	"math"
	"slices"

	"sinew/analysis/dsp"
	"sinew/emg"
)

// Check refuses a mode other than raw, filtered and envelope.
func Check(mode string) error {
	if !slices.Contains([]string{"raw", "filtered", "envelope"}, mode) {
		return emg.Invalidf("the mode is raw, filtered or envelope, not %.40q", mode)
	}
	return nil
}

// Conditioner filters a stream's EMG channels, block after block, and leaves its other channels alone.
type Conditioner struct {
	columns  []int
	bandPass *dsp.Filter
	smoothed *dsp.Filter // for the envelope
	next     int64
}

// New returns the conditioner for a mode.
func New(stream emg.Stream, mode string) *Conditioner {
	const envelopeHz = 5
	c := &Conditioner{}
	if mode != "raw" {
		_, c.columns = stream.Only(emg.KindEMG)
	}
	var band []dsp.Section
	if low, high, ok := dsp.EMGBand(stream.RateHz); ok {
		band = slices.Concat(dsp.BandPass(2, low, high, stream.RateHz), dsp.Notch(50, stream.RateHz), dsp.Notch(60, stream.RateHz))
	}
	c.bandPass = dsp.NewFilter(band, len(c.columns))
	if mode == "envelope" && stream.RateHz > 4*envelopeHz {
		c.smoothed = dsp.NewFilter(dsp.LowPass(2, envelopeHz, stream.RateHz), len(c.columns))
	}
	return c
}

// Apply returns the block conditioned. It starts afresh after a gap, or at a new take.
func (c *Conditioner) Apply(block emg.Block, newTake bool) emg.Block {
	if len(c.columns) == 0 {
		return block
	}
	if newTake || block.First != c.next {
		c.bandPass.Reset()
	}
	c.next = block.Span().End
	signal := block.Select(c.columns)
	c.bandPass.Apply(signal.Values)
	if c.smoothed != nil {
		for i, value := range signal.Values {
			signal.Values[i] = math.Abs(value)
		}
		c.smoothed.Apply(signal.Values)
	}
	if signal.Channels == block.Channels {
		return signal
	}
	block.Values = slices.Clone(block.Values)
	for i := range block.Len() {
		for column, value := range signal.Row(i) {
			block.Row(i)[c.columns[column]] = value
		}
	}
	return block
}
