package background

import (
	"context"

	"golang.org/x/sync/errgroup"
)

// Group is goroutines that are waited for together.
type Group struct{ members *errgroup.Group }

// NewGroup returns a group whose members run on when one of them fails.
func NewGroup() Group { return Group{new(errgroup.Group)} }

// WithContext returns a group, and a context that ends when the first member fails or Wait returns.
func WithContext(ctx context.Context) (Group, context.Context) {
	members, ctx := errgroup.WithContext(ctx)
	return Group{members}, ctx
}

// SetLimit makes Go wait while that many members are running.
func (g Group) SetLimit(members int) { g.members.SetLimit(members) }

// Go does the work in a new goroutine.
func (g Group) Go(name string, work func() error) {
	g.members.Go(func() error { return Call(name, work) })
}

// Run is Go for work that can fail only by a panic.
func (g Group) Run(name string, work func()) {
	g.members.Go(func() error { return Try(name, work) })
}

// Wait waits for all the members, and returns the first error or panic among them.
func (g Group) Wait() error { return g.members.Wait() }
