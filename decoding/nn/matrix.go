package nn

import "sinew/decoding/nn/internal/kernel"

// Matrix lends the networks' matrix product to other models. Its rows start Stride apart.
type Matrix struct {
	Rows, Columns, Stride int
	Data                  []float32
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	return Matrix{rows, columns, columns, make([]float32, rows*columns)}
}

// Row returns a row, which shares the matrix's memory.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride:][:m.Columns] }

// Part returns that many rows from one on, cut to their first columns.
func (m Matrix) Part(first, rows, columns int) Matrix {
	return Matrix{rows, columns, m.Stride, m.Data[first*m.Stride:]}
}

// Factor is a matrix laid out for products. Any number of goroutines may multiply by it.
type Factor struct {
	rows   int
	packed kernel.Packed
}

// Set copies in a matrix.
func (f *Factor) Set(m Matrix) {
	f.rows = m.Rows
	f.packed.Resize(m.Columns, m.Rows)
	f.packed.FillTransposed(0, m.Columns, kernel.Rows{Data: m.Data, Stride: m.Stride})
}

// Dots returns the dot product of each row of a with each row of the factor.
func (f *Factor) Dots(a Matrix) Matrix {
	c := NewMatrix(a.Rows, f.rows)
	left := kernel.Left{Data: a.Data, Rows: a.Rows, RowStride: a.Stride, Run: a.Columns, Step: 1, Runs: 1}
	kernel.Mul(kernel.Rows{Data: c.Data, Stride: c.Stride}, kernel.Rows{}, left, &f.packed, 0)
	return c
}
