package main

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab"
)

// processingFlags change a preset, or else the session's own processing.
type processingFlags struct {
	Preset        string   `placeholder:"NAME" help:"A preset to start from; sinew preset lists them."`
	Gain          *float64 `placeholder:"N" help:"The amplifier's gain, which voltages are divided by."`
	HighPass      *float64 `placeholder:"HZ" help:"The band's lower edge, or 0 for none."`
	LowPass       *float64 `placeholder:"HZ" help:"The band's upper edge, or 0 for none."`
	Order         *int     `placeholder:"N" help:"The Butterworth filter's order."`
	Notch         *float64 `placeholder:"HZ" help:"50 or 60, or 0 for none."`
	ZeroLag       *bool    `negatable:"causal" help:"Filter forward and back, or forward only."`
	Heartbeat     *string  `placeholder:"WHERE" help:"Remove it from none, trunk or all."`
	Envelope      *string  `placeholder:"KIND" help:"rms, mean or low-pass."`
	Window        *float64 `placeholder:"MS" help:"The width of a moving RMS or mean."`
	EnvelopeHz    *float64 `placeholder:"HZ" help:"The cut-off of a low-pass envelope."`
	EnvelopeOrder *int     `placeholder:"N" help:"The order of a low-pass envelope."`
}

func set[T any](field, given *T) { *field = *cmp.Or(given, field) }

func (f processingFlags) over(
	ctx context.Context,
	l *lab.Lab,
	base processing.Processing,
) (p processing.Processing, err error) {
	if f.Preset != "" {
		base, err = l.Reporter.Preset(ctx, f.Preset)
	}
	p = base
	set(&p.Gain, f.Gain)
	set(&p.HighPassHz, f.HighPass)
	set(&p.LowPassHz, f.LowPass)
	set(&p.Order, f.Order)
	set(&p.NotchHz, f.Notch)
	set(&p.ZeroLag, f.ZeroLag)
	set(&p.Heartbeat, (*processing.Heartbeat)(f.Heartbeat))
	set(&p.Envelope, (*processing.Envelope)(f.Envelope))
	set(&p.WindowMS, f.Window)
	set(&p.EnvelopeHz, f.EnvelopeHz)
	set(&p.EnvelopeOrder, f.EnvelopeOrder)
	if p != base {
		p.Name = ""
	}
	smooths := p.Envelope == processing.LowPass
	switch {
	case err != nil:
	case smooths && f.Window != nil:
		err = emg.Invalidf("--window is for --envelope rms or mean; a low-pass envelope takes --envelope-hz")
	case !smooths && (f.EnvelopeHz != nil || f.EnvelopeOrder != nil):
		err = emg.Invalidf("--envelope-hz and --envelope-order need --envelope low-pass")
	}
	return p, err
}

// settingsFlags hold for one command, and are not stored.
type settingsFlags struct {
	Processing processingFlags `embed:"" group:"Processing"`

	MVC       *int64             `xor:"basis" placeholder:"SESSION" help:"The session to take the MVC from."`
	MVCSpan   string             `placeholder:"FROM-TO" help:"Only these seconds of it, as 12.5-18."`
	Reference map[string]float64 `xor:"basis" mapsep:"," placeholder:"MUSCLE=VALUE" help:"Divisors, in µV."`
	Normalise string             `xor:"basis" placeholder:"TO" help:"peak, mean, nearest (MVC) or none."`
}

// choice returns what the flags change of a session's settings.
func (f settingsFlags) choice(ctx context.Context, l *lab.Lab, session int64) (c processing.Choice, err error) {
	switch {
	case f.MVC != nil:
		c.Normalisation = &processing.Normalisation{To: processing.MVC, Session: *f.MVC}
		c.Normalisation.Start, c.Normalisation.End, err = parseSpan(f.MVCSpan)
	case f.MVCSpan != "" || f.Normalise == string(processing.MVC):
		err = emg.Invalidf("say which session has the MVC, with --mvc")
	case f.Reference != nil:
		c.Normalisation = &processing.Normalisation{To: processing.Typed, Values: f.Reference}
	case f.Normalise != "":
		c.Normalisation = &processing.Normalisation{To: processing.Basis(f.Normalise)}
	}
	if err != nil || f.Processing == (processingFlags{}) {
		return c, err
	}
	detail, err := l.Review.Detail(ctx, session)
	if err != nil {
		return c, err
	}
	p, err := f.Processing.over(ctx, l, detail.Settings.Processing)
	c.Processing = &p
	return c, err
}

func parseSpan(text string) (start, end float64, err error) {
	if text == "" {
		return 0, 0, nil
	}
	from, to, _ := strings.Cut(text, "-")
	start, startErr := strconv.ParseFloat(from, 64)
	end, endErr := strconv.ParseFloat(to, 64)
	if startErr != nil || endErr != nil || end <= start {
		return 0, 0, emg.Invalidf("give --mvc-span as its first and last second, such as 12.5-18, not %.40q", text)
	}
	return start, end, nil
}

// pairFlags replace the session's pairs of a kind.
type pairFlags struct {
	Antagonists []string `sep:"none" placeholder:"A,B" help:"Two channels for co-contraction. Repeatable."`
	Sides       []string `sep:"none" placeholder:"LEFT,RIGHT" help:"Two channels for symmetry. Repeatable."`
}

// over returns nil if no pair was given.
func (f pairFlags) over(own processing.Pairs) (*processing.Pairs, error) {
	if f.Antagonists == nil && f.Sides == nil {
		return nil, nil
	}
	for pairs, given := range map[*[][2]string][]string{&own.Antagonists: f.Antagonists, &own.Sides: f.Sides} {
		if given != nil {
			*pairs = nil
		}
		for _, text := range given {
			a, b, two := strings.Cut(text, ",")
			if !two {
				return nil, emg.Invalidf("give a pair as two channels with a comma between them, not as %.70q", text)
			}
			*pairs = append(*pairs, [2]string{strings.TrimSpace(a), strings.TrimSpace(b)})
		}
	}
	return &own, nil
}
