package edit

import (
	"maps"
	"slices"
	"strings"
)

var separators = strings.NewReplacer("-", " ", "_", " ")

// movementMeant returns the session's own name for a movement that was typed by its title or in another spelling, which
// would otherwise split one class in two. A name that is like none is a new movement.
func (c *change) movementMeant() string {
	titles := map[string]string{}
	for _, trial := range c.trials {
		titles[trial.Movement] = trial.Movement
		for _, label := range trial.Labels {
			titles[label.Movement] = label.Movement
		}
	}
	if protocol := c.session.Protocol; protocol != nil {
		maps.Copy(titles, protocol.Titles())
	}
	if _, exact := titles[c.Movement]; exact {
		return c.Movement
	}
	alike := func(text string) bool {
		return strings.EqualFold(separators.Replace(text), separators.Replace(c.Movement))
	}
	for _, name := range slices.Sorted(maps.Keys(titles)) {
		if alike(name) || alike(titles[name]) {
			return name
		}
	}
	return c.Movement
}
