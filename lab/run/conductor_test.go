package run

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/protocols"
)

// Unbroken, the trials run 3-5, 6-8 and 9-11 s.
func threeTrials(t *testing.T) *conductor {
	t.Helper()
	p, err := protocols.Parse(`{name: p, rest: {between_trials: 1s}, phases: [{name: reach, duration: 1}, {name: hold, duration: 1}],
		movements: [{name: a, pose: {pronation: 40}}, {name: b, pose: {pronation: -40}}, {name: c, pose: {}}]}`)
	emgtest.Check(t, err)
	return newConductor(p.Plan(0))
}

func TestCommandsReplanTheTrials(t *testing.T) {
	for name, c := range map[string]struct {
		act  func(*conductor) error
		want []string
	}{
		"nothing":               {func(*conductor) error { return nil }, []string{"a 3-5 complete", "b 6-8 complete", "c 9-11 complete"}},
		"redo under way":        {func(c *conductor) error { return c.redo(7, 0) }, []string{"a 3-5 complete", "b 6-7 redone", "b 10-12 complete", "c 13-15 complete"}},
		"redo in the rest":      {func(c *conductor) error { return c.redo(5.5, 0) }, []string{"a 3-5 redone", "a 8.5-10.5 complete", "b 11.5-13.5 complete", "c 14.5-16.5 complete"}},
		"redo an earlier trial": {func(c *conductor) error { return c.redo(7, 1) }, []string{"a 3-5 redone", "b 6-8 complete", "c 9-11 complete", "a 14-16 complete"}},
		"skip under way":        {func(c *conductor) error { return c.skip(4) }, []string{"a 3-4 skipped", "b 7-9 complete", "c 10-12 complete"}},
		"skip in the rest":      {func(c *conductor) error { return c.skip(5.5) }, []string{"a 3-5 complete", "c 8.5-10.5 complete"}},
		"a dropout told of after its trial": {func(c *conductor) error {
			c.interrupt(4.7, 5.5)
			c.resume(10)
			return nil
		}, []string{"a 3-5 cut short", "a 13-15 complete", "b 16-18 complete", "c 19-21 complete"}},
		"pause and resume": {func(c *conductor) error {
			c.pause(7)
			c.pause(8)
			c.resume(20.04)
			return nil
		}, []string{"a 3-5 complete", "b 6-7 cut short", "b 23.1-25.1 complete", "c 26.1-28.1 complete"}},
	} {
		conductor := threeTrials(t)
		emgtest.Check(t, c.act(conductor))
		var got []string
		for _, a := range conductor.attempts {
			got = append(got, fmt.Sprintf("%s %.4g-%.4g %s", a.Movement, a.Start, a.End, a.Outcome))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
	emgtest.Refused(t, threeTrials(t).redo(1, 0), emg.ErrConflict, "no such trial")
	emgtest.Refused(t, threeTrials(t).skip(11.5), emg.ErrConflict, "no trial left")
}

func TestNoCommandsLoseATrialOrJoltTheTarget(t *testing.T) {
	for seed := range uint64(500) {
		random, c, now := rand.New(rand.NewPCG(seed, 0)), threeTrials(t), 0.0
		for range 8 {
			if now += 3 * random.Float64(); now >= c.end() {
				break
			}
			switch random.IntN(3) {
			case 0:
				c.pause(now)
			case 1:
				c.resume(now)
			default:
				_ = c.redo(now, random.IntN(4)) // it may well be refused
			}
		}
		c.resume(now)
		var complete []string
		for _, a := range c.attempts {
			if a.Outcome == emg.Complete {
				complete = append(complete, a.Movement)
			}
		}
		if slices.Sort(complete); !slices.Equal(complete, []string{"a", "b", "c"}) {
			t.Fatalf("seed %d: complete trials %v", seed, complete)
		}
		for i, cue := range c.cues[1:] {
			before := c.cues[i]
			if math.Abs(before.End-cue.Start) > 1e-9 || before.ID >= cue.ID ||
				math.Abs(before.Target("pronation", cue.Start)-cue.Target("pronation", cue.Start)) > 1e-9 {
				t.Fatalf("seed %d: %+v does not follow %+v", seed, cue, before)
			}
		}
	}
}
