package kernel

// A product is computed in tiles of up to tileRows rows by one panel of columns, which stay in registers
// while the whole depth goes by.
const (
	tileRows  = 6
	maxPanel  = 64
	blockRows = 32 * tileRows // of the left matrix, to stay in cache across the panels
)

// Packed is the right-hand matrix of a product, laid out so that each panel of columns is read in one sweep.
type Packed struct {
	depth, columns int
	data           []float32
}

// Resize sets the shape. It allocates only to grow.
func (p *Packed) Resize(depth, columns int) {
	size := depth * roundUp(columns, active.lanes)
	if cap(p.data) < size {
		p.data = make([]float32, size)
	}
	p.depth, p.columns, p.data = depth, columns, p.data[:size]
}

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }

// panel returns the rows of the panel that starts at a column, and how many of its columns are real.
func (p *Packed) panel(column int) (_ Rows, columns int) {
	columns = min(active.panel, p.columns-column)
	return Rows{p.data[column*p.depth:], roundUp(columns, active.lanes)}, columns
}

// Fill copies in n rows, from row first on.
func (p *Packed) Fill(first, n int, from Rows) {
	for column := 0; column < p.columns; column += active.panel {
		panel, columns := p.panel(column)
		for i := range n {
			copy(panel.Data[(first+i)*panel.Stride:][:columns], from.Data[i*from.Stride+column:])
		}
	}
}

// FillTransposed copies in n rows, from row first on, that are the columns of a matrix.
func (p *Packed) FillTransposed(first, n int, from Rows) {
	const strip = 4 // source rows read side by side, so that writes are not all a row apart
	for column := 0; column < p.columns; column += active.panel {
		panel, columns := p.panel(column)
		to := panel.Data[first*panel.Stride:]
		j := 0
		for ; j+strip <= columns; j += strip {
			a, b, c, d := from.at(column+j, 0).Data[:n], from.at(column+j+1, 0).Data[:n], from.at(column+j+2, 0).Data[:n], from.at(column+j+3, 0).Data[:n]
			for i := range a {
				*(*[strip]float32)(to[i*panel.Stride+j:]) = [strip]float32{a[i], b[i], c[i], d[i]}
			}
		}
		for ; j < columns; j++ {
			for i, v := range from.at(column+j, 0).Data[:n] {
				to[i*panel.Stride+j] = v
			}
		}
	}
}

// Left is the left-hand matrix of a product, read where it lies. Each row is made of Runs runs of Run values,
// which is how a convolution's taps are read without being copied out.
type Left struct {
	Data            []float32
	Rows, RowStride int
	Run, Step       int // values in a run, and the distance between them
	Runs, RunStride int
}

// Mul sets c to start + a·b, using the rows of b from row first on. With no start it is zero; start may be c itself.
func Mul(c, start Rows, a Left, b *Packed, first int) {
	if a.Rows == 0 {
		return
	}
	_ = a.Data[(a.Rows-1)*a.RowStride+(a.Runs-1)*a.RunStride+(a.Run-1)*a.Step]
	if c.check(a.Rows, b.columns); first < 0 || a.Run < 1 || a.Runs < 1 || first+a.Runs*a.Run > b.depth {
		panic("kernel: the depths of a product differ")
	} else if start.Data != nil {
		start.check(a.Rows, b.columns)
	}
	for block := 0; block < a.Rows; block += blockRows {
		end := min(a.Rows, block+blockRows)
		for column := 0; column < b.columns; column += active.panel {
			panel, columns := b.panel(column)
			// Even tiles: seven rows go faster as four and three than as six and one.
			for row, tiles := block, (end-block+tileRows-1)/tileRows; row < end; tiles-- {
				part, from := a, Rows{Data: zeros[:]}
				part.Data, part.Rows = a.Data[row*a.RowStride:], (end-row+tiles-1)/tiles
				if start.Data != nil {
					from = start.at(row, column)
				}
				mulTile(c.at(row, column), from, &part, panel.at(first, 0), columns)
				row += part.Rows
			}
		}
	}
}

var zeros [maxPanel]float32

// tileArgs is what the assembly is given. Distances are in bytes. gen/main.go has the same layout.
type tileArgs struct {
	shape                           int // tileRows*(vectors-1) + rows-1
	a, b, start, c                  *float32
	rowStride, step, run, runs, gap int
	startStride, cStride            int
}

func mulTile(c, start Rows, a *Left, b Rows, columns int) {
	switch {
	case active == plainGo:
		plainTile(c, start, a, b, columns)
	case columns < b.Stride:
		raggedTile(c, start, a, b, columns)
	default:
		vectorTile(&tileArgs{
			shape: tileRows*(columns/active.lanes-1) + a.Rows - 1,
			a:     &a.Data[0], b: &b.Data[0], start: &start.Data[0], c: &c.Data[0],
			rowStride: 4 * a.RowStride, step: 4 * a.Step, run: a.Run, runs: a.Runs, gap: 4 * (a.RunStride - a.Run*a.Step),
			startStride: 4 * start.Stride, cStride: 4 * c.Stride,
		})
	}
}

// raggedTile computes a tile that ends in the middle of a vector, in a space where the vector fits.
func raggedTile(c, start Rows, a *Left, b Rows, columns int) {
	var space [tileRows * maxPanel]float32
	whole := Rows{space[:], maxPanel}
	for i := range a.Rows {
		copy(whole.at(i, 0).Data[:columns], start.at(i, 0).Data)
	}
	mulTile(whole, whole, a, b, b.Stride)
	for i := range a.Rows {
		copy(c.at(i, 0).Data[:columns], whole.at(i, 0).Data)
	}
}

func plainTile(c, start Rows, a *Left, b Rows, columns int) {
	for i := range a.Rows {
		sums, right := c.at(i, 0).Data[:columns], b.Data
		copy(sums, start.at(i, 0).Data)
		for run := range a.Runs {
			for k := range a.Run {
				left := a.Data[i*a.RowStride+run*a.RunStride+k*a.Step]
				for j, v := range right[:len(sums)] {
					sums[j] += left * v
				}
				right = right[b.Stride:]
			}
		}
	}
}
