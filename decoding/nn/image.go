package nn

// Image says how a step's channels make up an image: by row, then column, then filter.
type Image struct{ Height, Width int }

func (im Image) pixels() int { return im.Height * im.Width }

const around = 3 * 3

// neighbours gives each pixel the values of the nine around it, with zeros beyond the edges.
func (im Image) neighbours() Layer {
	return func(b *builder, in Shape) (op, Shape) {
		return Gather(Shape{in.Steps, around * in.Channels}, in.Channels/im.pixels(), func(step, slot int) (int, int) {
			pixel, offset := slot/around, slot%around
			row, column := pixel/im.Width+offset/3-1, pixel%im.Width+offset%3-1
			if row < 0 || row >= im.Height || column < 0 || column >= im.Width {
				return -1, 0
			}
			return step, row*im.Width + column
		})(b, in)
	}
}

// Conv is a 3 x 3 x 3 convolution over a flow of images, and then the layers on each pixel. It keeps their size.
func (im Image) Conv(filters int, then ...Layer) Layer {
	return Sequence(im.neighbours(), Shared(im.pixels(), Conv(filters, 3), Sequence(then...)))
}

// MaxPool keeps the greatest value in each tile, whole or not, and also returns the smaller image.
func (im Image) MaxPool(tile Image) (Layer, Image) {
	small := Image{(im.Height + tile.Height - 1) / tile.Height, (im.Width + tile.Width - 1) / tile.Width}
	return func(b *builder, in Shape) (op, Shape) {
		filters, n := in.Channels/im.pixels(), tile.pixels()
		tiles := Gather(Shape{in.Steps * n, small.pixels() * filters}, filters, func(step, pixel int) (int, int) {
			row, column := pixel/small.Width*tile.Height+step%n/tile.Width, pixel%small.Width*tile.Width+step%n%tile.Width
			return step / n, min(row, im.Height-1)*im.Width + min(column, im.Width-1)
		})
		return Sequence(tiles, MaxPool(n))(b, in)
	}, small
}

// LSTM is a ConvLSTM: an LSTM at each pixel, which sees the inputs and the last outputs of the nine around it.
func (im Image) LSTM(units int) Layer {
	return Sequence(im.neighbours(), Shared(im.pixels(), func(b *builder, in Shape) (op, Shape) {
		l := newLSTM(b, in, units, around*units)
		neighbours, _ := im.neighbours()(b, Shape{1, im.pixels() * units})
		b.activations += around * in.Steps * units
		return &convLSTM{lstm: l, neighbours: neighbours.(*gather), pixels: im.pixels()}, Shape{in.Steps, units}
	}))
}

// convLSTM is given each pixel as a window.
type convLSTM struct {
	*lstm
	neighbours  *gather
	pixels      int
	seen, dSeen tensor // the outputs around each pixel, a step before
}

func (l *convLSTM) forward(x tensor) tensor {
	l.seen.resize(Shape{x.Steps, around * l.units}, x.batch)
	return l.unroll(x, func(t int) tensor {
		seen := l.seen.steps(t, t+1)
		l.neighbours.pieces(seen.merge(l.pixels), l.hidden.steps(t, t+1).merge(l.pixels), copyPiece)
		return seen
	})
}

func (l *convLSTM) backward(dy tensor) tensor {
	return l.rewind(dy, l.seen, func(dHidden, dGates tensor) {
		clear(l.dSeen.resize(Shape{1, around * l.units}, dy.batch).data)
		l.recurrent.addBackward(l.dSeen, dGates)
		l.neighbours.pieces(l.dSeen.merge(l.pixels), dHidden.merge(l.pixels), returnPiece)
	})
}

// export writes out every step, as ONNX has no such layer.
func (l *convLSTM) export(g *graph, input string) string {
	all := l.input.export(g, input)
	var cell string
	var outputs []string
	for t := range l.steps {
		gates := g.slice(all, 2, t, t+1)
		if t > 0 {
			seen := l.neighbours.export(g, g.reshape(outputs[t-1], -1, l.pixels*l.units, 1))
			gates = g.apply("Add", gates, l.recurrent.export(g, g.reshape(seen, -1, around*l.units, 1)))
		}
		gate := func(i int, activation string) string {
			return g.apply(activation, g.slice(gates, 1, i*l.units, (i+1)*l.units))
		}
		if added := g.apply("Mul", gate(0, "Sigmoid"), gate(2, "Tanh")); t > 0 {
			cell = g.apply("Add", added, g.apply("Mul", gate(1, "Sigmoid"), cell))
		} else {
			cell = added
		}
		outputs = append(outputs, g.apply("Mul", gate(3, "Sigmoid"), g.apply("Tanh", cell)))
	}
	return g.node("Concat", outputs, attributes{"axis": 2})
}
