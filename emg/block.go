package emg

import "math"

// Span is the half-open range of samples [Start, End).
type Span struct {
	Start int64 `json:"start"`
	End   int64 `json:"end"`
}

// Len returns the number of samples in the span.
func (s Span) Len() int64 { return max(0, s.End-s.Start) }

// Contains reports whether all of inner lies in the span.
func (s Span) Contains(inner Span) bool { return s.Start <= inner.Start && inner.End <= s.End }

// Intersect returns the samples that lie in both spans.
func (s Span) Intersect(other Span) Span {
	start := max(s.Start, other.Start)
	return Span{start, max(start, min(s.End, other.End))}
}

// Shift returns the span moved later by some samples.
func (s Span) Shift(by int64) Span { return Span{s.Start + by, s.End + by} }

// Block is a run of consecutive samples of one stream. A missing value is NaN, never zero.
// Once handed on, a block is shared and must not be changed.
type Block struct {
	First    int64     // index of the first sample in its stream
	Channels int       // values per sample
	Values   []float64 // sample after sample
}

// MissingBlock returns a block over span in which every value is missing.
func MissingBlock(span Span, channels int) Block {
	values := make([]float64, int(span.Len())*channels)
	for i := range values {
		values[i] = math.NaN()
	}
	return Block{span.Start, channels, values}
}

// Len returns the number of samples.
func (b Block) Len() int {
	if b.Channels == 0 {
		return 0
	}
	return len(b.Values) / b.Channels
}

// Span returns the samples the block covers.
func (b Block) Span() Span { return Span{b.First, b.First + int64(b.Len())} }

// Row returns the block's i-th sample, a value per channel.
func (b Block) Row(i int) []float64 { return b.Values[i*b.Channels : (i+1)*b.Channels] }

// Slice returns the part of the block that lies in span, sharing its values.
func (b Block) Slice(span Span) Block {
	span = span.Intersect(b.Span())
	if span.Len() == 0 {
		return Block{First: span.Start, Channels: b.Channels}
	}
	from, to := int(span.Start-b.First), int(span.End-b.First)
	return Block{span.Start, b.Channels, b.Values[from*b.Channels : to*b.Channels]}
}

// Paste copies in those samples of another block that lie within this one.
func (b Block) Paste(other Block) {
	copy(b.Slice(other.Span()).Values, other.Slice(b.Span()).Values)
}

// Select returns a copy of the block that holds only the given columns.
func (b Block) Select(columns []int) Block {
	values := make([]float64, 0, b.Len()*len(columns))
	for i := range b.Len() {
		row := b.Row(i)
		for _, c := range columns {
			values = append(values, row[c])
		}
	}
	return Block{b.First, len(columns), values}
}
