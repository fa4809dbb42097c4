package live

import (
	"context"
	"slices"

	"sinew/decoding"
	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/internal/signals"
	"sinew/lab/training"
)

// Choice names a saved model, or an external one that is connected.
type Choice struct {
	Model    int64  `json:"model"`
	External string `json:"external,omitempty"`
}

// Decoder describes what a Choice names. An external model has no ID, Model or score.
type Decoder struct {
	training.Saved
	External string `json:"external,omitempty"`
}

// Find looks a choice up.
func (l *Live) Find(ctx context.Context, trainer *training.Trainer, choice Choice) (Decoder, error) {
	if choice.External == "" {
		saved, err := trainer.Model(ctx, choice.Model)
		return Decoder{Saved: saved}, err
	} else if choice.Model != 0 {
		return Decoder{}, emg.Invalidf("give a saved model or an external one, not both")
	} else if e := l.externals.find(choice.External); e != nil {
		return e.decoder, nil
	}
	return Decoder{}, emg.NotFoundf("no external model called %.60q is connected; start its program first", choice.External)
}

// Choice returns what finds the decoder again.
func (d Decoder) Choice() Choice { return Choice{d.ID, d.External} }

// Montage returns what a simulated subject must wear to suit the decoder. It is zero if the decoder has no say.
func (d Decoder) Montage() emg.Montage {
	switch {
	case d.External != "":
		return emg.Montage{RateHz: d.Input.RateHz}
	case !d.Simulated:
		return emg.Montage{}
	case d.Worn != nil:
		return *d.Worn
	}
	return emg.Montage{Muscles: d.Input.Names(), RateHz: d.Input.RateHz, Joints: emg.Stream{Channels: d.Joints}.Names()}
}

// RestClass returns the position of the class that moves nothing, or decoding.Rejected.
func (d Decoder) RestClass() int {
	if d.Model != nil {
		return d.Model.RestClass()
	}
	return slices.Index(d.Classes, emg.Rest)
}

// described fills in what sessions read of a saved model, which may have come without its summary.
func (d Decoder) described() Decoder {
	if m := d.Model; m != nil {
		d.Recipe, d.Input, d.Classes, d.Joints = m.Recipe, m.Input, m.Classes, m.Joints
	}
	return d
}

// rest is the decision that moves nothing. A class that merely seems to be rest is not trusted for it.
func (d Decoder) rest() decoding.Decision {
	rest := decoding.Decision{Class: slices.Index(d.Classes, emg.Rest)}
	if len(d.Joints) > 0 {
		if rest.Angles = make([]float64, len(d.Joints)); d.Model != nil {
			copy(rest.Angles, d.Model.Posture)
		}
	}
	return rest
}

func (d Decoder) named(output Output) Output {
	if output.Class >= 0 && output.Class < len(d.Classes) {
		output.Movement = d.Classes[output.Class]
	}
	return output
}

// engine turns samples into decisions. Samples that do not follow on from those before are a gap.
type engine interface {
	startTake(first int64)
	push(ctx context.Context, block emg.Block) ([]decoding.Decision, error)
	skip(block emg.Block) error // takes samples in without deciding
}

// Grid returns the position of the stream whose samples the decoder's outputs count.
func (d Decoder) Grid(streams []emg.Stream) int { return d.described().inputs(streams).Grid }

// inputs chooses the decoder's channels among those of some streams.
func (d Decoder) inputs(streams []emg.Stream) signals.Selection {
	all := signals.Of(streams, emg.KindEMG)
	if d.External == "" {
		return all.Fit(d.Input, (*signals.Pick)(d.Pick))
	}
	// An external model names no channels. Unless it asks for as many as there are, it gets the first stream's.
	if len(d.Input.Channels) == len(all.Channels) {
		return all
	}
	return all.From(emg.Reference(streams))
}

func (s *Session) newEngine(d Decoder) (engine, error) {
	signal := s.inputs.Signal()
	if d.External != "" {
		return newRemote(&s.live.externals, d, signal, s.rig.Done())
	} else if err := d.Model.Accepts(signal); err != nil {
		return nil, err
	}
	decoder, err := d.Model.NewDecoder()
	return &pipeline{model: d.Model, decoder: decoder}, err
}

// pipeline is the engine of a saved model.
type pipeline struct {
	model   *decoding.Model
	decoder *decoding.Decoder
	origin  int64
}

func (p *pipeline) startTake(first int64) {
	p.origin = first
	p.decoder.StartTake(first)
}

func (p *pipeline) push(_ context.Context, block emg.Block) (decisions []decoding.Decision, err error) {
	err = p.attempt(func() { decisions = p.decoder.Push(block) })
	return decisions, err
}

func (p *pipeline) skip(block emg.Block) error { return p.attempt(func() { p.decoder.Skip(block) }) }

// attempt starts afresh after a panic, because the model may cope with the next window.
func (p *pipeline) attempt(step func()) error {
	failure := background.Try("the decoder", step)
	if failure == nil {
		return nil
	}
	fresh, err := p.model.NewDecoder()
	if err == nil {
		p.decoder = fresh
		p.startTake(p.origin)
	}
	return failure
}
