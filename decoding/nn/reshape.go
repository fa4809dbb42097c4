package nn

// Flatten joins a window's steps into one, step after step.
func Flatten() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &flatten{in: in}, Shape{1, in.size()} }
}

type flatten struct {
	in    Shape
	y, dx tensor
}

func (f *flatten) forward(x tensor) tensor {
	y := f.y.resize(Shape{1, x.size()}, x.batch)
	for t := range x.Steps {
		for w := range x.batch {
			copy(y.at(0, w)[t*x.Channels:], x.at(t, w))
		}
	}
	return y
}

func (f *flatten) backward(dy tensor) tensor {
	dx := f.dx.resize(f.in, dy.batch)
	for t := range dx.Steps {
		for w := range dx.batch {
			copy(dx.at(t, w), dy.at(0, w)[t*dx.Channels:])
		}
	}
	return dx
}

func (f *flatten) export(g *graph, input string) string {
	return g.reshape(g.transpose(input, 0, 2, 1), 0, f.in.size(), 1)
}

// Serialise reads a window as one long series, channel after channel.
func Serialise() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &serialise{in: in}, Shape{in.size(), 1} }
}

type serialise struct {
	in    Shape
	y, dx tensor
}

func (s *serialise) forward(x tensor) tensor {
	y := s.y.resize(Shape{x.size(), 1}, x.batch)
	for t := range x.Steps {
		for w := range x.batch {
			for c, v := range x.at(t, w) {
				y.data[(c*x.Steps+t)*x.batch+w] = v
			}
		}
	}
	return y
}

func (s *serialise) backward(dy tensor) tensor {
	dx := s.dx.resize(s.in, dy.batch)
	for t := range dx.Steps {
		for w := range dx.batch {
			for c := range dx.Channels {
				dx.at(t, w)[c] = dy.data[(c*dx.Steps+t)*dx.batch+w]
			}
		}
	}
	return dx
}

func (s *serialise) export(g *graph, input string) string {
	return g.reshape(input, 0, 1, s.in.size())
}

// LastStep keeps only the last step, in which an LSTM has seen the whole window.
func LastStep() Layer {
	return func(_ *builder, in Shape) (op, Shape) { return &lastStep{in: in}, Shape{1, in.Channels} }
}

type lastStep struct {
	in Shape
	dx tensor
}

func (*lastStep) forward(x tensor) tensor { return x.steps(x.Steps-1, x.Steps) }

func (l *lastStep) backward(dy tensor) tensor {
	dx := l.dx.resize(l.in, dy.batch)
	clear(dx.data)
	copy(dx.step(dx.Steps-1), dy.data)
	return dx
}

func (l *lastStep) export(g *graph, input string) string {
	return g.slice(input, 2, l.in.Steps-1, l.in.Steps)
}
