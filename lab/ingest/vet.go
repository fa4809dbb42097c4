package ingest

import (
	"context"
	"errors"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/background"
)

// discarding is the sink for a file that is only being tried.
type discarding struct{ needsRate bool }

func (d discarding) begin(streams []emg.Stream) error {
	if d.needsRate {
		return checkRates(streams)
	}
	return nil
}

func (discarding) add(int, emg.Block) error { return nil }

// try reads a recording to its end, and stores nothing.
func (d discarding) try(ctx context.Context, parts []take, options Options) (r *merger, err error) {
	err = background.Call("reading the file", func() (err error) {
		r, err = readTakes(ctx, parts, nil, options, d)
		return err
	})
	if err == nil && d.needsRate && r.Doubt != "" {
		err = emg.Invalidf("%s", r.Doubt)
	}
	return r, err
}

// vet keeps those of a visit's new recordings that can be stored together, since half a file cannot be taken out of a
// session again. They must be like what the visit has stored already, or else like most of the others.
func (d *dataSet) vet(ctx context.Context, v *visit, options Options, to discarding) {
	progress := newMeter(options.Progress, totalSize(slices.Concat(v.fresh...)))
	readings := make([]*merger, len(v.fresh))
	for i, parts := range v.fresh {
		options.Progress = progress.next(totalSize(parts))
		r, err := to.try(ctx, parts, options)
		switch {
		case ctx.Err() != nil:
			return
		case errors.Is(err, formats.ErrNoSignal) && len(v.stored) > 0: // the first import said so
		case errors.Is(err, formats.ErrNoSignal):
			d.warn("%s has no signal and was left out", parts[0].Name)
		case err != nil:
			d.fail(parts, err)
		default:
			readings[i] = r
		}
	}
	usual := commonest(readings)
	if len(v.stored) > 0 {
		options.Progress = nil
		if r, err := to.try(ctx, v.stored[0], options); err == nil {
			usual = r
		}
	}
	var sound [][]take
	for i, r := range readings {
		if r == nil {
			continue
		}
		if err := usual.canJoin(r); err != nil {
			d.fail(v.fresh[i], err)
			continue
		}
		sound = append(sound, v.fresh[i])
	}
	v.fresh = sound
}

// commonest returns the first of the readings whose channels most of them have.
func commonest(readings []*merger) (usual *merger) {
	var kinds []*merger
	counts := map[*merger]int{}
	for _, r := range readings {
		if r == nil {
			continue
		}
		at := slices.IndexFunc(kinds, func(kind *merger) bool { return kind.canJoin(r) == nil })
		if at < 0 {
			at, kinds = len(kinds), append(kinds, r)
		}
		counts[kinds[at]]++
		if counts[kinds[at]] > counts[usual] {
			usual = kinds[at]
		}
	}
	return usual
}

// firstSoundVisit returns the takes that show what a data set's files are like, and notes those that fail on the way.
func (d *dataSet) firstSoundVisit(ctx context.Context, takes []take, options Options) ([]take, error) {
	options.Progress = nil
	for _, v := range visitsOf(takes) {
		if err := checkSessionLimits(v.takes); err != nil {
			d.fail(v.takes, err)
			continue
		}
		for i, t := range v.takes {
			v.takes[i].format, _ = formatOf(t.File, options) // trying the file will tell
		}
		v.fresh = recordingsOf(v.takes)
		d.vet(ctx, v, options, discarding{})
		if len(v.fresh) > 0 || ctx.Err() != nil {
			return slices.Concat(v.fresh...), ctx.Err()
		}
	}
	return nil, d.refusal()
}

// refusal is the error of a data set in which no file is of any use.
func (d *dataSet) refusal() error {
	if len(d.failed) == 0 {
		return emg.Invalidf("none of the files holds a signal")
	}
	return emg.Invalidf("none of the files can be imported; %s: %s", d.failed[0].File, d.failed[0].Error)
}
