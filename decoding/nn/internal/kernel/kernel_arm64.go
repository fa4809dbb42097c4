//go:build !purego

package kernel

// Every arm64 processor has NEON.
func available() []*instructionSet { return []*instructionSet{{"neon", 4, 16}, plainGo} }

//go:noescape
func vectorTile(args *tileArgs)

//go:noescape
func vectorRows(args *rowArgs)
