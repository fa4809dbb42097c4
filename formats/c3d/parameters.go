package c3d

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

// processor says how the computer that wrote a file stored its numbers.
type processor byte

const (
	intel processor = 84 + iota
	dec
	mips
)

func (p processor) word(b []byte) uint16 {
	if p == mips {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (p processor) float(b []byte) float64 {
	first, second := uint32(p.word(b)), uint32(p.word(b[2:]))
	bits := first<<16 | second
	switch {
	case p == intel:
		bits = second<<16 | first
	case p == dec && bits>>23&0xff == 0:
		return 0
	case p == dec:
		// As IEEE 754, but with a bias greater by two and no infinities.
		return math.Copysign(math.Ldexp(float64(bits&0x7fffff|1<<23), int(bits>>23&0xff)-152), float64(int32(bits)))
	}
	return formats.Finite(float64(math.Float32frombits(bits)))
}

type parameter struct {
	numbers []float64
	texts   []string
}

// parameters are named like ANALOG:RATE.
type parameters map[string]parameter

var errParameters = emg.Invalidf("it is damaged: a parameter runs past the end of the parameter section")

func (p processor) readParameters(section []byte) (parameters, error) {
	groups, members := map[int]string{}, map[int]parameters{}
	for len(section) >= 2 && section[0] != 0 && section[1] != 0 {
		length, group := int(int8(section[0])), int(int8(section[1]))
		length = max(length, -length) // a negative length only marks it as locked
		if len(section) < length+4 {
			return nil, errParameters
		}
		name, body := strings.ToUpper(string(section[2:2+length])), section[2+length:]
		next := int(p.word(body))
		if next >= 2 && next <= len(body) {
			body, section = body[:next], body[next:]
		} else {
			section = nil
		}
		if group < 0 {
			groups[-group] = name
			continue
		} else if members[group] == nil {
			members[group] = parameters{}
		}
		var err error
		if members[group][name], err = p.readParameter(body[2:]); err != nil {
			return nil, err
		}
	}
	all := parameters{}
	for _, group := range slices.Sorted(maps.Keys(members)) { // two groups may share a name
		for name, value := range members[group] {
			all[groups[group]+":"+name] = value
		}
	}
	return all, nil
}

func (p processor) readParameter(body []byte) (value parameter, err error) {
	if len(body) < 2 || len(body) < 2+int(body[1]) {
		return value, errParameters
	}
	kind, shape, data := int(int8(body[0])), body[2:2+int(body[1])], body[2+int(body[1]):]
	step := max(1, kind)
	size := step
	for _, n := range shape {
		size = min(size*int(n), 1<<30)
	}
	if size > len(data) {
		return value, errParameters
	} else if kind < 0 && len(shape) > 0 {
		step = int(shape[0])
	}
	for data = data[:size]; len(data) > 0; data = data[step:] {
		switch kind {
		case -1:
			value.texts = append(value.texts, strings.Trim(text.String(data[:step]), " \x00"))
		case 1:
			value.numbers = append(value.numbers, float64(data[0]))
		case 2:
			value.numbers = append(value.numbers, float64(int16(p.word(data))))
		case 4:
			value.numbers = append(value.numbers, p.float(data))
		}
	}
	return value, nil
}

// list joins a parameter to those that continue it past 255 entries, such as LABELS2.
func (ps parameters) list(name string) parameter {
	joined := ps[name]
	for n := 2; ; n++ {
		more, found := ps[fmt.Sprint(name, n)]
		if !found {
			return joined
		}
		joined.numbers, joined.texts = append(joined.numbers, more.numbers...), append(joined.texts, more.texts...)
	}
}

func (p parameter) number(i int, otherwise float64) float64 {
	if i < len(p.numbers) && !math.IsNaN(p.numbers[i]) {
		return p.numbers[i]
	}
	return otherwise
}

// unsigned is number for a count, which the format stores as if it had a sign.
func (p parameter) unsigned(i int, otherwise float64) float64 {
	value := p.number(i, otherwise)
	if value < 0 {
		value += 1 << 16
	}
	return value
}

func (p parameter) text(i int) string {
	if i < len(p.texts) {
		return p.texts[i]
	}
	return ""
}
