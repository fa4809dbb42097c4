//go:build purego || !(amd64 || arm64)

package kernel

func available() []*instructionSet { return []*instructionSet{plainGo} }

func vectorTile(*tileArgs) { panic("kernel: no vector unit") }
func vectorRows(*rowArgs)  { panic("kernel: no vector unit") }
