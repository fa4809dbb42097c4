package classic

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"

	"gonum.org/v1/gonum/blas/gonum"

	"sinew/decoding/learn"
	"sinew/decoding/nn"
)

var blas gonum.Implementation

func dot(a, b []float32) float32 { return blas.Sdot(len(a), a, 1, b, 1) }

func narrow(to []float32, from []float64) []float32 {
	for i, v := range from {
		to[i] = float32(v)
	}
	return to
}

func matrixOf(examples []learn.Example) nn.Matrix {
	m := nn.NewMatrix(len(examples), len(examples[0].X))
	for i, e := range examples {
		narrow(m.Row(i), e.X)
	}
	return m
}

// centres is the training windows that a model compares new ones with.
type centres struct {
	points nn.Matrix
	factor nn.Factor
	norms  []float32 // squared
}

func newCentres(points nn.Matrix) *centres {
	c := &centres{points: points}
	c.factor.Set(points)
	for i := range points.Rows {
		c.norms = append(c.norms, dot(points.Row(i), points.Row(i)))
	}
	return c
}

// single makes a matrix of one window.
func single(x []float64) nn.Matrix { return matrixOf([]learn.Example{{X: x}}) }

// distances returns the mean squared difference between each row and each centre.
func (c *centres) distances(rows nn.Matrix) nn.Matrix {
	result, scale := c.factor.Dots(rows), 1/float32(rows.Columns)
	for i := range rows.Rows {
		norm, row := dot(rows.Row(i), rows.Row(i)), result.Row(i)
		for j, product := range row {
			row[j] = scale * (norm + c.norms[j] - 2*product)
		}
	}
	return result
}

// gaussian turns distances into likenesses. It stops short of those that float32 is slow at.
func gaussian(to, distances []float32, gamma float64) []float32 {
	for i, distance := range distances {
		exponent := -gamma * float64(distance)
		if to[i] = 0; exponent > -20 {
			to[i] = float32(math.Exp(exponent))
		}
	}
	return to
}

type savedCentres struct {
	Features int    `json:"features"`
	Values   []byte `json:"values"` // little-endian float32
}

func (c *centres) MarshalJSON() ([]byte, error) {
	values, err := binary.Append(nil, binary.LittleEndian, c.points.Data)
	if err != nil {
		return nil, err
	}
	return json.Marshal(savedCentres{c.points.Columns, values})
}

func (c *centres) UnmarshalJSON(data []byte) error {
	var s savedCentres
	if err := json.Unmarshal(data, &s); err != nil {
		return err
	} else if s.Features < 1 || len(s.Values) < 4*s.Features {
		return errors.New("the model file is damaged: it has no centres")
	}
	points := nn.NewMatrix(len(s.Values)/4/s.Features, s.Features)
	_, err := binary.Decode(s.Values, binary.LittleEndian, points.Data)
	*c = *newCentres(points)
	return err
}

// solveLarge replaces each right-hand side by (a + ridge·I)⁻¹ times it. It reads the lower half of a, and leaves
// its Cholesky factor there. It is many times faster than solve, but float32 needs a ridge that is not tiny.
func solveLarge(a nn.Matrix, ridge float32, sides [][]float32) {
	const block = 16
	var done nn.Factor
	for first := 0; first < a.Rows; first += block {
		width := min(block, a.Rows-first)
		known := nn.NewMatrix(a.Rows-first, width)
		if first > 0 {
			done.Set(a.Part(first, width, first))
			known = done.Dots(a.Part(first, a.Rows-first, first))
		}
		for i := first; i < a.Rows; i++ {
			row, taken := a.Row(i)[first:], known.Row(i-first)
			for j := range min(width, i-first+1) {
				pivot, sum := a.Row(first + j)[first:][:j+1], row[j]-taken[j]
				for k, v := range pivot[:j] {
					sum -= v * row[k]
				}
				if first+j < i {
					row[j] = sum / pivot[j]
				} else {
					row[j] = float32(math.Sqrt(float64(max(0, sum) + ridge)))
				}
			}
		}
	}
	for i := range a.Rows {
		row := a.Row(i)
		for _, x := range sides {
			x[i] = (x[i] - dot(row[:i], x)) / row[i]
		}
	}
	for i := a.Rows - 1; i >= 0; i-- {
		row := a.Row(i)
		for _, x := range sides {
			x[i] /= row[i]
			blas.Saxpy(i, -x[i], row, 1, x, 1)
		}
	}
}
