// Gen writes the kernels' assembly: for AVX-512 and AVX2 through avo, and for NEON, which avo lacks, directly.
// Each operation on rows is defined once, in operations.go, and translated for all three.
package main

import (
	"flag"
	"log"
	"os"

	"github.com/mmcloughlin/avo/build"
)

var neonFile = flag.String("neon", "", "file for the arm64 assembly")

// The layout of kernel.tileArgs.
const (
	tileShape = 8 * iota
	tileA
	tileB
	tileStart
	tileC
	tileRowStride
	tileStep
	tileRun
	tileRuns
	tileGap
	tileStartStride
	tileCStride

	tileRows = 6
)

// The layout of kernel.rowArgs.
const (
	rowOperation = 0
	rowRows      = 8
	rowWidth     = 16
	rowData      = 24
	rowStrides   = rowData + 8*maxOperands
	rowScalars   = rowStrides + 8*maxOperands

	maxOperands = 8
)

func main() {
	build.ConstraintExpr("!purego")
	literals := newLiterals()
	for _, unit := range []x86{{"AVX512", 64, 4, literals}, {"AVX2", 32, 2, literals}} {
		unit.tiles()
		unit.rows()
	}
	build.Generate()
	if err := os.WriteFile(*neonFile, neonAssembly(), 0o644); err != nil {
		log.Fatal(err)
	}
}
