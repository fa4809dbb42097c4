package nn

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
)

// ONNX returns the network as an ONNX model of opset 14. Its input "emg" is float32 by window, channel and sample,
// not yet standardised. Its "output" is by window, then class or joint, as Predict gives it.
func (n *Network) ONNX(description string) []byte {
	const irVersion, opset = 7, 14
	g := &graph{}
	scale := n.InputScale
	name := g.node("Sub", []string{"emg", g.floats(scale.Means, n.Input.Channels, 1)}, nil)
	name = g.node("Div", []string{name, g.floats(scale.Deviations, n.Input.Channels, 1)}, nil)
	name = g.node("Flatten", []string{n.predictor.op.export(g, name)}, nil)
	if n.Classifier {
		name = g.node("Softmax", []string{name}, attributes{"axis": 1})
	} else {
		name = g.node("Mul", []string{name, g.floats(n.OutputScale.Deviations, n.Outputs)}, nil)
		name = g.node("Add", []string{name, g.floats(n.OutputScale.Means, n.Outputs)}, nil)
	}
	body := g.body.bytes(1, message{}.text(1, name).text(2, "output").text(4, "Identity")).text(2, "decoder").
		bytes(11, valueInfo("emg", n.Input.Channels, n.Input.Steps)).bytes(12, valueInfo("output", n.Outputs))
	return message{}.integer(1, irVersion).text(2, "Sinew").text(6, description).bytes(7, body).bytes(8, message{}.integer(2, opset))
}

// graph is an ONNX GraphProto being written.
type graph struct {
	body  message
	count int
}

// attributes holds values of type int, []int and float32.
type attributes map[string]any

// Element types, from onnx.proto.
const (
	typeFloat = 1
	typeInt64 = 7
)

func (g *graph) name() string {
	g.count++
	return fmt.Sprint("t", g.count)
}

func (g *graph) node(kind string, inputs []string, settings attributes) string {
	const attributeFloat, attributeInt, attributeInts = 1, 2, 7
	var node message
	for _, input := range inputs {
		node = node.text(1, input)
	}
	output := g.name()
	node = node.text(2, output).text(4, kind)
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		attribute := message{}.text(1, key)
		switch value := settings[key].(type) {
		case float32:
			attribute = attribute.float(2, value).integer(20, attributeFloat)
		case int:
			attribute = attribute.integer(3, value).integer(20, attributeInt)
		case []int:
			attribute = attribute.integer(8, value...).integer(20, attributeInts)
		}
		node = node.bytes(5, attribute)
	}
	g.body = g.body.bytes(1, node)
	return output
}

func (g *graph) transpose(input string, order ...int) string {
	return g.node("Transpose", []string{input}, attributes{"perm": order})
}

// apply adds a node that has no settings.
func (g *graph) apply(kind string, inputs ...string) string { return g.node(kind, inputs, nil) }

func (g *graph) reshape(input string, shape ...int) string {
	return g.apply("Reshape", input, g.integers(shape...))
}

func (g *graph) slice(input string, axis, from, to int) string {
	return g.apply("Slice", input, g.integers(from), g.integers(to), g.integers(axis))
}

func (g *graph) scalar(value float32) string { return g.floats([]float32{value}, 1) }

func (g *graph) floats(values []float32, shape ...int) string {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // a slice of float32 always encodes
	return g.constant(message{}.integer(1, shape...).integer(2, typeFloat).bytes(9, raw))
}

func (g *graph) integers(values ...int) string {
	return g.constant(message{}.integer(1, len(values)).integer(2, typeInt64).integer(7, values...))
}

func (g *graph) constant(tensor message) string {
	name := g.name()
	g.body = g.body.bytes(5, tensor.text(8, name))
	return name
}

// valueInfo describes a float32 tensor of any number of windows.
func valueInfo(name string, sizes ...int) message {
	shape := message{}.bytes(1, message{}.text(2, "windows"))
	for _, size := range sizes {
		shape = shape.bytes(1, message{}.integer(1, size))
	}
	return message{}.text(1, name).bytes(2, message{}.bytes(1, message{}.integer(1, typeFloat).bytes(2, shape)))
}

// message is a protocol buffer being written. Each method takes a field's number.
type message []byte

func (m message) tag(field, wireType int) message {
	return binary.AppendUvarint(m, uint64(field<<3|wireType))
}

func (m message) integer(field int, values ...int) message {
	for _, v := range values {
		m = binary.AppendUvarint(m.tag(field, 0), uint64(v))
	}
	return m
}

func (m message) float(field int, v float32) message {
	return binary.LittleEndian.AppendUint32(m.tag(field, 5), math.Float32bits(v))
}

func (m message) bytes(field int, data []byte) message {
	return append(binary.AppendUvarint(m.tag(field, 2), uint64(len(data))), data...)
}

func (m message) text(field int, text string) message { return m.bytes(field, []byte(text)) }
