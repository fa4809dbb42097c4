// Package kernel is the float32 arithmetic under the networks: a matrix product and a few operations on rows.
// Each runs as vector code where the processor allows, and has a twin in plain Go that it is tested against.
// Nothing here allocates.
package kernel

//go:generate go run ./gen -out kernel_amd64.s -neon kernel_arm64.s

// instructionSet is a kind of vector unit.
type instructionSet struct {
	name  string
	lanes int // float32s in a vector
	panel int // columns of a product that fit the registers at once
}

var (
	plainGo = &instructionSet{"go", 1, 16}

	// active is the best that this processor has. Matrices are packed for it, so only tests may change it.
	active = available()[0]
)

// Name says which instruction set the kernels use on this processor.
func Name() string { return active.name }

// Rows is a matrix whose rows start Stride apart. A stride of 0 makes every row the same one.
type Rows struct {
	Data   []float32
	Stride int
}

// at returns the matrix from a row and a column on.
func (r Rows) at(row, column int) Rows { return Rows{r.Data[row*r.Stride+column:], r.Stride} }

// check panics unless the matrix is that large, because the assembly checks nothing.
func (r Rows) check(rows, columns int) { _ = r.Data[(rows-1)*r.Stride+columns-1] }
