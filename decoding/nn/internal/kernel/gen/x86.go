package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is a width of vector.
type x86 struct {
	name       string
	bytes      int
	maxVectors int // across a tile
	literals   *literals
}

func (x x86) vector() reg.VecVirtual {
	if x.bytes == 64 {
		return build.ZMM()
	}
	return build.YMM()
}

// begin opens a function that branches on the first field of its arguments, and returns those arguments.
func begin(name string, branches []string) operand.Mem {
	build.TEXT(name, build.NOSPLIT, "func(args *byte)")
	args := operand.Mem{Base: build.Load(build.Param("args"), build.GP64())}
	choice := fetch(args)
	for i := len(branches) - 1; i > 0; i-- {
		build.CMPQ(choice, operand.Imm(uint64(i)))
		build.JE(operand.LabelRef(branches[i]))
	}
	return args
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func fetch(field operand.Mem) reg.GPVirtual {
	r := build.GP64()
	build.MOVQ(field, r)
	return r
}

// repeat runs body as many times as a field says, which is at least once.
func repeat(label string, times operand.Mem, body func()) {
	count := fetch(times)
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}

func (x x86) tiles() {
	var names []string
	for shape := range x.maxVectors * tileRows {
		names = append(names, fmt.Sprintf("rows%dvectors%d", shape%tileRows+1, shape/tileRows+1))
	}
	args := begin("tile"+x.name, names)
	for shape, name := range names {
		if shape > 0 {
			build.Label(name)
		}
		x.tile(args, name, shape%tileRows+1, shape/tileRows+1)
		finish()
	}
}

func (x x86) tile(args operand.Mem, name string, rows, vectors int) {
	sums := make([]reg.VecVirtual, rows*vectors)
	eachSum := func(matrix, stride int, do func(sum *reg.VecVirtual, at operand.Mem)) {
		row := fetch(args.Offset(matrix))
		for i := range sums {
			if i > 0 && i%vectors == 0 {
				build.ADDQ(args.Offset(stride), row)
			}
			do(&sums[i], operand.Mem{Base: row, Disp: i % vectors * x.bytes})
		}
	}
	eachSum(tileStart, tileStartStride, func(sum *reg.VecVirtual, at operand.Mem) {
		*sum = x.vector()
		build.VMOVUPS(at, *sum)
	})
	// An address can reach three rows from one pointer.
	b, rowStride, step := fetch(args.Offset(tileB)), fetch(args.Offset(tileRowStride)), fetch(args.Offset(tileStep))
	pointers := []reg.GPVirtual{fetch(args.Offset(tileA))}
	if rows > 3 {
		pointers = append(pointers, build.GP64())
		build.LEAQ(operand.Mem{Base: pointers[0], Index: rowStride, Scale: 2}, pointers[1])
		build.ADDQ(rowStride, pointers[1])
	}
	advance := func(by operand.Op) {
		for _, pointer := range pointers {
			build.ADDQ(by, pointer)
		}
	}
	repeat(name+"runs", args.Offset(tileRuns), func() {
		repeat(name+"run", args.Offset(tileRun), func() {
			right := make([]reg.VecVirtual, vectors)
			for j := range right {
				right[j] = x.vector()
				build.VMOVUPS(operand.Mem{Base: b, Disp: j * x.bytes}, right[j])
			}
			for i := range rows {
				left, at := x.vector(), operand.Mem{Base: pointers[i/3]}
				if i%3 > 0 {
					at = at.Idx(rowStride, uint8(i%3))
				}
				build.VBROADCASTSS(at, left)
				for j := range right {
					build.VFMADD231PS(right[j], left, sums[i*vectors+j])
				}
			}
			build.ADDQ(operand.U32(vectors*x.bytes), b)
			advance(step)
		})
		advance(args.Offset(tileGap))
	})
	eachSum(tileC, tileCStride, func(sum *reg.VecVirtual, at operand.Mem) { build.VMOVUPS(*sum, at) })
}

func (x x86) rows() {
	var names []string
	for _, op := range operations {
		names = append(names, op.name)
	}
	args := begin("rows"+x.name, names)
	for i, op := range operations {
		if i > 0 {
			build.Label(op.name)
		}
		p := programOf(op.define)
		pointers := make([]reg.GPVirtual, p.operands())
		for i := range pointers {
			pointers[i] = fetch(args.Offset(rowData + 8*i))
		}
		repeat(op.name+"Row", args.Offset(rowRows), func() {
			column := build.GP64()
			build.XORQ(column, column)
			build.Label(op.name + "Vector")
			x.translate(p, args, func(i int) operand.Mem { return operand.Mem{Base: pointers[i], Index: column, Scale: 1} })
			build.ADDQ(operand.Imm(uint64(x.bytes)), column)
			build.CMPQ(column, args.Offset(rowWidth))
			build.JB(operand.LabelRef(op.name + "Vector"))
			for i, pointer := range pointers {
				build.ADDQ(args.Offset(rowStrides+8*i), pointer)
			}
		})
		finish()
	}
}

func (x x86) translate(p program, args operand.Mem, address func(operand int) operand.Mem) {
	// When an input of max or min is NaN, the result is their second: the signal, so that divergence shows.
	binary := map[string]func(...operand.Op){
		"add": build.VADDPS, "sub": build.VSUBPS, "mul": build.VMULPS, "div": build.VDIVPS, "max": build.VMAXPS, "min": build.VMINPS,
	}
	values := make([]reg.VecVirtual, len(p))
	for at, i := range p {
		in := func(n int) reg.VecVirtual { return values[i.inputs[n]] }
		out := x.vector()
		switch values[at] = out; i.kind {
		case "load":
			build.VMOVUPS(address(i.index), out)
		case "store":
			build.VMOVUPS(in(0), address(i.index))
		case "scalar":
			build.VBROADCASTSS(args.Offset(rowScalars+4*i.index), out)
		case "literal":
			build.VBROADCASTSS(x.literals.address(i.literal), out)
		case "fma":
			build.VMOVAPS(in(2), out)
			build.VFMADD231PS(in(0), in(1), out)
		case "sqrt":
			build.VSQRTPS(in(0), out)
		case "exponent":
			build.VPSLLD(operand.Imm(23), in(0), out)
		case "keep":
			x.keepIfGreater(in(0), in(1), in(2), out)
		default:
			binary[i.kind](in(1), in(0), out)
		}
	}
}

func (x x86) keepIfGreater(a, b, v, out reg.VecVirtual) {
	const greater = 0x1e
	if x.bytes == 64 {
		mask := build.K()
		build.VCMPPS(operand.Imm(greater), b, a, mask)
		build.VMOVAPS_Z(v, mask, out)
		return
	}
	build.VCMPPS(operand.Imm(greater), b, a, out)
	build.VANDPS(v, out, out)
}

// literals is the read-only table of numbers that the operations use.
type literals struct {
	table   operand.Mem
	offsets map[float32]int
}

func newLiterals() *literals {
	return &literals{build.GLOBL("literals", build.RODATA|build.NOPTR), map[float32]int{}}
}

func (l *literals) address(v float32) operand.Mem {
	if _, known := l.offsets[v]; !known {
		offset := 4 * len(l.offsets)
		l.offsets[v] = offset
		build.DATA(offset, operand.U32(math.Float32bits(v)))
	}
	return l.table.Offset(l.offsets[v])
}
