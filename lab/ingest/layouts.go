package ingest

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"

	"sinew/emg"
	"sinew/internal/meaning"
	"sinew/internal/words"
	"sinew/storage"
)

// layout is how a kind of file lays out its channels, with what the user has said of them.
// It holds no file's name, so erasing a subject leaves nothing of theirs here.
type layout struct {
	Header   string         `json:"header"`   // a digest of the format, and of the channels' own names and units
	Numbered bool           `json:"numbered"` // those names could be any device's
	Rates    []float64      `json:"rates"`    // by stream; 0 where it is not known
	Looks    []meaning.Look `json:"looks"`

	// One entry for each channel, blank where the file was right.
	Names []string `json:"names"`
	Kinds []string `json:"kinds"`
	Units []string `json:"units"`

	replaces []string // the stored layouts that are this one
}

func newLayout(format string, described []emg.Channel, streams []emg.Stream, looks []meaning.Look) layout {
	l := layout{Numbered: true, Looks: looks}
	header := sha256.New()
	fmt.Fprintf(header, "%q", format)
	for _, channel := range described {
		fmt.Fprintf(header, "%q%q", channel.Name, channel.Unit)
		l.Numbered = l.Numbered && meaning.IsNumbered(channel.Name)
	}
	l.Header = fmt.Sprintf("%.16x", header.Sum(nil))
	for _, stream := range streams {
		l.Rates = append(l.Rates, stream.RateHz)
	}
	return l
}

// is reports whether two layouts are one. Where the header only numbers the channels, the rates and the values
// must be alike too.
func (l *layout) is(other layout) bool {
	const rateTolerance = 0.02
	sameRate := func(a, b float64) bool { return a == 0 || b == 0 || math.Abs(a/b-1) <= rateTolerance }
	if l.Header != other.Header || len(l.Looks) != len(other.Looks) {
		return false
	}
	sameRates := slices.EqualFunc(l.Rates, other.Rates, sameRate)
	return !l.Numbered || (sameRates && slices.EqualFunc(l.Looks, other.Looks, meaning.Look.Resembles))
}

// keep takes the answers that differ from what the files show, or that settle a doubt.
func (l *layout) keep(answers Options, judged []emg.Channel, verdicts []meaning.Verdict) {
	unless := func(answer, own string) string {
		if answer == own {
			return ""
		}
		return answer
	}
	for i, channel := range judged {
		kind := at(answers.Kinds, i)
		if !verdicts[i].Doubtful {
			kind = unless(kind, string(channel.Kind))
		}
		l.Kinds = append(l.Kinds, kind)
		l.Names = append(l.Names, unless(at(answers.Names, i), channel.Name))
		l.Units = append(l.Units, unless(at(answers.Units, i), channel.Unit))
	}
}

func hasAny(corrections ...[]string) bool { return cmp.Or(slices.Concat(corrections...)...) != "" }

// recall returns the user's corrections, with remembered ones where they gave none. It never does that in silence.
func (c *channelSet) recall(given Options) Options {
	if given.memory == nil {
		return given
	}
	var stored []layout
	for _, preset := range given.memory.known {
		if c.layout.is(preset.Value) {
			c.layout.replaces = append(c.layout.replaces, preset.Name)
			stored = append(stored, preset.Value)
		}
	}
	// Files of unknown rate can be like several layouts, and then which is meant is not known.
	if len(stored) != 1 || given.Forget {
		return given
	}
	var taken []string
	fill := func(what string, own, remembered []string) []string {
		filled := make([]string, len(c.layout.Looks))
		for i := range filled {
			filled[i] = cmp.Or(at(own, i), at(remembered, i))
			if filled[i] != at(own, i) && !slices.Contains(taken, what) {
				taken = append(taken, what)
			}
		}
		return filled
	}
	given.Names = fill("names", given.Names, stored[0].Names)
	given.Kinds = fill("kinds", given.Kinds, stored[0].Kinds)
	given.Units = fill("units", given.Units, stored[0].Units)
	if len(taken) > 0 {
		c.recalled = recollection(taken, c.layout.Numbered)
		c.warnings = append(c.warnings, c.recalled+"; if they do not fit, forget them (--forget on the command line)")
	}
	return given
}

func recollection(taken []string, numbered bool) string {
	likeness := "the same header"
	if numbered {
		likeness = "as many unnamed channels and values like these, though another device could write the same"
	}
	return fmt.Sprintf("the channels have the %s that you gave for an earlier file with %s", words.Series(taken), likeness)
}

// memory is the layouts that a lab has corrected.
type memory struct {
	presets storage.Presets[layout]
	known   []storage.Preset[layout]
}

// Remembering returns options under which Inspect uses what this lab remembers of a layout, as Import does.
func (im *Importer) Remembering(ctx context.Context, options Options) (Options, error) {
	presets := storage.PresetsOf[layout](im.store, "file layout")
	known, err := presets.List(ctx)
	options.memory = &memory{presets, known}
	return options, err
}

// forget removes what is stored for a layout.
func (m *memory) forget(ctx context.Context, l layout) error {
	for _, name := range l.replaces {
		err := m.presets.Delete(ctx, name)
		if err != nil && !errors.Is(err, emg.ErrNotFound) {
			return err
		}
	}
	return nil
}

// remember keeps what the user said of the channels of an import, in place of what they said before.
func (m *memory) remember(ctx context.Context, r *merger) error {
	l, given := r.channels.layout, r.options
	if !given.Forget && !hasAny(given.Names, given.Kinds, given.Units) {
		return nil
	}
	err := m.forget(ctx, l)
	if err != nil || !hasAny(l.Names, l.Kinds, l.Units) {
		return err
	}
	name := fmt.Sprintf("%s-%.8x", l.Header, sha256.Sum256(fmt.Append(nil, l.Rates, l.Looks)))
	return m.presets.Put(ctx, name, l)
}
