package emg

import "math"

// Peaks holds the least and greatest value of each channel in consecutive bins of samples: what a plot draws.
type Peaks struct {
	FirstBin int64 // bin n covers samples [n*BinSize, (n+1)*BinSize)
	BinSize  int64
	Channels int
	Values   []float32 // by bin, then channel: least, greatest; NaN where the bin has no value
}

// NewPeaks returns empty bins that cover span.
func NewPeaks(span Span, binSize int64, channels int) Peaks {
	first := span.Start / binSize
	bins := (span.Start+span.Len()+binSize-1)/binSize - first
	values := make([]float32, 2*int(bins)*channels)
	for i := range values {
		values[i] = float32(math.NaN())
	}
	return Peaks{first, binSize, channels, values}
}

// Bins returns the number of bins.
func (p Peaks) Bins() int { return len(p.Values) / (2 * p.Channels) }

// Span returns the samples the bins cover.
func (p Peaks) Span() Span {
	return Span{p.FirstBin * p.BinSize, (p.FirstBin + int64(p.Bins())) * p.BinSize}
}

// At returns a channel's least and greatest value in a bin, counted from the first here.
func (p Peaks) At(bin, channel int) (least, greatest float64) {
	pair := p.Values[2*(bin*p.Channels+channel):]
	return float64(pair[0]), float64(pair[1])
}

// Add widens the bins to include those samples of the block that fall in them.
func (p Peaks) Add(b Block) {
	b = b.Slice(p.Span())
	for i := range b.Len() {
		bin := p.bin(b.First + int64(i))
		for c, v := range b.Row(i) {
			widen(bin[2*c:], float32(v), float32(v))
		}
	}
}

// Merge widens the bins to include finer ones, whose size must divide BinSize.
func (p Peaks) Merge(finer Peaks) {
	span := p.Span().Intersect(finer.Span())
	for sample := span.Start; sample < span.End; sample += finer.BinSize {
		to, from := p.bin(sample), finer.bin(sample)
		for c := 0; c < len(to); c += 2 {
			widen(to[c:], from[c], from[c+1])
		}
	}
}

func (p Peaks) bin(sample int64) []float32 {
	at := int(sample/p.BinSize-p.FirstBin) * 2 * p.Channels
	return p.Values[at : at+2*p.Channels]
}

func widen(pair []float32, least, greatest float32) {
	if least < pair[0] || math.IsNaN(float64(pair[0])) {
		pair[0] = least
	}
	if greatest > pair[1] || math.IsNaN(float64(pair[1])) {
		pair[1] = greatest
	}
}
