// Package library keeps the protocols that a lab can run: the built-in ones and its own.
package library

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats/text"
	"sinew/protocols"
	"sinew/storage"
)

// Library is the protocols of one data folder.
type Library struct{ store *storage.Store }

// New returns the library of a store.
func New(store *storage.Store) *Library { return &Library{store} }

// Read reads a protocol file in any encoding.
func Read(file io.Reader) (*protocols.Protocol, error) {
	// Enough for Parse to see that a file is too long, even at four bytes a character.
	data, err := io.ReadAll(io.LimitReader(file, 5*protocols.MaxBytes))
	if err != nil {
		return nil, err
	}
	return protocols.Parse(text.Decode(data))
}

// List returns the built-in protocols and then the lab's own.
func (l *Library) List(ctx context.Context) ([]*protocols.Protocol, error) {
	sources, err := l.store.Protocols(ctx)
	if err != nil {
		return nil, err
	}
	all := slices.Clone(protocols.Builtins())
	for _, source := range sources {
		p, err := protocols.Parse(source)
		if err != nil {
			return nil, err
		}
		all = append(all, p)
	}
	return all, nil
}

// Get returns a protocol by name.
func (l *Library) Get(ctx context.Context, name string) (*protocols.Protocol, error) {
	all, err := l.List(ctx)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, p := range all {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return nil, emg.NotFoundf("there is no protocol %.70q; choose from %s", name, strings.Join(names, ", "))
}

// Add stores a new protocol.
func (l *Library) Add(ctx context.Context, p *protocols.Protocol) error { return l.save(ctx, p, "") }

// Replace stores a protocol in place of one of the lab's own, which it may rename.
func (l *Library) Replace(ctx context.Context, name string, p *protocols.Protocol) error {
	if _, err := l.own(ctx, name); err != nil {
		return err
	}
	return l.save(ctx, p, name)
}

// Copy adds a copy of a protocol under a name that is free.
func (l *Library) Copy(ctx context.Context, name string) (*protocols.Protocol, error) {
	original, err := l.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	for n := 2; ; n++ {
		p, err := original.WithName(fmt.Sprintf("%.55s-%d", name, n), fmt.Sprintf("%s (%d)", original.Title, n))
		if err == nil {
			err = l.Add(ctx, p)
		}
		if !errors.Is(err, emg.ErrConflict) {
			return p, err
		}
	}
}

// Delete removes one of the lab's own protocols.
func (l *Library) Delete(ctx context.Context, name string) error {
	if _, err := l.own(ctx, name); err != nil {
		return err
	}
	return l.store.DeleteProtocol(ctx, name)
}

// Movement finds a movement by name in any protocol, the built-in ones first.
func (l *Library) Movement(ctx context.Context, name string) (protocols.Movement, error) {
	movements, err := l.Movements(ctx)
	if i := slices.IndexFunc(movements, func(m protocols.Movement) bool { return m.Name == name }); i >= 0 {
		return movements[i], nil
	} else if err == nil {
		err = emg.Invalidf("no protocol has a movement %.70q", name)
	}
	return protocols.Movement{}, err
}

// Movements lists the movements of all protocols, each name once.
func (l *Library) Movements(ctx context.Context) ([]protocols.Movement, error) {
	all, err := l.List(ctx)
	var movements []protocols.Movement
	seen := map[string]bool{}
	for _, p := range all {
		for _, m := range p.Movements {
			if !seen[m.Name] {
				seen[m.Name], movements = true, append(movements, m)
			}
		}
	}
	return movements, err
}

func (l *Library) own(ctx context.Context, name string) (*protocols.Protocol, error) {
	if protocols.Builtin(name) != nil {
		return nil, emg.Conflictf("%s is built in and cannot be changed; make a copy", name)
	}
	return l.Get(ctx, name)
}

func (l *Library) save(ctx context.Context, p *protocols.Protocol, replaces string) error {
	if protocols.Builtin(p.Name) != nil {
		return emg.Conflictf("%s is the name of a built-in protocol; change the name: line", p.Name)
	}
	return l.store.SaveProtocol(ctx, p.Name, p.Source, replaces)
}
