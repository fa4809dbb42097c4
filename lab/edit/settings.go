package edit

import (
	"context"
	"encoding/json"
	"strings"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/storage"
)

// settingsAction sets any of the processing, the normalisation and the pairs.
const settingsAction = "settings"

// choose is apart from the action, since checking a choice may need another session.
func (c *change) choose(ctx context.Context, store *storage.Store) error {
	if c.Choice == (processing.Choice{}) {
		return emg.Invalidf("give a processing, a normalisation or pairs")
	}
	chosen, err := c.session.With(ctx, store, c.Choice)
	c.session = chosen
	return err
}

func (c *change) setSettings() error {
	s := c.session.Settings
	var texts []string
	for _, part := range []struct {
		given     bool
		key, text string
		value     any
	}{
		{c.Processing != nil, "processing", s.Processing.Summary(), s.Processing},
		{c.Normalisation != nil, "normalisation", s.Normalisation.Summary(), s.Normalisation},
		{c.Pairs != nil, "pairs", "pairs", s.Pairs},
	} {
		if !part.given {
			continue
		}
		text, err := json.Marshal(part.value)
		if err != nil {
			return err
		}
		c.edit.Patch.Settings[part.key], texts = string(text), append(texts, part.text)
	}
	c.edit.Trial, c.edit.Text = 0, strings.Join(texts, "; ")
	return nil
}
