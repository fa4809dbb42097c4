package nn

import "sinew/decoding/nn/internal/kernel"

// LSTM is a long short-term memory that starts each window empty, and gives its output at every step.
func LSTM(units int) Layer {
	return func(b *builder, in Shape) (op, Shape) { return newLSTM(b, in, units, units), Shape{in.Steps, units} }
}

// newLSTM makes one whose gates see that many values of the step before.
func newLSTM(b *builder, in Shape, units, recalled int) *lstm {
	isNew := len(b.weights) == len(b.network.parameters)
	l := &lstm{steps: in.Steps, units: units, input: newLinear(b, in.Channels, 4*units, 1, true), recurrent: newLinear(b, recalled, 4*units, 1, false)}
	if isNew {
		// A forget gate that starts open lets gradients reach back through a long window.
		filled(1)(&parameter{values: l.input.bias.values[units : 2*units]})
	}
	b.activations += 5 * in.Steps * units
	return l
}

type lstm struct {
	steps, units     int
	input, recurrent *linear

	gates         tensor
	cells, hidden tensor // with a step of zeros in front
	dCell         tensor
}

func (l *lstm) forward(x tensor) tensor {
	return l.unroll(x, func(t int) tensor { return l.hidden.steps(t, t+1) })
}

// unroll takes the steps in turn. recall gives what one sees of the step before.
func (l *lstm) unroll(x tensor, recall func(t int) tensor) tensor {
	l.gates = l.input.forward(x)
	states := Shape{x.Steps + 1, l.units}
	clear(l.cells.resize(states, x.batch).step(0))
	for t := range l.hidden.resize(states, x.batch).Steps - 1 {
		if t > 0 {
			l.recurrent.addForward(l.gates.steps(t, t+1), recall(t))
		}
		kernel.LSTM(l.units, l.gates.step(t), l.cells.step(t), l.cells.step(t+1), l.hidden.step(t+1))
	}
	return l.hidden.steps(1, states.Steps)
}

func (l *lstm) backward(dy tensor) tensor { return l.rewind(dy, l.hidden, l.recurrent.addBackward) }

// rewind undoes unroll, given all that was recalled and how to pass a step's gradient to the output before it.
func (l *lstm) rewind(dy, recalled tensor, passBack func(dHidden, dGates tensor)) tensor {
	clear(l.dCell.resize(Shape{1, l.units}, dy.batch).data)
	for t := dy.Steps - 1; t >= 0; t-- {
		kernel.LSTMGradient(l.units, l.gates.step(t), l.cells.step(t), l.cells.step(t+1), dy.step(t), l.dCell.data)
		if t > 0 {
			passBack(dy.steps(t-1, t), l.gates.steps(t, t+1))
		}
	}
	l.recurrent.addGradients(recalled.steps(1, dy.Steps), l.gates.steps(1, dy.Steps))
	return l.input.backward(l.gates)
}

func (l *lstm) export(g *graph, input string) string {
	// ONNX wants a row for each unit, with the gates in the order input, output, forget, candidate.
	reorder := func(values []float32) (reordered []float32) {
		for _, gate := range []int{0, 3, 1, 2} {
			for unit := range l.units {
				for at := gate*l.units + unit; at < len(values); at += 4 * l.units {
					reordered = append(reordered, values[at])
				}
			}
		}
		return reordered
	}
	output := g.node("LSTM", []string{
		g.transpose(input, 2, 0, 1),
		g.floats(reorder(l.input.matrix.values), 1, 4*l.units, l.input.matrix.in),
		g.floats(reorder(l.recurrent.matrix.values), 1, 4*l.units, l.units),
		g.floats(append(reorder(l.input.bias.values), make([]float32, 4*l.units)...), 1, 8*l.units),
	}, attributes{"hidden_size": l.units})
	return g.transpose(g.node("Squeeze", []string{output, g.integers(1)}, nil), 1, 2, 0)
}
