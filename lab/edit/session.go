package edit

import (
	"slices"
	"strings"

	"sinew/emg"
	"sinew/storage"
)

// Detail is something about the set-up that a methods section needs and Sinew cannot know.
type Detail struct{ Key, Title, Example string }

// Details lists them. Each EMG channel also has its placement, under its key.
func Details() []Detail {
	return []Detail{
		{"electrodes", "Electrodes", "bipolar Ag/AgCl discs of 10 mm"},
		{"spacing", "Distance between electrodes", "20 mm"},
		{"skin", "Skin preparation", "shaved, abraded and cleaned with alcohol"},
		{"reference", "Reference electrode", "on the lateral epicondyle"},
		{"amplifier", "Amplifier", "its make, gain, input impedance, CMRR, band and bits"},
	}
}

func (c *change) channelName(key string) (string, bool) {
	for s, stream := range c.session.Streams {
		for i, channel := range stream.Channels {
			if storage.ChannelKey(s, i) == key && channel.Kind == emg.KindEMG {
				return channel.Name, true
			}
		}
	}
	return "", false
}

func (c *change) markChannel() error {
	name, known := c.channelName(c.Channel)
	if !known {
		return emg.Invalidf("%.40q is not an EMG channel; give its stream and position, as in 0:3", c.Channel)
	}
	c.edit.Patch.Bad[c.Channel] = c.Bad
	c.edit.Text = name + map[bool]string{true: " is bad", false: " is good"}[c.Bad]
	return nil
}

func (c *change) setDetails() error {
	const maxDetail = 300
	for key, text := range c.Details {
		_, isChannel := c.channelName(key)
		if !isChannel && !slices.ContainsFunc(Details(), func(d Detail) bool { return d.Key == key }) {
			return emg.Invalidf("%.40q is neither a detail of the set-up nor an EMG channel", key)
		} else if len([]rune(text)) > maxDetail {
			return emg.Invalidf("a detail has at most %d characters", maxDetail)
		}
		c.edit.Patch.Details[key] = strings.TrimSpace(text)
	}
	if len(c.Details) == 0 {
		return emg.Invalidf("no details were given")
	}
	return nil
}

func (c *change) comment() (err error) {
	if c.Text == "" {
		return emg.Invalidf("a comment needs a text")
	} else if c.Trial != 0 {
		_, err = c.find(c.Trial)
	}
	return err
}

func (c *change) signOff() error {
	if c.Author == "" {
		return emg.Invalidf("a sign-off needs the name or initials of whoever gives it")
	}
	return nil
}

func (c *change) reopen() error {
	if c.history.SignedOff() == nil {
		return emg.Conflictf("the session is not signed off")
	} else if c.Author == "" || c.Text == "" {
		return emg.Invalidf("reopening needs a name and a reason")
	}
	return nil
}
