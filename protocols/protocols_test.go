package protocols

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
)

const sample = `# A comment that must survive edits.
name: sample
repetitions: 2
rest: {between_trials: 500ms, between_groups: 1min}

phases:
  - {name: relax, duration: 1s}
  - {name: hold, duration: 2, train: true}
  - {name: return, duration: 1.5 s}

movements:
  - name: grip
    pose: {index_mcp: 60}
  - name: lift
    pose: {elbow_flexion: 40}
  - name: turn
    pose: {pronation: 50}
actions:
  - {name: drink, steps: [grip, lift]}
`

func mustParse(t *testing.T, source string) *Protocol {
	t.Helper()
	p, err := Parse(source)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func order(plan []Trial) (names []string) {
	for _, trial := range plan {
		names = append(names, trial.Movement)
	}
	return names
}

func TestBuiltinsMatchTheirPapers(t *testing.T) {
	want := map[string]struct {
		trials, muscles int
		rate, seconds   float64 // seconds of the first trial
	}{
		"quick":         {15, 8, 1000, 4.2},
		"upper-limb":    {45, 7, 1500, 12},
		"hand-wrist-20": {200, 8, 1000, 6},
		"ninapro-40":    {240, 12, 2000, 8},
		"exoskeleton":   {50, 12, 1500, 8},
		"primitives":    {300, 8, 0, 3},
		"daily-actions": {30, 8, 0, 9},
		"mvc":           {21, 7, 1500, 0},
	}
	if len(Builtins()) != len(want) {
		t.Fatalf("%d built-ins, want %d", len(Builtins()), len(want))
	}
	for name, w := range want {
		p := Builtin(name)
		plan := p.Plan(0)
		if len(plan) != w.trials || len(p.Montage.Muscles) != w.muscles || (w.rate > 0 && p.Montage.RateHz != w.rate) ||
			(w.seconds > 0 && math.Abs(plan[0].Seconds()-w.seconds) > 1e-9) {
			t.Errorf("%s: %d trials of %g s, %d muscles at %g Hz; want %+v",
				name, len(plan), plan[0].Seconds(), len(p.Montage.Muscles), p.Montage.RateHz, w)
		}
	}
	for _, cue := range Builtin("exoskeleton").Plan(0)[0].Cues {
		if cue.Trained != (cue.Phase == emg.PhasePrepare) {
			t.Errorf("exoskeleton: phase %s has trained = %v", cue.Phase, cue.Trained)
		}
	}
	if joints := len(Builtin("ninapro-40").Montage.Joints); joints != 12 {
		t.Errorf("ninapro-40 measures %d joints, want 12", joints)
	}
}

func TestBuiltinMovementsHaveOneDistinctPoseEach(t *testing.T) {
	poses := map[string]emg.Pose{}
	for _, p := range Builtins() {
		for i, m := range p.Movements {
			if seen, ok := poses[m.Name]; ok && !reflect.DeepEqual(seen, m.Pose) {
				t.Errorf("%s poses %s differently from an earlier protocol", p.Name, m.Name)
			}
			poses[m.Name] = m.Pose
			for _, other := range p.Movements[:i] {
				if reflect.DeepEqual(m.Pose, other.Pose) && reflect.DeepEqual(m.Preparation, other.Preparation) {
					t.Errorf("%s: %s and %s have the same pose", p.Name, m.Name, other.Name)
				}
			}
		}
	}
}

func TestPlanOrdersTrialsAndRests(t *testing.T) {
	for grouping, want := range map[string][]string{
		"blocks": {"turn", "turn", "drink", "drink"},
		"rounds": {"turn", "drink", "turn", "drink"},
	} {
		plan := mustParse(t, sample+"grouping: "+grouping).Plan(0)
		if !slices.Equal(order(plan), want) {
			t.Errorf("%s: order %v, want %v", grouping, order(plan), want)
		}
		for i, rest := range []float64{0, 0.5, 60, 0.5} {
			if plan[i].RestBefore != rest {
				t.Errorf("%s: rest before trial %d is %g, want %g", grouping, i, plan[i].RestBefore, rest)
			}
		}
	}
}

func TestActionRepeatsOnlyItsMovingPhasesAndKeepsEarlierJoints(t *testing.T) {
	drink := mustParse(t, sample).Plan(0)[2]
	var got []string
	for _, cue := range drink.Cues {
		got = append(got, string(cue.Phase)+" "+cue.Movement)
	}
	if want := []string{"relax grip", "hold grip", "hold lift", "return lift"}; !slices.Equal(got, want) {
		t.Fatalf("cues %v, want %v", got, want)
	}
	if want := (emg.Pose{"index_mcp": 60, "elbow_flexion": 40}); !reflect.DeepEqual(drink.Cues[2].To, want) {
		t.Errorf("second step's pose %v, want %v", drink.Cues[2].To, want)
	}
	if halfway := drink.Cues[3].Target("elbow_flexion", 5.75); halfway != 20 || drink.Seconds() != 6.5 {
		t.Errorf("halfway back at %g°, %g s in all; want 20° and 6.5 s", halfway, drink.Seconds())
	}
}

func TestRandomOrderFollowsItsSeed(t *testing.T) {
	source := strings.Replace(sample, "repetitions: 2", "repetitions: 20\ngrouping: rounds\norder: random", 1)
	free, seeded := mustParse(t, source), mustParse(t, source+"seed: 1")
	if slices.Equal(order(free.Plan(1)), order(free.Plan(2))) {
		t.Error("two seeds gave one order")
	}
	if !slices.Equal(order(seeded.Plan(2)), order(free.Plan(1))) {
		t.Error("the protocol's own seed did not decide the order")
	}
}

func TestMistakesAreNamedByLine(t *testing.T) {
	for _, c := range []struct {
		old, new string
		line     int
		message  string
	}{
		{"repetitions: 2", "repetitons: 2", 3, `"repetitons" is not a setting`},
		{"repetitions: 2", "repetitions: many", 3, `expected a whole number, found "many"`},
		{"repetitions: 2", "repetitions: 2.5", 3, "whole number"},
		{"repetitions: 2", "repetitions: 0", 3, "from 1 to"},
		{"repetitions: 2", "order: shuffled", 3, "fixed, random"},
		{"repetitions: 2", "name: again", 3, "already defined"},
		{"name: sample", "name: ../etc", 2, "lower-case"},
		{"duration: 1s", "duration: -1s", 7, "not a duration"},
		{"duration: 1s", "duration: 0", 7, "at least 0.1s"},
		{"duration: 1s", "duration: 2000min", 7, "longer than 24 hours"},
		{"name: hold", "name: squeeze", 8, `phase "squeeze"`},
		{"index_mcp: 60", "index: 60", 13, `joint "index"`},
		{"index_mcp: 60", "index_mcp: 600", 13, "outside its range"},
		{"index_mcp: 60", "index_mcp: .nan", 13, "outside its range"},
		{"    pose: {index_mcp: 60}\n", "", 12, "needs a pose"},
		{"    pose: {index_mcp: 60}", "\tpose: {}", 12, "not tabs"},
		{"name: turn", "name: lift", 16, "defined twice"},
		{"[grip, lift]", "[grip, sip]", 19, `step "sip"`},
		{"actions:", "---\nactions:", 18, "one protocol"},
		{sample, "", 1, "empty"},
		{sample, "just words", 1, "expected key: value pairs"},
		{sample, strings.Repeat("#", MaxBytes+1), 1, "at most 256 kB"},
	} {
		_, err := Parse(strings.Replace(sample, c.old, c.new, 1))
		problems, _ := errors.AsType[Problems](err)
		found := slices.ContainsFunc(problems, func(p Problem) bool {
			return p.Line == c.line && strings.Contains(p.Message, c.message)
		})
		if !found || !errors.Is(err, emg.ErrInvalid) {
			t.Errorf("%.30q: got %v, want line %d: %s", c.new, err, c.line, c.message)
		}
	}
}

func TestEditsKeepTheRestOfTheFile(t *testing.T) {
	media := strings.Repeat("ab", 16) + ".png"
	attached, err := mustParse(t, sample).WithMedia("lift", media)
	if err != nil || attached.Movements[1].Media != media {
		t.Fatalf("attaching: %v", err)
	}
	if removed, err := attached.WithMedia("lift", ""); err != nil || removed.Source != sample {
		t.Errorf("attaching and removing changed the file: %v\n%s", err, removed.Source)
	}
	for _, p := range Builtins() {
		renamed, err := p.WithName("mine", "Mine: 2")
		if err != nil || renamed.Title != "Mine: 2" || renamed.Description != p.Description || !reflect.DeepEqual(renamed.Plan(0), p.Plan(0)) {
			t.Errorf("copying %s changed it: %v", p.Name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, source string) {
		if p, err := Parse(source); err == nil && len(p.Plan(0)) == 0 {
			t.Error("a protocol with no trials was accepted")
		}
	})
}
