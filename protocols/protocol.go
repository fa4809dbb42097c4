// Package protocols reads the YAML files that say what a subject is asked to do, and turns them into cues.
package protocols

import (
	"slices"

	"sinew/emg"
)

// Protocol is a checked protocol file. docs/protocols.md describes each field.
type Protocol struct {
	Name        string     `yaml:"name"        json:"name"`
	Title       string     `yaml:"title"       json:"title"`
	Description string     `yaml:"description" json:"description"`
	Montage     montage    `yaml:"montage"     json:"montage"`
	Tracking    []string   `yaml:"tracking"    json:"tracking"`
	Repetitions int        `yaml:"repetitions" json:"repetitions"`
	Grouping    string     `yaml:"grouping"    json:"grouping"`
	Order       string     `yaml:"order"       json:"order"`
	Seed        *uint64    `yaml:"seed"        json:"seed"`
	Rest        rests      `yaml:"rest"        json:"rest"`
	Phases      []phase    `yaml:"phases"      json:"phases"`
	Movements   []Movement `yaml:"movements"   json:"movements"`
	Actions     []action   `yaml:"actions"     json:"actions"`

	Source string `yaml:"-" json:"-"` // the text it was read from
}

// Movement is a posture to take.
type Movement struct {
	Name        string   `yaml:"name"        json:"name"`
	Title       string   `yaml:"title"       json:"title"`
	Instruction string   `yaml:"instruction" json:"instruction"`
	Pose        emg.Pose `yaml:"pose"        json:"pose"`
	Preparation emg.Pose `yaml:"preparation" json:"preparation"`
	Prop        string   `yaml:"prop"        json:"prop"`
	Media       string   `yaml:"media"       json:"media"`
	Muscle      string   `yaml:"muscle"      json:"muscle"`
	Effort      float64  `yaml:"effort"      json:"effort"`
	Repetitions int      `yaml:"repetitions" json:"repetitions"`
}

// action is a composite: several movements made one after another in one trial.
type action struct {
	Name        string   `yaml:"name"        json:"name"`
	Title       string   `yaml:"title"       json:"title"`
	Instruction string   `yaml:"instruction" json:"instruction"`
	Steps       []string `yaml:"steps"       json:"steps"`
	Repetitions int      `yaml:"repetitions" json:"repetitions"`
}

type phase struct {
	Name     emg.Phase `yaml:"name"     json:"name"`
	Duration seconds   `yaml:"duration" json:"duration"`
	Train    bool      `yaml:"train"    json:"train"`
	Say      string    `yaml:"say"      json:"say"`
}

type rests struct {
	BetweenTrials seconds `yaml:"between_trials" json:"between_trials"`
	BetweenGroups seconds `yaml:"between_groups" json:"between_groups"`
}

// montage converts to emg.Montage.
type montage struct {
	Muscles     []string `yaml:"muscles"    json:"muscles"`
	RateHz      float64  `yaml:"rate"       json:"rate"`
	Joints      []string `yaml:"joints"     json:"joints"`
	JointRateHz float64  `yaml:"joint_rate" json:"joint_rate"`
}

const (
	inBlocks    = "blocks"
	inRounds    = "rounds"
	fixedOrder  = "fixed"
	randomOrder = "random"

	// moderateEffort is what subjects are usually asked for: firm, yet repeatable without tiring.
	moderateEffort = 0.4
)

// Movement finds a movement by name.
func (p *Protocol) Movement(name string) (Movement, bool) {
	i := slices.IndexFunc(p.Movements, func(m Movement) bool { return m.Name == name })
	if i < 0 {
		return Movement{}, false
	}
	return p.Movements[i], true
}

// Titles gives the title of each movement and action, by name.
func (p *Protocol) Titles() map[string]string {
	titles := map[string]string{}
	for _, m := range p.Movements {
		titles[m.Name] = m.Title
	}
	for _, a := range p.Actions {
		titles[a.Name] = a.Title
	}
	return titles
}
