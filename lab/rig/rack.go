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

	Zeros [][]float64 `json:"zeros"` // by stream and channel: what angles read at the neutral pose

	Montage emg.Montage `json:"-"` // what is wanted of a source that can be anything

	lender *Rig // see Borrow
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
	if len(spec.Sources) == 0 || len(spec.Sources) > maxSources {
		return nil, emg.Invalidf("give between 1 and %d sources, such as sim:", maxSources)
	} else if !(spec.Speed >= 0.1 && spec.Speed <= maxSpeed) {
		return nil, emg.Invalidf("the speed must be from 0.1 to %d, not %g", maxSpeed, spec.Speed)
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
			err = fmt.Errorf("source %.100q: %w", address, openErr)
			break
		}
		sources = append(sources, source)
	}
	r.Feed = acquisition.NewFeed(sources)
	if err == nil && len(r.Streams) == 0 {
		err = emg.Invalidf("these sources have only markers; add one that has a signal")
	} else if err == nil {
		err = errors.Join(r.nameChannels(), r.setZeros(spec.Zeros))
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Get returns the running rig in a slot, or nil.
func (k *Rack) Get(slot Slot) *Rig {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.rigs[slot]
}

// Preview starts the sources without recording them, for as long as somebody watches.
func (k *Rack) Preview(ctx context.Context, spec Spec) (*Rig, error) {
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
	background.Go("the preview", r.closeWhenUnwatched)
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
