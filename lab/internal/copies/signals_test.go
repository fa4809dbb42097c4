package copies_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/internal/copies"
)

const rateHz = 1000

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func signal(samples, channels int, value func(sample, channel int) float64) emg.Block {
	block := emg.Block{Channels: channels, Values: make([]float64, samples*channels)}
	for i := range block.Values {
		block.Values[i] = value(i/channels, i%channels)
	}
	return block
}

// muscle is noise in the band of EMG, which swells tenfold and fades every 3 s.
func muscle(random *rand.Rand, samples, channels int) emg.Block {
	block := signal(samples, channels, func(sample, _ int) float64 {
		return random.NormFloat64() * (55 - 45*math.Cos(2*math.Pi*float64(sample)/(3*rateHz)))
	})
	dsp.NewFilter(dsp.BandPass(2, 30, 250, rateHz), channels).Apply(block.Values)
	return block
}

func mapped(block emg.Block, change func(value float64, channel int) float64) emg.Block {
	return signal(block.Len(), block.Channels, func(sample, channel int) float64 {
		return change(block.Row(sample)[channel], channel)
	})
}

func requantised(block emg.Block, bits int) emg.Block {
	least, greatest := slices.Min(block.Values), slices.Max(block.Values)
	step := (greatest - least) / float64(int(1)<<bits-1)
	return mapped(block, func(value float64, _ int) float64 { return math.Round((value - least) / step) })
}

// filtered applies the filter that exports offer.
func filtered(block emg.Block) emg.Block {
	sections := slices.Concat(dsp.HighPass(4, 20, rateHz), dsp.LowPass(4, 450, rateHz), dsp.Notch(50, rateHz))
	block.Values = slices.Clone(block.Values)
	dsp.NewFilter(sections, block.Channels).Apply(block.Values)
	return block
}

func joined(blocks ...emg.Block) emg.Block {
	whole := emg.Block{Channels: blocks[0].Channels}
	for _, block := range blocks {
		whole.Values = append(whole.Values, block.Values...)
	}
	return whole
}

func span(start, end int64) emg.Span { return emg.Span{Start: start, End: end} }

func scanOf(blocks ...emg.Block) func(func(emg.Block) error) error {
	return func(visit func(emg.Block) error) error {
		for _, block := range blocks {
			err := visit(block)
			if err != nil {
				return err
			}
		}
		return nil
	}
}

func fingerprint(tb testing.TB, rate float64, blocks ...emg.Block) *copies.Fingerprint {
	tb.Helper()
	stream := emg.Stream{RateHz: rate, Channels: make([]emg.Channel, blocks[0].Channels)}
	f, err := copies.Of(tb.Context(), stream, scanOf(blocks...))
	emgtest.Check(tb, err)
	return f
}

// expect checks the matches, allowing each edge to be some samples out.
func expect(t *testing.T, got []copies.Match, tolerance int64, want ...copies.Match) {
	t.Helper()
	near := func(a, b emg.Span) bool {
		return max(a.Start-b.Start, b.Start-a.Start, a.End-b.End, b.End-a.End) <= tolerance
	}
	same := slices.EqualFunc(got, want, func(g, w copies.Match) bool {
		return g.A.Len() == g.B.Len() && near(g.A, w.A) && near(g.B, w.B)
	})
	if !same {
		t.Errorf("got %v, want %v within %d samples", got, want, tolerance)
	}
}
