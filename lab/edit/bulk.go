package edit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
)

// maxBulk is the most trials that one edit changes.
const maxBulk = 5000

// forEach lets an action on one trial take a list of them. All of it is one edit, or none of it is made.
func forEach(action func(*change) error) func(*change) error {
	return func(c *change) error {
		if len(c.Trials) == 0 {
			return action(c)
		}
		if len(c.Trials) > maxBulk {
			return emg.Invalidf("one edit changes at most %d trials", maxBulk)
		}
		var numbers []int
		// In order of time, so that repetitions are numbered in that order.
		for _, trial := range c.trials {
			if slices.Contains(c.Trials, trial.Number) {
				numbers = append(numbers, trial.Number)
			}
		}
		for _, number := range c.Trials {
			if _, err := c.find(number); err != nil {
				return err
			}
		}
		for _, number := range numbers {
			c.Trial = number
			if err := action(c); err != nil {
				return err
			}
			c.takeIn(c.Trial)
		}
		if len(numbers) > 1 {
			c.edit.Trial, c.edit.Text = 0, listed(numbers, cmp.Or(c.Movement, c.Text))
		} else {
			c.edit.Trial = c.Trial
		}
		return nil
	}
}

// takeIn lets the rest of the change see what it has made of a trial so far.
func (c *change) takeIn(number int) {
	changed := c.edit.Patch.Trials[number]
	if changed == nil {
		return
	}
	i := slices.IndexFunc(c.trials, func(t emg.Trial) bool { return t.Number == number })
	if i < 0 {
		c.trials = append(c.trials, *changed)
		return
	}
	trial := *changed
	if len(trial.Labels) == 0 {
		trial.Labels = c.trials[i].Labels
	}
	c.trials[i] = trial
}

// listed words a change to many trials for the history, as in "trials 2-5, 9: curl".
func listed(numbers []int, what string) string {
	var runs []string
	for numbers = slices.Sorted(slices.Values(numbers)); len(numbers) > 0; {
		length := 1
		for length < len(numbers) && numbers[length] == numbers[0]+length {
			length++
		}
		run := fmt.Sprint(numbers[0])
		if length > 1 {
			run += fmt.Sprint("-", numbers[length-1])
		}
		runs, numbers = append(runs, run), numbers[length:]
	}
	text := "trials " + strings.Join(runs, ", ")
	if what != "" {
		text += ": " + what
	}
	return text
}

// labelAlike gives the trial's movement to the stretches that are like it. One that has no trial gets a new one, and
// a trial that nobody has named is renamed. Any other trial stays as it is.
func (c *change) labelAlike() error {
	example, err := c.editable()
	if err != nil {
		return err
	}
	spans, err := c.findAlike(example.Active())
	if err != nil {
		return err
	}
	c.Movement = example.Movement
	var numbers []int
	for _, span := range spans[:min(len(spans), maxBulk)] {
		there, free := c.trialOver(span)
		switch {
		case there == nil:
			err = c.addOver(free)
			c.Trial = c.edit.Trial
		case there.Outcome == emg.Complete && there.Movement == emg.Unnamed && c.Movement != emg.Unnamed:
			c.Trial = there.Number
			err = c.relabel()
		default:
			continue
		}
		if err != nil {
			return err
		}
		c.takeIn(c.Trial)
		numbers = append(numbers, c.Trial)
	}
	if len(numbers) == 0 {
		return emg.NotFoundf("nothing that is still unlabelled is like trial %d", example.Number)
	}
	c.edit.Trial, c.edit.Text = example.Number, listed(numbers, c.Movement)
	return nil
}

// trialOver returns the trial whose movement takes up a span, or else the span less its neighbours' slight overlaps.
func (c *change) trialOver(span emg.Span) (there *emg.Trial, free emg.Span) {
	free = span
	for i, trial := range c.trials {
		if trial.Outcome == emg.Deleted || trial.Outcome == emg.Merged || trial.Outcome == emg.NotFound {
			continue
		}
		active := trial.Best().Active()
		shared := active.Intersect(span).Len()
		switch {
		case shared == 0:
		case 3*shared >= min(span.Len(), active.Len()):
			return &c.trials[i], span
		case active.Start < span.Start:
			free.Start = max(free.Start, active.End)
		default:
			free.End = min(free.End, active.Start)
		}
	}
	return nil, free
}
