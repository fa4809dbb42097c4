package edit

import (
	"fmt"
	"math"
	"slices"

	"sinew/emg"
)

func (c *change) find(number int) (emg.Trial, error) {
	i := slices.IndexFunc(c.trials, func(t emg.Trial) bool { return t.Number == number })
	if i < 0 {
		return emg.Trial{}, emg.NotFoundf("there is no trial %d", number)
	}
	return c.trials[i], nil
}

// editable returns the trial of the request with its best labels, which are the caller's to change.
func (c *change) editable() (emg.Trial, error) {
	trial, err := c.find(c.Trial)
	if err == nil && trial.Outcome != emg.Complete {
		err = emg.Conflictf("trial %d is %s; accept it first", trial.Number, trial.Outcome)
	}
	return trial.Best(), err
}

// put makes the trial's labels its edited layer.
func (c *change) put(trial emg.Trial) {
	trial.Labels = slices.DeleteFunc(slices.Clone(trial.Labels), func(l emg.Label) bool { return l.Span.Len() == 0 })
	for i := range trial.Labels {
		trial.Labels[i].Layer = emg.LayerEdited
	}
	trial.Span = emg.Span{Start: trial.Labels[0].Span.Start, End: trial.Labels[len(trial.Labels)-1].Span.End}
	c.edit.Patch.Trials[trial.Number] = &trial
}

// setOutcome changes how a trial counts, and leaves its labels in the layers they are in.
func (c *change) setOutcome(trial emg.Trial, outcome emg.Outcome, reason string) {
	trial.Outcome, trial.Reason = outcome, reason
	unedited := func(l emg.Label) bool { return l.Layer != emg.LayerEdited }
	trial.Labels = slices.DeleteFunc(slices.Clone(trial.Labels), unedited)
	c.edit.Patch.Trials[trial.Number] = &trial
}

func (c *change) sample(t float64) int64 {
	reference := c.session.Reference()
	return min(reference.Length, max(0, reference.Clock.Index(min(c.session.Duration, max(0, t)))))
}

func (c *change) clock(sample int64) string {
	return fmt.Sprintf("%.3f s", c.session.Reference().Clock.Time(sample))
}

// clash returns an error if a movement there would overlap that of another trial, as it stands after this change.
func (c *change) clash(number int, active emg.Span) error {
	for _, other := range c.trials {
		if changed := c.edit.Patch.Trials[other.Number]; changed != nil {
			other = *changed
		}
		if other.Number != number && other.Outcome == emg.Complete && other.Best().Active().Intersect(active).Len() > 0 {
			return emg.Conflictf("that would overlap the movement of trial %d", other.Number)
		}
	}
	return nil
}

// shift moves the boundary at one sample to another, pushing any that it passes.
func shift(trial *emg.Trial, from, to int64) {
	for i := range trial.Labels {
		for _, edge := range []*int64{&trial.Labels[i].Span.Start, &trial.Labels[i].Span.End} {
			if *edge >= min(from, to) && *edge <= max(from, to) {
				*edge = to
			}
		}
	}
}

// move takes the trial's boundary nearest From to To. A movement that shares the boundary moves with it.
func (c *change) move() error {
	trial, err := c.editable()
	if err != nil {
		return err
	}
	asked, from, to := c.sample(c.From), int64(math.MaxInt32)<<16, c.sample(c.To)
	for _, l := range trial.Labels {
		for _, edge := range []int64{l.Span.Start, l.Span.End} {
			if max(edge-asked, asked-edge) < max(from-asked, asked-from) {
				from = edge
			}
		}
	}
	before := trial.Active()
	moved := []emg.Trial{trial}
	for _, other := range c.trials {
		active := other.Best().Active()
		follows := before.End == from && active.Start == before.End
		precedes := before.Start == from && active.End == before.Start
		if other.Number != trial.Number && other.Outcome == emg.Complete && (follows || precedes) {
			moved = append(moved, other.Best())
		}
	}
	for i := range moved {
		shift(&moved[i], from, to)
		moves := func(l emg.Label) bool { return l.Phase != emg.PhaseRelax && l.Span.Len() > 0 }
		if !slices.ContainsFunc(moved[i].Labels, moves) {
			return emg.Conflictf("that would leave trial %d no movement; reject it instead", moved[i].Number)
		}
		c.put(moved[i])
	}
	c.edit.Text = c.clock(from) + " to " + c.clock(to)
	// Only new ground can clash: detection may have left a trial a little over its neighbour already.
	if gained := (emg.Span{Start: min(from, to), End: max(from, to)}); !before.Contains(gained) {
		return c.clash(trial.Number, gained.Intersect(c.edit.Patch.Trials[trial.Number].Active()))
	}
	return nil
}

// next returns the first free trial number, and the first free repetition of a movement.
func (c *change) next(movement string) (number, repetition int) {
	for _, t := range c.trials {
		number = max(number, t.Number)
		if t.Movement == movement && t.Outcome != emg.Deleted {
			repetition = max(repetition, t.Repetition)
		}
	}
	return number + 1, repetition + 1
}

