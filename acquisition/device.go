package acquisition

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"sinew/emg"
	"sinew/internal/background"
)

const (
	redialEvery = 250 * time.Millisecond

	// A link that has been quiet this long is taken for dead: a pulled cable sends no goodbye.
	deadAfter = 3 * time.Second

	// Larger values are garbage, and their squares would overflow.
	largestValue = 1e30
)

// FirstDataWithin is how long a device may take over its first samples. A Trigno is reported to need up to 10 s.
const FirstDataWithin = 15 * time.Second

// Uncounted is the Wrap of a device whose samples carry no number.
const Uncounted = 1

// Link is one connection to a device. A driver makes links, and Connect makes a Source of them.
type Link struct {
	Streams []emg.Stream

	// Notes say what the driver has guessed about the streams, or left out of them.
	Notes []string

	// Wrap is how many samples in a row can be lost without the link's indices showing it, as 256 can with an
	// 8-bit counter. It is 0 if the indices show every loss. They may start anywhere.
	Wrap int64

	// Patient keeps the link through any silence.
	Patient bool

	// Read delivers packets, one at a time, until the link fails or is closed.
	Read func(ctx context.Context, timer Timer, deliver func(Packet)) error

	// Close is called once, perhaps during Read.
	Close func() error
}

// Connect dials a device, and returns a source that dials again whenever the link fails.
// Its sample indices run on across links, so what was lost in between is a gap.
func Connect(ctx context.Context, dial func(context.Context) (Link, error)) (Source, error) {
	d := &device{dial: dial}
	if err := d.connect(ctx); err != nil {
		return nil, err
	}
	d.streams, d.notes = d.link.Streams, d.link.Notes
	return d, nil
}

type device struct {
	dial    func(context.Context) (Link, error)
	link    Link
	streams []emg.Stream
	notes   []string
}

// NotesOf returns the notes of a source that Connect made. Any other has none.
func NotesOf(source Source) []string {
	if d, isDevice := source.(*device); isDevice {
		return d.notes
	}
	return nil
}

// Unnumbered reports whether a source is a device whose samples carry no number, so that a short loss cannot be seen.
func Unnumbered(source Source) bool {
	d, isDevice := source.(*device)
	return isDevice && d.link.Wrap == Uncounted
}

func (d *device) Streams() []emg.Stream { return d.streams }

// Close reports nothing, because a device that has gone cannot be closed cleanly and its samples are none the worse.
func (d *device) Close() error {
	_ = d.link.Close()
	return nil
}

func (d *device) connect(ctx context.Context) error {
	link, err := d.dial(ctx)
	if errors.Is(err, emg.ErrInvalid) || errors.Is(err, emg.ErrNotFound) {
		return err
	} else if err != nil {
		return emg.Conflictf("%w", err)
	}
	d.link, d.link.Close = link, sync.OnceValue(link.Close)
	for _, s := range link.Streams {
		if len(s.Channels) < 1 || len(s.Channels) > emg.MaxChannels || !(s.RateHz >= 0.1 && s.RateHz <= emg.MaxRateHz) {
			return errors.Join(d.Close(), emg.Invalidf("it has %d channels at %g Hz; a stream has 1 to %d, at 0.1 to %d Hz",
				len(s.Channels), s.RateHz, emg.MaxChannels, emg.MaxRateHz))
		}
	}
	return nil
}

func (d *device) Run(ctx context.Context, timer Timer, deliver func(Packet)) error {
	numberings := make([]*numbering, len(d.streams))
	for i, stream := range d.streams {
		numberings[i] = newNumbering(stream.RateHz, deliver)
	}
	for {
		for lost := d.listen(ctx, timer, numberings, deliver); lost != nil; lost = d.reconnect(ctx) {
			if errors.Is(lost, background.ErrPanic) {
				return lost // dialling again does not mend a driver
			}
			if ctx.Err() == nil {
				deliver(Packet{Lost: lost})
			}
			select {
			case <-ctx.Done():
				return nil
			case <-time.After(redialEvery):
			}
		}
		if len(d.streams) == 0 {
			deliver(Packet{})
		}
	}
}

func (d *device) reconnect(ctx context.Context) error {
	if err := d.connect(ctx); err != nil {
		return err
	}
	if !slices.EqualFunc(d.link.Streams, d.streams, func(a, b emg.Stream) bool {
		return a.RateHz == b.RateHz && slices.Equal(a.Channels, b.Channels)
	}) {
		return errors.Join(d.Close(), errors.New("it came back with other channels or another rate; set it as it was"))
	}
	return nil
}

// listen reads the link to its end, closes it, and returns why it ended.
func (d *device) listen(ctx context.Context, timer Timer, numberings []*numbering, deliver func(Packet)) error {
	link := d.link
	ctx, fail := context.WithCancelCause(ctx)
	background.OnDone(ctx, "closing a device", func() { _ = link.Close() })
	patience := func(stream int, silence time.Duration) time.Duration {
		return silence + time.Duration(2/d.streams[stream].RateHz*float64(time.Second))
	}
	watchdogs := make([]*time.Timer, len(numberings))
	begun := make([]atomic.Bool, len(numberings))
	for i, n := range numberings {
		n.relink(link.Wrap)
		watchdogs[i] = background.After(patience(i, FirstDataWithin), "a device's watchdog", func() {
			switch {
			case link.Patient:
			case begun[i].Load():
				fail(fmt.Errorf("%s has stopped sending", d.streams[i].Name))
			default:
				fail(fmt.Errorf("%s is connected, but has not begun to send", d.streams[i].Name))
			}
		})
		defer watchdogs[i].Stop()
		defer n.release()
	}
	fail(link.Read(ctx, timer, func(p Packet) {
		if p.Marker != "" {
			deliver(p)
			return
		}
		begun[p.Stream].Store(true)
		watchdogs[p.Stream].Reset(patience(p.Stream, deadAfter))
		p.Block.Values = withoutGarbage(p.Block.Values)
		if err := numberings[p.Stream].add(p); err != nil {
			fail(err)
		}
	}))
	return errors.Join(context.Cause(ctx), d.Close())
}

func withoutGarbage(values []float64) []float64 {
	isGarbage := func(v float64) bool { return math.Abs(v) > largestValue }
	if !slices.ContainsFunc(values, isGarbage) {
		return values
	}
	values = slices.Clone(values)
	for i, v := range values {
		if isGarbage(v) {
			values[i] = math.NaN()
		}
	}
	return values
}

// Batch gathers the samples of one read into as few blocks as their indices allow.
type Batch []emg.Block

// Add copies in a sample.
func (b *Batch) Add(index int64, row []float64) {
	if n := len(*b); n == 0 || (*b)[n-1].Span().End != index {
		*b = append(*b, emg.Block{First: index, Channels: len(row)})
	}
	last := &(*b)[len(*b)-1]
	last.Values = append(last.Values, row...)
}

// Flush delivers the batch as stream 0, taken by that time, and empties it.
func (b *Batch) Flush(time float64, deliver func(Packet)) {
	for _, block := range *b {
		deliver(Packet{Block: block, Time: time})
	}
	*b = nil
}
