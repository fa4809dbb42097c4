package nn

import (
	"cmp"
	"runtime"
	"sync"

	"sinew/internal/background"
)

// cores is how many threads this process may keep busy.
var cores = runtime.GOMAXPROCS(0)

// makeRoom gives Go's scheduler two more threads than training uses. A recording or a live decoder then always
// finds one idle and runs at once, where it would otherwise wait for a training thread to be pre-empted.
var makeRoom = sync.OnceFunc(func() { runtime.GOMAXPROCS(cores + 2) })

// team is the threads that share a batch.
type team struct {
	size int

	mu      sync.Mutex
	changed sync.Cond
	parts   [][]float64
	arrived int
	round   int
	fault   error // the first panic of a member
}

func newTeam(size int) *team {
	t := &team{size: size, parts: make([][]float64, size)}
	t.changed.L = &t.mu
	return t
}

// run has every member do the work, and waits for them. A member's panic becomes the caller's.
func (t *team) run(work func(member int)) {
	const name = "a thread of the network"
	attempt := func(member int) {
		err := background.Try(name, func() { work(member) })
		if err != nil {
			t.fail(err)
		}
	}
	others := background.NewGroup()
	for member := 1; member < t.size; member++ {
		others.Run(name, func() { attempt(member) })
	}
	attempt(0)
	_ = others.Wait() // their panics are in t.fault
	if t.fault != nil {
		panic(t.fault)
	}
}

// fail releases the members who are waiting for one that will never arrive.
func (t *team) fail(err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.fault = cmp.Or(t.fault, err)
	t.changed.Broadcast()
}

// sum replaces each member's values by the totals over all members, always added in the same order.
func (t *team) sum(member int, values []float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.parts[member] = values
	if t.arrived++; t.arrived < t.size {
		for round := t.round; round == t.round; t.changed.Wait() {
			if t.fault != nil {
				panic(t.fault)
			}
		}
		return
	}
	for _, part := range t.parts[1:] {
		for i, v := range part {
			t.parts[0][i] += v
		}
	}
	for _, part := range t.parts[1:] {
		copy(part, t.parts[0])
	}
	t.arrived, t.round = 0, t.round+1
	t.changed.Broadcast()
}
