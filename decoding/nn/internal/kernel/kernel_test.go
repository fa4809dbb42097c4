package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func random(r *rand.Rand, n int) []float32 {
	// A random offset varies the alignment.
	values := make([]float32, n+8)[r.IntN(8):][:n]
	for i := range values {
		values[i] = float32(r.NormFloat64())
	}
	return values
}

func use(tb testing.TB, set *instructionSet) {
	before := active
	active = set
	tb.Cleanup(func() { active = before })
}

func near(a, b []float32, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Abs(float64(x-y)) <= tolerance*(1+math.Abs(float64(y))) })
}

// The whole of c is compared, so a write outside the product shows too.
func TestMulMatchesTheDefinition(t *testing.T) {
	for _, set := range available() {
		use(t, set)
		r := rand.New(rand.NewPCG(1, 2))
		for trial := range 600 {
			rows, columns, first := 1+r.IntN(14), 1+r.IntN(140), r.IntN(3)
			if trial%50 == 0 {
				rows += blockRows
			}
			a := Left{Rows: rows, RowStride: r.IntN(9), Run: 1 + r.IntN(9), Step: 1 + r.IntN(3), Runs: 1 + r.IntN(3), RunStride: r.IntN(20)}
			a.Data = random(r, rows*9+100)
			depth := first + a.Run*a.Runs
			b := random(r, depth*columns)
			var packed Packed
			at := func(k, j int) float32 { return b[k*columns+j] }
			if packed.Resize(depth, columns); trial%2 == 0 {
				packed.Fill(0, depth, Rows{b, columns})
			} else {
				packed.FillTransposed(0, depth, Rows{b, depth})
				at = func(k, j int) float32 { return b[j*depth+k] }
			}
			c := Rows{random(r, (rows+1)*(columns+3)), columns + 3}
			start := []Rows{{}, {Data: random(r, columns)}, c}[trial%3]
			want := slices.Clone(c.Data)
			for i := range rows {
				for j := range columns {
					var sum float32
					if start.Data != nil {
						sum = start.at(i, j).Data[0]
					}
					for k := range a.Run * a.Runs {
						sum += a.Data[i*a.RowStride+k/a.Run*a.RunStride+k%a.Run*a.Step] * at(first+k, j)
					}
					want[i*c.Stride+j] = sum
				}
			}
			if Mul(c, start, a, &packed, first); !near(c.Data, want, 1e-5) {
				t.Fatalf("%s: %d x %d x %d is wrong", set.name, rows, depth-first, columns)
			}
		}
	}
}

func TestOperationsMatchTheirTwins(t *testing.T) {
	run := func(set *instructionSet, op operation, seed uint64) []float32 {
		use(t, set)
		r := rand.New(rand.NewPCG(seed, 0))
		rows, columns := 1+r.IntN(3), 1+r.IntN(70)
		var operands []Rows
		for i := range maxOperands {
			values := random(r, (rows+1)*(columns+2))
			for j := range values {
				switch {
				case op == opAdam && i == 3:
					values[j] *= values[j]
				case op == opLSTM && j%7 == 0:
					values[j] *= 100
				case op == opMaxGradient || op == opReLUGradient:
					values[j] = float32(int(values[j])) // makes ties
				}
			}
			operands = append(operands, Rows{values, []int{0, columns + 2}[min(1, r.IntN(4))]})
			if op == opLSTM || op == opLSTMGradient {
				operands[i].Stride = columns + 2
			}
		}
		apply(op, rows, columns, scalars{0.1, 0.9, 0.99, 0.01}, operands...)
		var all []float32
		for _, operand := range operands {
			all = append(all, operand.Data...)
		}
		return all
	}
	for _, set := range available() {
		for op := range opAdam + 1 {
			for seed := range uint64(30) {
				if !near(run(set, op, seed), run(plainGo, op, seed), 2e-5) {
					t.Fatalf("%s: operation %d differs from its twin with seed %d", set.name, op, seed)
				}
			}
		}
	}
}

func BenchmarkMul(b *testing.B) {
	const rows, depth, columns = 6000, 384, 128
	for _, set := range available() {
		b.Run(set.name, func(b *testing.B) {
			use(b, set)
			r := rand.New(rand.NewPCG(1, 2))
			var packed Packed
			packed.Resize(depth, columns)
			packed.Fill(0, depth, Rows{random(r, depth*columns), columns})
			a, c := Left{Data: random(r, rows*depth), Rows: rows, RowStride: depth, Run: depth, Step: 1, Runs: 1}, make([]float32, rows*columns)
			for b.Loop() {
				Mul(Rows{c, columns}, Rows{}, a, &packed, 0)
			}
			b.ReportMetric(2*rows*depth*columns*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
	}
}
