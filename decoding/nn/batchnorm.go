package nn

import (
	"math"

	"sinew/decoding/nn/internal/kernel"
)

// BatchNorm standardises each channel over the batch and its steps, then scales and shifts it.
// Outside training it uses running averages of the batches' statistics.
func BatchNorm(epsilon float64) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		n := in.Channels
		measured := func(value float32) *weights {
			return b.parameter(n, func(p *parameter) {
				filled(value)(p)
				p.fixed = true
			})
		}
		return &batchNorm{
			pass: b.pass, epsilon: epsilon,
			gain: b.parameter(n, filled(1)), bias: b.parameter(n, filled(0)), means: measured(0), variances: measured(1),
			totals: make([]float64, 2*n+1), partial: make([]float32, 2*n),
			mean: make([]float64, n), precision: make([]float64, n),
			scale: make([]float32, n), shift: make([]float32, n), slope: make([]float32, n),
		}, in
	}
}

type batchNorm struct {
	*pass
	epsilon                      float64
	gain, bias, means, variances *weights

	x, y                tensor
	totals              []float64
	partial             []float32
	mean, precision     []float64 // precision is one over the deviation
	scale, shift, slope []float32
}

// moments returns each channel's sum of a and of a·b, and how many values they are over, for the whole batch.
// float32 sums only short stretches, beyond which it would lose digits.
func (n *batchNorm) moments(a, b tensor) (sums, products []float64, count float64) {
	const stretch = 256
	channels := a.Channels
	clear(n.totals)
	for from := 0; from < len(a.data); from += stretch * channels {
		to := min(len(a.data), from+stretch*channels)
		clear(n.partial)
		kernel.Moments(n.partial[:channels], n.partial[channels:], a.data[from:to], b.data[from:to])
		for i, v := range n.partial {
			n.totals[i] += float64(v)
		}
	}
	n.totals[2*channels] = float64(a.Steps * a.batch)
	n.team.sum(n.member, n.totals)
	return n.totals[:channels], n.totals[channels : 2*channels], n.totals[2*channels]
}

func (n *batchNorm) forward(x tensor) tensor {
	const momentum = 0.1
	var sums, squares []float64
	var count float64
	if n.training {
		sums, squares, count = n.moments(x, x)
	}
	for c := range x.Channels {
		var mean, variance float64
		if n.training {
			mean = sums[c] / count
			variance = max(0, squares[c]/count-mean*mean)
		} else {
			mean, variance = float64(n.means.values[c]), float64(n.variances.values[c])
		}
		if n.training && n.member == 0 {
			n.means.values[c] += momentum * (float32(mean) - n.means.values[c])
			n.variances.values[c] += momentum * (float32(variance*count/max(1, count-1)) - n.variances.values[c])
		}
		n.mean[c], n.precision[c] = mean, 1/math.Sqrt(variance+n.epsilon)
		n.scale[c] = n.gain.values[c] * float32(n.precision[c])
		n.shift[c] = n.bias.values[c] - float32(mean)*n.scale[c]
	}
	n.x = x
	kernel.Affine(n.y.resize(x.Shape, x.batch).data, x.data, n.scale, n.shift)
	return n.y
}

// backward is dx = scale·(dy - mean(dy) - x̂·mean(dy·x̂)), with x̂ the standardised input, gathered into one pass.
func (n *batchNorm) backward(dy tensor) tensor {
	sums, products, count := n.moments(dy, n.x)
	for c := range dy.Channels {
		dGain := (products[c] - n.mean[c]*sums[c]) * n.precision[c]
		if n.member == 0 { // the moments are the whole team's already
			n.gain.gradient[c] += float32(dGain)
			n.bias.gradient[c] += float32(sums[c])
		}
		slope := -float64(n.scale[c]) * dGain * n.precision[c] / count
		n.slope[c], n.shift[c] = float32(slope), float32(-float64(n.scale[c])*sums[c]/count-slope*n.mean[c])
	}
	kernel.Affine2(dy.data, n.scale, n.x.data, n.slope, n.shift)
	return dy
}

func (n *batchNorm) export(g *graph, input string) string {
	inputs := []string{input}
	for _, w := range []*weights{n.gain, n.bias, n.means, n.variances} {
		inputs = append(inputs, g.floats(w.values, len(w.values)))
	}
	return g.node("BatchNormalization", inputs, attributes{"epsilon": float32(n.epsilon)})
}
