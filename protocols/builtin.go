package protocols

import (
	"embed"
	"fmt"
	"sync"
)

//go:embed builtin/*.yaml
var builtinFiles embed.FS

// builtinNames is in the order that lists show them.
var builtinNames = []string{
	"quick", "upper-limb", "hand-wrist-20", "ninapro-40", "exoskeleton", "primitives", "daily-actions", "mvc",
}

var builtins = sync.OnceValue(func() []*Protocol {
	all := make([]*Protocol, len(builtinNames))
	for i, name := range builtinNames {
		source, err := builtinFiles.ReadFile("builtin/" + name + ".yaml")
		if err == nil {
			all[i], err = Parse(string(source))
		}
		if err != nil {
			panic(fmt.Sprintf("built-in protocol %s: %v", name, err))
		}
	}
	return all
})

// Builtins returns the protocols that come with Sinew. They are shared: do not change them.
func Builtins() []*Protocol { return builtins() }

// Builtin returns the built-in protocol of that name, or nil.
func Builtin(name string) *Protocol {
	for _, p := range builtins() {
		if p.Name == name {
			return p
		}
	}
	return nil
}
