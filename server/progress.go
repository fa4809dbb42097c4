package server

import (
	"net/http"
	"slices"
	"sync"
)

// progress is how far an import or an export has got.
type progress struct {
	Done     float64 `json:"done"`
	Finished bool    `json:"finished"`
	Error    string  `json:"error,omitempty"`

	name string
}

// progressBoard lets a page follow a request that it named with ?progress=. It remembers the latest few.
type progressBoard struct {
	mu     sync.Mutex
	latest []*progress
}

// follow returns functions to report with: advance any number of times, then finish.
func (b *progressBoard) follow(r *http.Request) (advance func(done float64), finish func(error)) {
	const remembered = 32
	p := &progress{name: r.URL.Query().Get("progress")}
	locked := func(change func()) {
		b.mu.Lock()
		defer b.mu.Unlock()
		change()
	}
	if p.name != "" {
		locked(func() { b.latest = append(b.latest[max(0, len(b.latest)-remembered):], p) })
	}
	return func(done float64) { locked(func() { p.Done = done }) }, func(err error) {
		locked(func() {
			if p.Finished = true; err != nil {
				p.Error = err.Error()
			}
		})
	}
}

// look answers with no progress for a request that has yet to arrive.
func (b *progressBoard) look(r *http.Request) (progress, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, p := range slices.Backward(b.latest) {
		if p.name == r.URL.Query().Get("name") {
			return *p, nil
		}
	}
	return progress{}, nil
}
