package nn

import "sinew/decoding/nn/internal/kernel"

// AveragePool replaces each run of that many steps by its mean. Steps left over at the end are dropped.
func AveragePool(size int) Layer {
	return func(_ *builder, in Shape) (op, Shape) {
		return &averagePool{pool{size: size}}, Shape{in.Steps / size, in.Channels}
	}
}

// Mean replaces all the steps by their mean.
func Mean() Layer {
	return func(b *builder, in Shape) (op, Shape) { return AveragePool(in.Steps)(b, in) }
}

// MaxPool replaces each run of that many steps by its greatest value. Steps left over at the end are dropped.
func MaxPool(size int) Layer {
	return func(_ *builder, in Shape) (op, Shape) {
		return &maxPool{pool{size: size}}, Shape{in.Steps / size, in.Channels}
	}
}

type pool struct {
	size     int
	x, y, dx tensor
}

func (p *pool) begin(x tensor) tensor {
	p.x = x
	return p.y.resize(Shape{x.Steps / p.size, x.Channels}, x.batch)
}

func (p *pool) beginBackward() tensor {
	dx := p.dx.resize(p.x.Shape, p.x.batch)
	clear(dx.steps(p.y.Steps*p.size, dx.Steps).data)
	return dx
}

// run returns the steps that make up one pooled step, each as a row.
func (p *pool) run(t tensor, step int) kernel.Rows {
	return kernel.Rows{Data: t.steps(step*p.size, t.Steps).data, Stride: t.batch * t.Channels}
}

func (p *pool) node(g *graph, kind, input string) string {
	return g.node(kind, []string{input}, attributes{"kernel_shape": []int{p.size}, "strides": []int{p.size}})
}

type averagePool struct{ pool }

func (p *averagePool) forward(x tensor) tensor {
	y := p.begin(x)
	clear(y.data)
	for t := range y.Steps {
		mean := kernel.Rows{Data: y.step(t)}
		kernel.Mix(p.size, len(mean.Data), mean, 1, mean, 1/float32(p.size), p.run(x, t))
	}
	return y
}

func (p *averagePool) backward(dy tensor) tensor {
	dx := p.beginBackward()
	for t := range dy.Steps {
		from := kernel.Rows{Data: dy.step(t)}
		kernel.Mix(p.size, len(from.Data), p.run(dx, t), 1/float32(p.size), from, 0, from)
	}
	return dx
}

func (p *averagePool) export(g *graph, input string) string { return p.node(g, "AveragePool", input) }

type maxPool struct{ pool }

func (p *maxPool) forward(x tensor) tensor {
	y := p.begin(x)
	for t := range y.Steps {
		greatest := x.step(t * p.size)
		for i := min(1, p.size-1); i < p.size; i++ {
			kernel.Max(y.step(t), greatest, x.step(t*p.size+i))
			greatest = y.step(t)
		}
	}
	return y
}

func (p *maxPool) backward(dy tensor) tensor {
	dx := p.beginBackward()
	for t := range dy.Steps * p.size {
		kernel.MaxGradient(dx.step(t), dy.step(t/p.size), p.x.step(t), p.y.step(t/p.size))
	}
	return dx
}

func (p *maxPool) export(g *graph, input string) string { return p.node(g, "MaxPool", input) }
