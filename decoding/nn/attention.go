package nn

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"

	"sinew/decoding/nn/internal/kernel"
)

// Attention is unscaled self-attention between a window's steps: softmax(QKᵀ)V.
func Attention() Layer {
	return func(b *builder, in Shape) (op, Shape) {
		project := func() *linear { return newLinear(b, in.Channels, in.Channels, 1, false) }
		b.activations += 3 * in.size()
		return &attention{query: project(), key: project(), value: project(), dScores: make([]float32, in.Steps)}, in
	}
}

type attention struct {
	query, key, value *linear

	scores        tensor // for each step and window, how much it attends to each step
	y, dq, dk, dv tensor
	dScores       []float32
}

func dot(a, b []float32) float32 { return gonum.Implementation{}.Sdot(len(a), a, 1, b, 1) }

func addScaled(y []float32, factor float32, x []float32) {
	gonum.Implementation{}.Saxpy(len(y), factor, x, 1, y, 1)
}

func softmax(scores []float32) {
	greatest, total := slices.Max(scores), float32(0)
	for i, score := range scores {
		scores[i] = float32(math.Exp(float64(max(-60, score-greatest)))) // any less would be denormal
		total += scores[i]
	}
	for i := range scores {
		scores[i] /= total
	}
}

func (a *attention) forward(x tensor) tensor {
	q, k, v := a.query.forward(x), a.key.forward(x), a.value.forward(x)
	a.scores.resize(Shape{x.Steps, x.Steps}, x.batch)
	clear(a.y.resize(x.Shape, x.batch).data)
	for w := range x.batch {
		for t := range x.Steps {
			scores := a.scores.at(t, w)
			for s := range scores {
				scores[s] = dot(q.at(t, w), k.at(s, w))
			}
			softmax(scores)
			for s, share := range scores {
				addScaled(a.y.at(t, w), share, v.at(s, w))
			}
		}
	}
	return a.y
}

func (a *attention) backward(dy tensor) tensor {
	q, k, v := a.query.y, a.key.y, a.value.y
	for _, gradient := range []*tensor{&a.dq, &a.dk, &a.dv} {
		clear(gradient.resize(dy.Shape, dy.batch).data)
	}
	for w := range dy.batch {
		for t := range dy.Steps {
			scores := a.scores.at(t, w)
			for s, share := range scores {
				a.dScores[s] = dot(dy.at(t, w), v.at(s, w))
				addScaled(a.dv.at(s, w), share, dy.at(t, w))
			}
			mean := dot(scores, a.dScores)
			for s, share := range scores {
				addScaled(a.dq.at(t, w), share*(a.dScores[s]-mean), k.at(s, w))
				addScaled(a.dk.at(s, w), share*(a.dScores[s]-mean), q.at(t, w))
			}
		}
	}
	dx := a.key.backward(a.dk)
	kernel.Add(dx.data, a.value.backward(a.dv).data)
	if fromQuery := a.query.backward(a.dq); fromQuery.data != nil {
		kernel.Add(dx.data, fromQuery.data)
	}
	return dx
}

func (a *attention) export(g *graph, input string) string {
	q, k, v := a.query.export(g, input), a.key.export(g, input), a.value.export(g, input)
	scores := g.node("Softmax", []string{g.node("MatMul", []string{g.transpose(q, 0, 2, 1), k}, nil)}, attributes{"axis": 2})
	return g.node("MatMul", []string{v, g.transpose(scores, 0, 2, 1)}, nil)
}