// relabel renames the trial's movement or, in a composite action, the step at From.
func (c *change) relabel() error {
	trial, err := c.editable()
	if err != nil {
		return err
	} else if c.Movement == "" {
		return emg.Invalidf("give the movement's name")
	}
	old, at := trial.Movement, c.sample(c.From)
	for _, l := range trial.Labels {
		if len(c.Trials) == 0 && l.Span.Contains(emg.Span{Start: at, End: at + 1}) {
			old = l.Movement
		}
	}
	if old == trial.Movement && old != c.Movement {
		_, trial.Repetition = c.next(c.Movement)
		trial.Movement = c.Movement
	}
	for i, l := range trial.Labels {
		if l.Movement == old {
			trial.Labels[i].Movement = c.Movement
		}
	}
	c.edit.Text = old + " to " + c.Movement
	c.put(trial)
	return nil
}

// split makes a new repetition of what follows From.
func (c *change) split() error {
	first, err := c.editable()
	if err != nil {
		return err
	}
	at, active := c.sample(c.From), first.Active()
	if at <= active.Start || at >= active.End {
		return emg.Invalidf(
			"split a trial inside its movement, between %s and %s",
			c.clock(active.Start),
			c.clock(active.End),
		)
	}
	second := first
	second.Number, second.Repetition = c.next(first.Movement)
	second.Labels = slices.Clone(first.Labels)
	for i, l := range second.Labels {
		first.Labels[i].Span = l.Span.Intersect(emg.Span{End: at})
		second.Labels[i].Span = l.Span.Intersect(emg.Span{Start: at, End: math.MaxInt64})
	}
	c.put(first)
	c.put(second)
	c.edit.Text = fmt.Sprintf("at %s, making trial %d", c.clock(at), second.Number)
	return nil
}

// merge runs the trial's movement on to the end of the next trial's.
func (c *change) merge() error {
	trial, err := c.editable()
	if err != nil {
		return err
	}
	active := trial.Active()
	i := slices.IndexFunc(c.trials, func(t emg.Trial) bool {
		return t.Outcome == emg.Complete && t.Best().Active().Start > active.Start
	})
	if i < 0 {
		return emg.Conflictf("there is no trial after trial %d to merge it with", trial.Number)
	}
	next := c.trials[i].Best()
	onset := max(next.Active().Start, active.End)
	trial.Labels = slices.DeleteFunc(trial.Labels, func(l emg.Label) bool { return l.Span.Start >= active.End })
	trial.Labels[len(trial.Labels)-1].Span.End = onset
	for _, l := range next.Labels {
		l.Span = l.Span.Intersect(emg.Span{Start: onset, End: math.MaxInt64})
		if l.Movement == next.Movement {
			l.Movement = trial.Movement
		}
		last := &trial.Labels[len(trial.Labels)-1]
		if last.Phase == l.Phase && last.Movement == l.Movement && l.Span.Len() > 0 {
			last.Span.End = l.Span.End
		} else if l.Span.Len() > 0 {
			trial.Labels = append(trial.Labels, l)
		}
	}
	c.put(trial)
	c.setOutcome(c.trials[i], emg.Merged, fmt.Sprint("into trial ", trial.Number))
	c.edit.Text = fmt.Sprint("with trial ", next.Number)
	return nil
}

// add makes a trial that holds a movement from From to To.
func (c *change) add() error {
	return c.addOver(emg.Span{Start: c.sample(c.From), End: c.sample(c.To)})
}

func (c *change) addOver(span emg.Span) error {
	if c.Movement == "" || span.Len() == 0 {
		return emg.Invalidf("a new trial needs a movement, and a start before its end")
	}
	hold := emg.Label{Phase: emg.PhaseHold, Movement: c.Movement, Trained: true, Span: span}
	trial := emg.Trial{Movement: c.Movement, Outcome: emg.Complete, Labels: []emg.Label{hold}}
	trial.Number, trial.Repetition = c.next(c.Movement)
	c.put(trial)
	c.edit.Trial = trial.Number
	c.edit.Text = fmt.Sprintf("%s from %s to %s", c.Movement, c.clock(span.Start), c.clock(span.End))
	return c.clash(trial.Number, span)
}

func (c *change) reject() error {
	trial, err := c.find(c.Trial)
	if err != nil {
		return err
	} else if c.Text == "" {
		return emg.Invalidf("give a reason for rejecting the trial")
	}
	c.setOutcome(trial, emg.Rejected, c.Text)
	return nil
}

func (c *change) delete() error {
	trial, err := c.find(c.Trial)
	c.setOutcome(trial, emg.Deleted, "")
	return err
}

// accept takes a trial off the queue of doubtful ones, and brings it back if it had been set aside.
func (c *change) accept() error {
	trial, err := c.find(c.Trial)
	c.edit.Patch.Checked[c.Trial] = true
	if err != nil || trial.Outcome == emg.Complete {
		return err
	}
	c.setOutcome(trial, emg.Complete, "")
	if slices.Contains([]emg.Outcome{emg.Merged, emg.Rejected, emg.Deleted, emg.NotFound}, trial.Outcome) {
		// Its time may have been given to another trial. A sliver of overlap is only detection's doing.
		active := trial.Best().Active()
		return c.clash(trial.Number, emg.Span{Start: active.Start + active.Len()/4, End: active.End - active.Len()/4})
	}
	return nil
}
