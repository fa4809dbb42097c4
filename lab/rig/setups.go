package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"sinew/emg"
	"sinew/storage"
)

// Setup is a set of sources that a lab uses again. Their latencies, joints and sensors are in their URLs.
type Setup struct {
	Name    string   `json:"name"`
	Sources []string `json:"sources"`
	Muscles []string `json:"muscles"`
	MainsHz float64  `json:"mains"`
}

func (k *Rack) setups() storage.Presets[Setup] { return storage.PresetsOf[Setup](k.store, "set-up") }

// Setups lists those that are saved, in order of name.
func (k *Rack) Setups(ctx context.Context) ([]Setup, error) {
	saved, err := k.setups().List(ctx)
	setups := []Setup{}
	for _, preset := range saved {
		setups = append(setups, preset.Value)
	}
	return setups, err
}

// SaveSetup stores a set-up in place of any of its name. It connects to nothing, so the devices may be away.
func (k *Rack) SaveSetup(ctx context.Context, setup Setup) (Setup, error) {
	const longestName = 60
	setup.Name = strings.TrimSpace(setup.Name)
	setup.Muscles = append([]string{}, setup.Muscles...)
	if n := len([]rune(setup.Name)); n == 0 || n > longestName || strings.ContainsFunc(setup.Name, unicode.IsControl) {
		return setup, emg.Invalidf("a set-up needs a name, of one line and at most %d characters", longestName)
	} else if err := (Spec{Sources: setup.Sources, MainsHz: setup.MainsHz}).check(); err != nil {
		return setup, err
	}
	for _, source := range setup.Sources {
		if _, err := parse(source); err != nil {
			return setup, sourceError{source, err}
		}
	}
	return setup, k.setups().Put(ctx, setup.Name, setup)
}

// DeleteSetup forgets a set-up. Sessions keep their own sources.
func (k *Rack) DeleteSetup(ctx context.Context, name string) error {
	return k.setups().Delete(ctx, name)
}

// WithSetup returns the spec with what it leaves out taken from a saved set-up, if one is named.
// Sources of its own come after the set-up's.
func (k *Rack) WithSetup(ctx context.Context, name string, spec Spec) (Spec, error) {
	if name == "" {
		return spec, nil
	}
	setup, err := k.setups().Get(ctx, name)
	if errors.Is(err, emg.ErrNotFound) {
		return spec, fmt.Errorf("%w; sinew setup lists them", err)
	}
	spec.Sources = append(setup.Sources, spec.Sources...)
	if len(spec.Muscles) == 0 {
		spec.Muscles = setup.Muscles
	}
	spec.MainsHz = cmp.Or(spec.MainsHz, setup.MainsHz)
	return spec, err
}
