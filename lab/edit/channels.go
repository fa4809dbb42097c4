package edit

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"sinew/emg"
	"sinew/lab/internal/faults"
	"sinew/storage"
)

// rename corrects the names of channels of any kind. Several change at once, so that two can be swapped.
func (c *change) rename() error {
	if len(c.Names) == 0 {
		return emg.Invalidf("no names were given")
	}
	unknown := maps.Clone(c.Names)
	var changes []string
	for position, stream := range c.session.Streams {
		names := stream.Names()
		var given []string
		for column, old := range names {
			key := storage.ChannelKey(position, column)
			name, asked := c.Names[key]
			if !asked {
				continue
			}
			name = strings.TrimSpace(name)
			if name == "" || len([]rune(name)) > maxName || strings.ContainsFunc(name, unicode.IsControl) {
				return emg.Invalidf("the name for %s must be one line of 1 to %d characters", old, maxName)
			}
			delete(unknown, key)
			names[column], c.edit.Patch.Names[key] = name, name
			given = append(given, name)
			changes = append(changes, old+" to "+name)
		}
		for _, name := range given {
			same := func(other string) bool { return strings.EqualFold(name, other) }
			if slices.ContainsFunc(names[slices.IndexFunc(names, same)+1:], same) {
				return emg.Invalidf("two channels would be called %q", name)
			}
		}
	}
	if len(unknown) > 0 {
		key := slices.Min(slices.Collect(maps.Keys(unknown)))
		return emg.Invalidf("%.40q is not a channel; give its stream and position, as in 0:3", key)
	}
	c.edit.Text = strings.Join(changes, "; ")
	return nil
}

// artefacts returns those that the request's channel has, and the request's span in samples of that channel.
func (c *change) artefacts() (marked []emg.Span, asked emg.Span, err error) {
	channel, err := c.muscle(c.Channel)
	if err != nil {
		return nil, asked, err
	}
	stream := c.session.Streams[channel.Stream]
	from, to := max(0, c.From), min(c.session.Duration, c.To)
	if from < to {
		asked = emg.Span{Start: stream.Clock.Index(from), End: stream.Clock.Index(to)}
		asked = asked.Intersect(emg.Span{End: stream.Length})
	}
	if asked.Len() == 0 {
		return nil, asked, emg.Invalidf("an artefact needs a start before its end, within the session's %.3f s",
			c.session.Duration)
	}
	if before := c.history.State().Artefacts[c.Channel]; before != nil {
		marked = slices.Clone(*before)
	}
	c.edit.Text = fmt.Sprintf("%s from %.3f s to %.3f s", channel.Name, from, to)
	return marked, asked, nil
}

func (c *change) markArtefact() error {
	marked, asked, err := c.artefacts()
	marked = faults.Union(append(marked, asked))
	c.edit.Patch.Artefacts[c.Channel] = &marked
	return err
}

// clearArtefact takes away every artefact that the span touches.
func (c *change) clearArtefact() error {
	marked, asked, err := c.artefacts()
	if err != nil {
		return err
	}
	kept := slices.DeleteFunc(marked, func(span emg.Span) bool { return span.Intersect(asked).Len() > 0 })
	if len(kept) == len(marked) {
		return emg.NotFoundf("no artefact is marked on %s", c.edit.Text)
	}
	c.edit.Patch.Artefacts[c.Channel] = nil
	if len(kept) > 0 {
		c.edit.Patch.Artefacts[c.Channel] = &kept
	}
	return nil
}
