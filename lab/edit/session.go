package edit

import (
	"maps"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/internal/dates"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/lab/report"
	"sinew/storage"
)

// Detail is something about the set-up that a methods section needs and Sinew cannot know.
type Detail struct{ Key, Title, Example string }

// Details lists them. Each EMG channel also has its placement, under its key.
func Details() (details []Detail) {
	for _, detail := range reading.Details {
		details = append(details, Detail(detail))
	}
	return details
}

func (c *change) muscle(key string) (signals.Channel, error) {
	for _, channel := range c.session.Signals.Muscles.Channels {
		if channel.Key() == key {
			return channel, nil
		}
	}
	return signals.Channel{}, emg.Invalidf("%.40q is not an EMG channel; give its stream and position, as in 0:3", key)
}

func (c *change) markChannel() error {
	channel, err := c.muscle(c.Channel)
	c.edit.Patch.Bad[c.Channel] = c.Bad
	c.edit.Text = channel.Name + map[bool]string{true: " is bad", false: " is good"}[c.Bad]
	return err
}

// trustChannel overrules the signal check.
func (c *change) trustChannel() error {
	channel, err := c.muscle(c.Channel)
	c.edit.Patch.Trusted[c.Channel] = c.Trusted
	c.edit.Text = "the faults of " + channel.Name + map[bool]string{true: " are overlooked", false: " count"}[c.Trusted]
	return err
}

func (c *change) setDetails() error {
	const maxDetail = 300
	for _, key := range slices.Sorted(maps.Keys(c.Details)) {
		text := c.Details[key]
		_, notAChannel := c.muscle(key)
		if notAChannel != nil && !slices.ContainsFunc(Details(), func(d Detail) bool { return d.Key == key }) {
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

func (c *change) setDate() error {
	const shown = "2006-01-02 15:04"
	date, doubt := dates.Parse(c.Date)
	switch {
	case date.IsZero() || doubt != "":
		return emg.Invalidf("give the date with the year first, as 2024-03-25 or 2024-03-25 14:30, not as %.40q",
			c.Date)
	case date.Year() < dates.Earliest || dates.IsFuture(date):
		return emg.Invalidf("a session's date lies between %d and today, and %s does not",
			dates.Earliest, date.Format(time.DateOnly))
	}
	c.edit.Patch.Details[storage.DateDetail] = date.UTC().Format(time.RFC3339)
	c.edit.Trial, c.edit.Text = 0, c.session.Started.Local().Format(shown)+" to "+date.Local().Format(shown)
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

// conclude replaces the clinician's conclusion. An empty text removes it.
func (c *change) conclude() error {
	c.edit.Trial, c.edit.Patch.Details[report.ConclusionDetail] = 0, c.Text
	return nil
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
