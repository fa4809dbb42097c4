//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	avx512 = &instructionSet{"avx512", 16, 64}
	avx2   = &instructionSet{"avx2", 8, 16}
)

func available() []*instructionSet {
	var sets []*instructionSet
	if cpu.X86.HasAVX512F {
		sets = append(sets, avx512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, avx2)
	}
	return append(sets, plainGo)
}

func vectorTile(args *tileArgs) {
	if active == avx512 {
		tileAVX512(args)
	} else {
		tileAVX2(args)
	}
}

func vectorRows(args *rowArgs) {
	if active == avx512 {
		rowsAVX512(args)
	} else {
		rowsAVX2(args)
	}
}

//go:noescape
func tileAVX512(args *tileArgs)

//go:noescape
func tileAVX2(args *tileArgs)

//go:noescape
func rowsAVX512(args *rowArgs)

//go:noescape
func rowsAVX2(args *rowArgs)
