// Package rig opens sources by URL and lets people watch them.
package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/push"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/storage"
)

// Slot says what a rig is open for. Each slot holds one rig at a time.
type Slot string

// The slots.
const (
	ForPreview Slot = "preview"
	ForRun     Slot = "run"
	ForLive    Slot = "live"
)

const (
	maxSources = 8
	maxSpeed   = 10_000

	// previewPatience is how long a preview keeps its devices once nobody is watching.
	previewPatience = 10 * time.Second
)

// Spec says what to open.
type Spec struct {
	Sources []string `json:"sources"`
	Muscles []string `json:"muscles"` // names for the EMG channels, in order; a blank keeps the source's own
	Speed   float64  `json:"speed"`   // 0 means real time
	MainsHz float64  `json:"mains"`   // 50 or 60, or 0 if nobody has said

	Zeros [][]float64 `json:"zeros"` // by stream and channel: what angles read at the neutral pose

	Montage emg.Montage `json:"-"` // what is wanted of a source that can be anything

	lender *Rig // see Borrow
	probed bool // so markers alone will do
}

func (s Spec) check() error {
	switch {
	case len(s.Sources) == 0 || len(s.Sources) > maxSources:
		return emg.Invalidf("give between 1 and %d sources, such as sim:", maxSources)
	case s.Speed != 0 && !(s.Speed >= 0.1 && s.Speed <= maxSpeed):
		return emg.Invalidf("the speed must be from 0.1 to %d, not %g", maxSpeed, s.Speed)
	case s.MainsHz != 0 && s.MainsHz != 50 && s.MainsHz != 60:
		return emg.Invalidf("the mains is at 50 or 60 Hz, not %g", s.MainsHz)
	}
	return nil
}

// Rack holds the open rigs.
type Rack struct {
	Pushed push.Hub

	store      *storage.Store
	previewing sync.Mutex // a port can be opened only once, so a preview that is opening must be waited for

	mu   sync.Mutex
	rigs map[Slot]*Rig
}

// NewRack returns an empty rack whose replay: sources come from the store.
func NewRack(store *storage.Store) *Rack { return &Rack{store: store, rigs: map[Slot]*Rig{}} }

// Open opens the sources, but does not start them. It first closes any preview, which may be holding the same devices.
func (k *Rack) Open(ctx context.Context, slot Slot, spec Spec) (*Rig, error) {
	if slot != ForPreview {
		k.previewing.Lock()
		defer k.previewing.Unlock()
	}
	spec.Speed = cmp.Or(spec.Speed, 1)
	if err := spec.check(); err != nil {
		return nil, err
	}
	k.ClosePreview()
	r := &Rig{rack: k, slot: slot, spec: spec}
	if spec.lender != nil {
		r.borrow(spec.lender)
		return r, nil
	}
	var sources []acquisition.Source
	var err error
	for _, address := range spec.Sources {
		source, openErr := r.open(ctx, address)
		if openErr != nil {
			err = sourceError{address, openErr}
			break
		}
		sources = append(sources, source)
	}
	r.Feed = acquisition.NewFeed(sources)
	if err == nil && len(r.Streams) == 0 && !spec.probed {
		err = emg.Invalidf("these sources have only markers; add one that has a signal")
	} else if err == nil {
		err = errors.Join(r.nameChannels(), r.setZeros(spec.Zeros))
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// sourceError says which source an error is of.
type sourceError struct {
	source string
	cause  error
}

func (e sourceError) Error() string { return fmt.Sprintf("source %.100q: %s", e.source, e.cause) }

func (e sourceError) Unwrap() error { return e.cause }

// Get returns the running rig in a slot, or nil.
func (k *Rack) Get(slot Slot) *Rig {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.rigs[slot]
}

// Preview starts the sources without recording them, for as long as somebody watches.
func (k *Rack) Preview(ctx context.Context, spec Spec) (*Rig, error) {
	r, err := k.startPreview(ctx, spec)
	if err == nil {
		background.Go("the preview", r.closeWhenUnwatched)
	}
	return r, err
}

func (k *Rack) startPreview(ctx context.Context, spec Spec) (*Rig, error) {
	k.previewing.Lock()
	defer k.previewing.Unlock()
	if k.Get(ForRun) != nil {
		return nil, emg.Conflictf("a session is being recorded; watch it on the Console")
	}
	r, err := k.Open(ctx, ForPreview, spec)
	if err != nil {
		return nil, err
	}
	r.Start(nil)
	return r, nil
}

func (r *Rig) closeWhenUnwatched() {
	defer r.Close() // nothing was being kept
	for {
		select {
		case <-r.Done():
			return
		case <-time.After(previewPatience):
		}
		if r.viewers.Load() == 0 {
			return
		}
	}
}

// ClosePreview closes the preview, if there is one.
func (k *Rack) ClosePreview() {
	if r := k.Get(ForPreview); r != nil {
		_ = r.Close() // nothing was being kept
	}
}
