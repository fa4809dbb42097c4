package rig

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/serial"
	"sinew/emg"
	"sinew/internal/wire"
	"sinew/storage"
)

// ProbeSeconds is how long a probe listens, unless it is told otherwise.
const ProbeSeconds = 10

const longestProbe = 60

// Probe connects to one source as a preview does, listens for some seconds from its first samples, and says how that
// went. That a device did not work is a finding, not an error.
func (k *Rack) Probe(ctx context.Context, source string, seconds float64) (Findings, error) {
	if err := k.checkIdle(ctx); err != nil {
		return Findings{}, err
	}
	return k.probe(ctx, wire.Direct{}, source, seconds)
}

// Replay is Probe with a saved exchange in the device's place.
func (k *Rack) Replay(ctx context.Context, saved io.Reader) (Findings, error) {
	exchange, err := wire.Read(saved)
	if err != nil {
		return Findings{}, err
	}
	return k.probe(ctx, wire.NewPlayer(exchange), exchange.Source, exchange.Seconds)
}

// GlimpseLines shows what the board at a serial: URL prints. It closes any preview, which may be holding the port.
func (k *Rack) GlimpseLines(ctx context.Context, source string) (serial.Glimpse, error) {
	p, err := parse(source)
	if err != nil {
		return serial.Glimpse{}, sourceError{source, err}
	} else if err := k.checkIdle(ctx); err != nil {
		return serial.Glimpse{}, err
	}
	k.previewing.Lock()
	defer k.previewing.Unlock()
	k.ClosePreview()
	glimpse, err := serial.GlimpseLines(ctx, p.address)
	if err != nil {
		return glimpse, emg.Conflictf("%w", err)
	}
	return glimpse, nil
}

// checkIdle looks in the data folder too, because another program may be recording: a second connection can stop a
// device, or take half its bytes.
func (k *Rack) checkIdle(ctx context.Context) error {
	sessions, err := k.store.Sessions(ctx)
	if slices.ContainsFunc(sessions, func(s storage.Session) bool { return s.State == storage.Recording }) {
		return emg.Conflictf("a session is being recorded, and this could disturb its devices; try again when it is over")
	} else if k.Get(ForLive) != nil {
		return emg.Conflictf("a decoder is running live, and this could disturb its devices; stop it first")
	}
	return err
}

func (k *Rack) probe(ctx context.Context, line wire.Wire, source string, seconds float64) (Findings, error) {
	p, err := parse(source)
	if err != nil {
		return Findings{}, sourceError{source, err}
	} else if !(seconds > 0 && seconds <= longestProbe) {
		return Findings{}, emg.Invalidf("a probe lasts up to %d seconds, not %g", longestProbe, seconds)
	}
	recorder := wire.NewRecorder(line)
	c := contact{source: source}
	r, err := k.startPreview(wire.With(ctx, recorder), Spec{Sources: []string{source}, probed: true})
	refused, isRefusal := errors.AsType[sourceError](err)
	mistyped := errors.Is(err, emg.ErrInvalid) && recorder.Exchange().Empty()
	if isRefusal && !mistyped {
		c.refusal, err = refused.cause, ctx.Err()
	} else if err == nil {
		err = c.listen(ctx, r, seconds)
	}
	if err != nil {
		return Findings{}, err
	}
	c.exchange = recorder.Exchange()
	c.exchange.Source, c.exchange.Seconds = p.address.String(), seconds
	return c.findings(), nil
}

// contact is what a probe saw.
type contact struct {
	source   string
	exchange wire.Exchange
	refusal  error // why the source did not open

	unnumbered bool
	notes      []string
	streams    []heardStream
	markers    int
	dropouts   []string
	listened   float64 // seconds in all
}

// heardStream sums up one stream's packets.
type heardStream struct {
	emg.Stream
	began         float64 // when the first came
	received, end int64
	meter         acquisition.RateMeter
	lastSecond    emg.Block
}

// listen closes the rig when it is done.
func (c *contact) listen(ctx context.Context, r *Rig, seconds float64) error {
	defer r.Close()
	packets := r.SubscribeAll()
	defer packets.Close()
	c.unnumbered, c.notes = r.unnumbered, r.notes
	for _, stream := range r.Streams {
		c.streams = append(c.streams, heardStream{Stream: stream})
	}
	for until, ended := math.Inf(1), false; !ended && r.Timer.Now() < until; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-r.Done():
			ended = true
		case <-time.After(20 * time.Millisecond):
		}
		c.take(r, packets.Take())
		if len(r.Starting()) == 0 {
			ended = ended || c.mute()
			until = min(until, r.Timer.Now()+seconds)
		}
	}
	if r.rack.Get(ForPreview) != r {
		return emg.Conflictf("the probe was cut short, because other sources were opened")
	}
	c.listened = r.Timer.Now()
	for i := range c.streams {
		c.streams[i].lastSecond = r.Latest(i, int64(math.Ceil(c.streams[i].RateHz)))
	}
	return r.Err()
}

// mute reports whether there are streams, and none has sent anything.
func (c *contact) mute() bool {
	return len(c.streams) > 0 && !slices.ContainsFunc(c.streams, func(s heardStream) bool { return s.received > 0 })
}

func (c *contact) take(r *Rig, packets []acquisition.Packet) {
	for _, p := range packets {
		s := &c.streams[p.Stream]
		if s.received == 0 {
			s.began = p.Arrived.Sub(r.Timer.Moment(0)).Seconds()
		}
		s.received += int64(p.Block.Len())
		s.end = p.Block.Span().End
		s.meter.Add(s.end-1, p.Time)
	}
	c.markers += len(r.TakeMarkers())
	for _, dropout := range r.Dropouts() {
		cause := "it fell silent"
		if dropout.Cause != nil {
			cause = dropout.Cause.Error()
		}
		if !slices.Contains(c.dropouts, cause) {
			c.dropouts = append(c.dropouts, cause)
		}
	}
}
