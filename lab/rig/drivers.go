package rig

import (
	"context"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strings"

	"sinew/acquisition"
	"sinew/acquisition/lsl"
	"sinew/acquisition/noraxon"
	"sinew/acquisition/replay"
	"sinew/acquisition/serial"
	"sinew/acquisition/sim"
	"sinew/acquisition/trigno"
	"sinew/emg"
	"sinew/lab/internal/replays"
	"sinew/storage"
)

// driver opens the sources of one URL scheme.
type driver struct {
	open     func(ctx context.Context, r *Rig, address *url.URL) (acquisition.Source, error)
	anySpeed bool // it makes its own samples, so it can run faster than real time
}

var drivers = map[string]driver{
	"sim":          {openSim, true},
	replays.Scheme: {openReplay, true},
	"push":         {openPush, false},
	"lsl":          device(lsl.Open),
	"noraxon":      device(noraxon.Open),
	"serial":       device(serial.Open),
	"trigno":       device(trigno.Open),
}

func device(open func(context.Context, *url.URL) (acquisition.Source, error)) driver {
	return driver{open: func(ctx context.Context, _ *Rig, address *url.URL) (acquisition.Source, error) {
		return open(ctx, address)
	}}
}

func (r *Rig) open(ctx context.Context, source string) (acquisition.Source, error) {
	address, err := url.Parse(strings.TrimSpace(source))
	if err != nil || drivers[address.Scheme].open == nil {
		return nil, emg.Invalidf("it must begin with one of %s:", strings.Join(slices.Sorted(maps.Keys(drivers)), ":, "))
	}
	driver := drivers[address.Scheme]
	if r.spec.Speed != 1 && !driver.anySpeed {
		return nil, emg.Invalidf("a device runs in real time; speed applies to sim: and replay: only")
	}
	mounted, err := takeMounting(address)
	if err != nil {
		return nil, err
	}
	opened, err := driver.open(ctx, r, address)
	if err != nil {
		return nil, err
	}
	c, err := mounted.apply(opened)
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	r.adjustments = append(r.adjustments, c.adjustments...)
	r.notes = append(r.notes, acquisition.NotesOf(opened)...)
	return c, nil
}

func openPush(ctx context.Context, r *Rig, address *url.URL) (acquisition.Source, error) {
	return r.rack.Pushed.Open(ctx, address)
}

func openSim(_ context.Context, r *Rig, address *url.URL) (acquisition.Source, error) {
	r.Simulated, r.hasSubject = true, true
	return sim.Open(address, r.spec.Montage, func(t float64) emg.Cue { return r.cues(t) })
}

func openReplay(ctx context.Context, r *Rig, address *url.URL) (acquisition.Source, error) {
	id, err := replays.Session(address.String())
	if err != nil {
		return nil, err
	} else if err := acquisition.ReadOptions(address).Err(); err != nil {
		return nil, err
	}
	store := r.rack.store
	session, err := store.Session(ctx, id)
	if err != nil {
		return nil, err
	} else if session.State == storage.Recording {
		return nil, emg.Conflictf("session %d is still being recorded", id)
	}
	r.Simulated = r.Simulated || session.Simulated
	stored := replay.Session{
		Streams: session.Layout(),
		Read: func(ctx context.Context, stream int, span emg.Span) (emg.Block, error) {
			return store.Read(ctx, session, stream, span)
		},
	}
	for _, stream := range session.Streams {
		stored.Clocks, stored.Lengths = append(stored.Clocks, stream.Clock), append(stored.Lengths, stream.Length)
	}
	stored.Takes, err = store.Takes(ctx, session)
	return replay.Open(stored), err
}
