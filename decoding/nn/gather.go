package nn

// Gather builds each window anew from pieces of itself. Channels are counted in slots of run values each. For each
// step and slot of the result, source gives the step and slot to copy, or a negative step for zeros.
func Gather(out Shape, run int, source func(step, slot int) (fromStep, fromSlot int)) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		g := &gather{in: in, out: out, run: run, first: !b.learnt}
		for step := range out.Steps {
			for slot := range out.Channels / run {
				fromStep, fromSlot := source(step, slot)
				g.sources = append(g.sources, place{int32(fromStep), int32(fromSlot * run)})
			}
		}
		return g, out
	}
}

type place struct{ step, channel int32 }

type gather struct {
	in, out Shape
	run     int
	sources []place
	first   bool
	y, dx   tensor
}

// pieces visits each run of y with its source in x, which is nil for zeros.
func (g *gather) pieces(y, x tensor, visit func(inY, inX []float32)) {
	slots := g.out.Channels / g.run
	for t := range y.Steps {
		for w := range y.batch {
			row := y.at(t, w)
			for slot, from := range g.sources[t*slots:][:slots] {
				var source []float32
				if from.step >= 0 {
					source = x.data[(int(from.step)*x.batch+w)*x.Channels+int(from.channel):][:g.run]
				}
				visit(row[slot*g.run:][:g.run], source)
			}
		}
	}
}

func copyPiece(inY, inX []float32) {
	if len(inX) == 1 {
		inY[0] = inX[0]
	} else if copy(inY, inX) == 0 {
		clear(inY)
	}
}

func returnPiece(inY, inX []float32) {
	if len(inX) > 0 {
		addScaled(inX, 1, inY)
	}
}

func (g *gather) forward(x tensor) tensor {
	g.pieces(g.y.resize(g.out, x.batch), x, copyPiece)
	return g.y
}

func (g *gather) backward(dy tensor) tensor {
	if g.first {
		return tensor{}
	}
	clear(g.dx.resize(g.in, dy.batch).data)
	g.pieces(dy, g.dx, returnPiece)
	return g.dx
}

func (g *gather) export(gr *graph, input string) string {
	zeros := g.in.size() / g.run
	indices := make([]int, len(g.sources))
	for i, from := range g.sources {
		if indices[i] = zeros; from.step >= 0 {
			indices[i] = (int(from.step)*g.in.Channels + int(from.channel)) / g.run
		}
	}
	runs := gr.reshape(gr.transpose(input, 0, 2, 1), 0, zeros, g.run)
	padded := gr.node("Pad", []string{runs, gr.integers(0, 0, 0, 0, 1, 0)}, nil)
	gathered := gr.node("Gather", []string{padded, gr.integers(indices...)}, attributes{"axis": 1})
	return gr.transpose(gr.reshape(gathered, 0, g.out.Steps, g.out.Channels), 0, 2, 1)
}

// CausalConv is a convolution whose taps lie that many steps apart, and never ahead.
func CausalConv(filters, taps, dilation int) Layer {
	return func(b *builder, in Shape) (op, Shape) {
		earlier := Gather(Shape{in.Steps, taps * in.Channels}, in.Channels, func(step, tap int) (int, int) {
			return step - (taps-1-tap)*dilation, 0
		})
		return Sequence(earlier, Dense(filters))(b, in)
	}
}
