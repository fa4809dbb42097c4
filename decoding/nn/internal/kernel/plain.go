package kernel

import "math"

// plainRow is the twin of every operation in rows.go, on one row.
func plainRow(op operation, v *[maxOperands][]float32, s scalars) {
	a, b, c, d, e := v[0], v[1], v[2], v[3], v[4]
	for i := range a {
		switch op {
		case opMix:
			a[i] = s[0]*b[i] + s[1]*c[i]
		case opMultiply:
			a[i] = b[i] * c[i]
		case opMax:
			a[i] = max(b[i], c[i])
		case opMaxGradient:
			left := keepIf(d[i] > c[i], b[i])
			a[i], b[i] = b[i]-left, left
		case opReLU:
			a[i] = max(a[i], 0)
		case opReLUGradient:
			a[i] = keepIf(b[i] > 0, a[i])
		case opAffine:
			a[i] = b[i]*c[i] + d[i]
		case opAffine2:
			a[i] = a[i]*b[i] + c[i]*d[i] + e[i]
		case opMoments:
			a[i], b[i] = a[i]+c[i], b[i]+c[i]*d[i]
		case opLSTM:
			a[i], b[i], c[i], d[i] = sigmoid(a[i]), sigmoid(b[i]), tanh(c[i]), sigmoid(d[i])
			v[5][i] = b[i]*e[i] + a[i]*c[i]
			v[6][i] = d[i] * tanh(v[5][i])
		case opLSTMGradient:
			input, forget, candidate, output, squashed, dHidden := a[i], b[i], c[i], d[i], tanh(v[5][i]), v[6][i]
			dCell := v[7][i] + dHidden*output*(1-squashed*squashed)
			a[i] = flush(dCell * candidate * input * (1 - input))
			b[i] = flush(dCell * e[i] * forget * (1 - forget))
			c[i] = flush(dCell * input * (1 - candidate*candidate))
			d[i] = flush(dHidden * squashed * output * (1 - output))
			v[7][i] = flush(dCell * forget)
		case opAdam:
			c[i] = flush(s[1]*c[i] + (1-s[1])*b[i])
			d[i] = s[2]*d[i] + (1-s[2])*(b[i]*b[i]+tiny*tiny)
			a[i] -= s[0] * c[i] / (float32(math.Sqrt(float64(d[i]))) + s[3])
		}
	}
}

func keepIf(condition bool, v float32) float32 {
	if condition {
		return v
	}
	return 0
}

func sigmoid(x float32) float32 { return float32(1 / (1 + math.Exp(float64(-x)))) }
func tanh(x float32) float32    { return float32(math.Tanh(float64(x))) }

// Gradients fade toward denormal numbers, on which many processors slow down a hundredfold.
const tiny = 1e-15

// flush rounds what is far below tiny to zero.
func flush(x float32) float32 { return float32(x+tiny) - tiny }
