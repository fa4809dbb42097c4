package protocols

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sinew/emg"
)

const (
	maxRepetitions = 1000
	maxCues        = 20_000
	maxSeconds     = 24 * 3600
	minPhase       = 0.1
)

var (
	namePattern  = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,63}$`)
	mediaPattern = regexp.MustCompile(`^[0-9a-f]{32}\.[a-z0-9]+$`)
	trialPhases  = []emg.Phase{emg.PhaseRelax, emg.PhasePrepare, emg.PhaseReach, emg.PhaseHold, emg.PhaseReturn}
)

// path leads to a value in the file, by keys and list positions.
type path []any

func (p path) to(step any) path { return append(slices.Clone(p), step) }

type checker struct {
	*Protocol
	root     *yaml.Node
	names    map[string]bool
	problems Problems
}

func check(p *Protocol, root *yaml.Node) Problems {
	c := &checker{Protocol: p, root: root, names: map[string]bool{}}
	c.name(path{"name"}, p.Name)
	c.count(path{"repetitions"}, p.Repetitions)
	oneOf(c, path{"grouping"}, "grouping", p.Grouping, []string{inBlocks, inRounds})
	oneOf(c, path{"order"}, "order", p.Order, []string{fixedOrder, randomOrder})
	c.montage()
	c.phases()
	c.require(len(p.Movements) > 0, path{"movements"}, "a protocol needs at least one movement")
	for i, m := range p.Movements {
		c.movement(path{"movements", i}, m)
	}
	for i, a := range p.Actions {
		c.action(path{"actions", i}, a)
	}
	if len(c.problems) == 0 {
		c.size()
	}
	return c.problems
}

// require reports a problem on the line of the value at the path, or of the nearest thing around it.
func (c *checker) require(ok bool, at path, format string, args ...any) bool {
	if !ok {
		node, _ := c.find(at)
		c.problems = append(c.problems, Problem{node.Line, fmt.Sprintf(format, args...)})
	}
	return ok
}

func (c *checker) find(at path) (nearest *yaml.Node, exact bool) {
	nearest = c.root
	for _, step := range at {
		next := child(nearest, step)
		if next == nil {
			return nearest, false
		}
		nearest = next
	}
	return nearest, true
}

func oneOf[T ~string](c *checker, at path, what string, value T, allowed []T) bool {
	words := make([]string, len(allowed))
	for i, word := range allowed {
		words[i] = string(word)
	}
	return c.require(slices.Contains(allowed, value), at, "%s %q is not one of %s", what, value, strings.Join(words, ", "))
}

func (c *checker) name(at path, name string) {
	if c.require(name != "", at, "a name is missing") {
		c.require(namePattern.MatchString(name), at,
			"name %q must be up to 64 lower-case letters, digits and hyphens; other text goes in title", name)
	}
}

func (c *checker) uniqueName(at path, name string) {
	c.name(at, name)
	c.require(!c.names[name], at, "%q is defined twice", name)
	c.names[name] = true
}

// count looks at the text too, because the YAML library rounds 2.5 down without a word.
func (c *checker) count(at path, n int) {
	if node, given := c.find(at); given {
		c.require(n >= 1 && n <= maxRepetitions && node.ShortTag() == "!!int", at,
			"repetitions must be a whole number from 1 to %d", maxRepetitions)
	}
}

func (c *checker) joint(at path, name string) (emg.Joint, bool) {
	var names []string
	for _, joint := range emg.Joints() {
		if joint.Name == name {
			return joint, true
		}
		names = append(names, joint.Name)
	}
	return emg.Joint{}, oneOf(c, at, "joint", name, names)
}

func (c *checker) montage() {
	m := c.Montage
	c.require(len(m.Muscles) <= emg.MaxChannels, path{"montage", "muscles"}, "a montage has at most %d muscles", emg.MaxChannels)
	for i, muscle := range m.Muscles {
		at := path{"montage", "muscles", i}
		c.require(strings.TrimSpace(muscle) != "", at, "a muscle needs a name")
		c.require(slices.Index(m.Muscles, muscle) == i, at, "muscle %q is listed twice", muscle)
	}
	for i, joint := range m.Joints {
		c.joint(path{"montage", "joints", i}, joint)
		c.require(slices.Index(m.Joints, joint) == i, path{"montage", "joints", i}, "joint %q is listed twice", joint)
	}
	c.require(m.RateHz >= 0 && m.RateHz <= emg.MaxRateHz, path{"montage", "rate"}, "rate must be between 0 and %d Hz", emg.MaxRateHz)
	c.require(m.JointRateHz >= 0 && m.JointRateHz <= emg.MaxRateHz, path{"montage", "joint_rate"},
		"joint_rate must be between 0 and %d Hz", emg.MaxRateHz)
	c.require(len(c.Tracking) != 1, path{"tracking"}, "tracking needs a joint for across, then at least one for up")
	for i, joint := range c.Tracking {
		c.joint(path{"tracking", i}, joint)
	}
}

func (c *checker) phases() {
	for i, p := range c.Phases {
		at := path{"phases", i}
		oneOf(c, at.to("name"), "phase", p.Name, trialPhases)
		c.require(p.Duration >= minPhase, at.to("duration"), "a phase needs a duration of at least %gs", minPhase)
	}
	_, moving, _ := c.splitPhases()
	c.require(len(moving) > 0, path{"phases"}, "phases must include prepare, reach or hold")
}

func (c *checker) movement(at path, m Movement) {
	c.uniqueName(at.to("name"), m.Name)
	c.count(at.to("repetitions"), m.Repetitions)
	c.require(m.Pose != nil, at.to("pose"), "movement %q needs a pose; write {} for the relaxed posture", m.Name)
	c.pose(at.to("pose"), m.Pose)
	c.pose(at.to("preparation"), m.Preparation)
	c.require(m.Effort > 0 && m.Effort <= 1, at.to("effort"), "effort is a fraction of the maximum: above 0, at most 1")
	c.require(m.Media == "" || mediaPattern.MatchString(m.Media), at.to("media"),
		"media %q is not an attached file; attach pictures and clips in the protocol editor", m.Media)
	c.require(m.Muscle == "" || slices.Contains(c.Montage.Muscles, m.Muscle), at.to("muscle"),
		"muscle %q is not in the montage", m.Muscle)
	if m.Prop != "" {
		oneOf(c, at.to("prop"), "prop", m.Prop, props)
	}
}

func (c *checker) pose(at path, pose emg.Pose) {
	for _, name := range slices.Sorted(maps.Keys(pose)) {
		angle := pose[name]
		if joint, known := c.joint(at.to(name), name); known {
			c.require(angle >= joint.Min && angle <= joint.Max, at.to(name),
				"%s of %g° is outside its range, %g° to %g°", name, angle, joint.Min, joint.Max)
		}
	}
}

func (c *checker) action(at path, a action) {
	c.uniqueName(at.to("name"), a.Name)
	c.count(at.to("repetitions"), a.Repetitions)
	c.require(len(a.Steps) > 0, at.to("steps"), "action %q needs steps", a.Name)
	for i, step := range a.Steps {
		_, known := c.Movement(step)
		c.require(known, at.to("steps").to(i), "step %q is not one of the movements", step)
	}
}

func (c *checker) size() {
	cues := 0
	for _, t := range c.tasks() {
		cues += t.repetitions * len(t.steps) * len(c.Phases)
	}
	if c.require(cues <= maxCues, path{"repetitions"}, "the protocol has %d phases in all; the limit is %d", cues, maxCues) {
		c.require(c.Seconds() <= maxSeconds, path{"phases"}, "the protocol lasts longer than %d hours", maxSeconds/3600)
	}
}
