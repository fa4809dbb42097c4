package kernel

// The operations below work value by value. A result may be one of the inputs.

// Mix sets y to p·a + q·b, over rows of that many columns.
func Mix(rows, columns int, y Rows, p float32, a Rows, q float32, b Rows) {
	apply(opMix, rows, columns, scalars{p, q}, y, a, b)
}

// Add adds x to y.
func Add(y, x []float32) { Mix(1, len(y), Rows{Data: y}, 1, Rows{Data: y}, 1, Rows{Data: x}) }

// Multiply sets y to a·b.
func Multiply(y, a, b []float32) { applyFlat(opMultiply, scalars{}, y, a, b) }

// Max sets y to the greater of a and b.
func Max(y, a, b []float32) { applyFlat(opMax, scalars{}, y, a, b) }

// MaxGradient gives dx the part of dy whose maximum y came from x, and takes it out of dy so that a tie counts once.
func MaxGradient(dx, dy, x, y []float32) { applyFlat(opMaxGradient, scalars{}, dx, dy, x, y) }

// ReLU replaces the negative values of x by zero.
func ReLU(x []float32) { applyFlat(opReLU, scalars{}, x) }

// ReLUGradient zeroes dy wherever y is.
func ReLUGradient(dy, y []float32) { applyFlat(opReLUGradient, scalars{}, dy, y) }

// Affine sets y to x·scale + shift, which have a value for each column.
func Affine(y, x, scale, shift []float32) {
	n := len(scale)
	apply(opAffine, len(y)/n, n, scalars{}, Rows{y, n}, Rows{x, n}, Rows{Data: scale}, Rows{Data: shift})
}

// Affine2 sets y to y·p + x·q + shift, which have a value for each column.
func Affine2(y, p, x, q, shift []float32) {
	n := len(p)
	apply(opAffine2, len(y)/n, n, scalars{}, Rows{y, n}, Rows{Data: p}, Rows{x, n}, Rows{Data: q}, Rows{Data: shift})
}

// Moments adds each column's sum of a to sums, and of a·b to products.
func Moments(sums, products, a, b []float32) {
	n := len(sums)
	apply(opMoments, len(a)/n, n, scalars{}, Rows{Data: sums}, Rows{Data: products}, Rows{a, n}, Rows{b, n})
}

// LSTM takes one step of that many units. Each row of gates holds the input, forget, candidate and output gates,
// and is activated in place.
func LSTM(units int, gates, cellBefore, cell, hidden []float32) {
	gate := func(i int) Rows { return Rows{gates[i*units:], 4 * units} }
	apply(opLSTM, len(cell)/units, units, scalars{}, gate(0), gate(1), gate(2), gate(3),
		Rows{cellBefore, units}, Rows{cell, units}, Rows{hidden, units})
}

// LSTMGradient undoes a step. It replaces the gates by their gradient, and moves dCell to the step before.
func LSTMGradient(units int, gates, cellBefore, cell, dHidden, dCell []float32) {
	gate := func(i int) Rows { return Rows{gates[i*units:], 4 * units} }
	apply(opLSTMGradient, len(cell)/units, units, scalars{}, gate(0), gate(1), gate(2), gate(3),
		Rows{cellBefore, units}, Rows{cell, units}, Rows{dHidden, units}, Rows{dCell, units})
}

// Adam updates the moments m and v with the gradient g, and moves the weights by -rate·m/(√v + epsilon).
func Adam(weights, g, m, v []float32, rate, beta1, beta2, epsilon float32) {
	applyFlat(opAdam, scalars{rate, beta1, beta2, epsilon}, weights, g, m, v)
}

// operation numbers are shared with gen/operations.go.
type operation int

const (
	opMix operation = iota
	opMultiply
	opMax
	opMaxGradient
	opReLU
	opReLUGradient
	opAffine
	opAffine2
	opMoments
	opLSTM
	opLSTMGradient
	opAdam
)

const maxOperands = 8

type scalars [4]float32

// rowArgs is what the assembly is given. Distances are in bytes. gen/main.go has the same layout.
type rowArgs struct {
	operation   operation
	rows, width int
	data        [maxOperands]*float32
	strides     [maxOperands]int
	scalars     scalars
}

func applyFlat(op operation, s scalars, operands ...[]float32) {
	var rows [maxOperands]Rows
	for i, operand := range operands {
		rows[i].Data = operand
	}
	apply(op, 1, len(operands[0]), s, rows[:len(operands)]...)
}

// apply gives whole vectors to the assembly, and any columns that are left to the twin.
func apply(op operation, rows, columns int, s scalars, operands ...Rows) {
	if rows == 0 || columns == 0 {
		return
	}
	done := 0
	if active != plainGo && columns >= active.lanes {
		done = columns - columns%active.lanes
		args := rowArgs{operation: op, rows: rows, width: 4 * done, scalars: s}
		for i, operand := range operands {
			operand.check(rows, columns)
			args.data[i], args.strides[i] = &operand.Data[0], 4*operand.Stride
		}
		vectorRows(&args)
	}
	for row := 0; row < rows && done < columns; row++ {
		var v [maxOperands][]float32
		for i, operand := range operands {
			v[i] = operand.at(row, done).Data[:columns-done]
		}
		plainRow(op, &v, s)
	}
}
