package rig

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"sinew/acquisition"
	"sinew/acquisition/lsl"
	"sinew/acquisition/noraxon"
	"sinew/acquisition/push"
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
	scheme   string
	open     opener
	anySpeed bool // it makes its own samples, so it can run faster than real time
	forms    []acquisition.Form
}

type opener func(ctx context.Context, r *Rig, address *url.URL) (acquisition.Source, error)

// drivers are in the order of Set-up's menu.
var drivers = []driver{
	{"sim", openSim, true, forms(sim.Form())},
	{"lsl", device(lsl.Open), false, forms(lsl.Form())},
	{"trigno", device(trigno.Open), false, forms(trigno.Form())},
	{"noraxon", device(noraxon.Open), false, forms(noraxon.Form())},
	{"serial", device(serial.Open), false, serial.Forms()},
	{"push", openPush, false, push.Forms()},
	{replays.Scheme, openReplay, true, forms(replayForm)},
}

var replayForm = acquisition.Form{
	Title: "Replay", Address: replays.Scheme + ":",
	Help: "A stored session is played once, with its own timing and gaps. It does not react to cues.",
}

func forms(all ...acquisition.Form) []acquisition.Form { return all }

func device(open func(context.Context, *url.URL) (acquisition.Source, error)) opener {
	return func(ctx context.Context, _ *Rig, address *url.URL) (acquisition.Source, error) {
		return open(ctx, address)
	}
}

// Forms describes every kind of source, with its own settings and then those that all take.
func Forms() []acquisition.Form {
	common := acquisition.SettingsOf(func(options *acquisition.Options) { _, _ = readMounting(options) })
	var all []acquisition.Form
	for _, d := range drivers {
		for _, form := range d.forms {
			form.Settings = slices.Concat(form.Settings, common)
			all = append(all, form)
		}
	}
	return all
}

// parsed is a source's URL, taken apart.
type parsed struct {
	driver
	address  *url.URL // with the driver's own settings alone
	mounting mounting
}

func parse(source string) (p parsed, err error) {
	p.address, err = url.Parse(strings.TrimSpace(source))
	var schemes []string
	for _, d := range drivers {
		if err == nil && d.scheme == p.address.Scheme {
			p.driver = d
			p.mounting, err = takeMounting(p.address)
			return p, err
		}
		schemes = append(schemes, d.scheme)
	}
	slices.Sort(schemes)
	return p, emg.Invalidf("it must begin with one of %s:", strings.Join(schemes, ":, "))
}

func (r *Rig) open(ctx context.Context, source string) (acquisition.Source, error) {
	p, err := parse(source)
	if err != nil {
		return nil, err
	} else if r.spec.Speed != 1 && !p.anySpeed {
		return nil, emg.Invalidf("a device runs in real time; speed applies to sim: and replay: only")
	}
	opened, err := p.open(ctx, r, p.address)
	if err != nil {
		return nil, err
	}
	c, err := p.mounting.apply(opened)
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	r.unnumbered = r.unnumbered || acquisition.Unnumbered(opened)
	r.adjustments = append(r.adjustments, c.adjustments...)
	r.notes = slices.Concat(r.notes, acquisition.NotesOf(opened), c.scaledTwice(p.address))
	r.inputs = append(r.inputs, inputsOf(opened))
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
