package protocols

import (
	"maps"
	"math/rand/v2"
	"slices"

	"sinew/emg"
)

// settleSeconds is how long the target takes to get into a pose that the phase then keeps.
const settleSeconds = 0.6

// Trial is one repetition of a movement or action, as planned.
type Trial struct {
	Movement   string
	Repetition int       // from 1
	RestBefore float64   // seconds since the trial before it
	Cues       []emg.Cue // timed from the trial's start
}

// Seconds returns the trial's length, without its rest.
func (t Trial) Seconds() float64 { return t.Cues[len(t.Cues)-1].End }

// task is what a trial asks for: a movement alone, or the steps of an action.
type task struct {
	name        string
	steps       []string
	repetitions int
}

// Plan lists the trials in running order. A random order comes from the protocol's own seed if it has one,
// and otherwise from the seed given.
func (p *Protocol) Plan(seed uint64) []Trial {
	if p.Seed != nil {
		seed = *p.Seed
	}
	random := rand.New(rand.NewPCG(seed, 0))
	tasks := p.tasks()
	shuffle := func() {
		if p.Order == randomOrder {
			random.Shuffle(len(tasks), func(i, j int) { tasks[i], tasks[j] = tasks[j], tasks[i] })
		}
	}
	var plan []Trial
	add := func(t task, repetition int, opensGroup bool) {
		rest := p.Rest.BetweenTrials
		if len(plan) == 0 {
			rest = 0
		} else if opensGroup {
			rest = max(rest, p.Rest.BetweenGroups)
		}
		plan = append(plan, Trial{t.name, repetition, float64(rest), p.cues(t.steps)})
	}
	if p.Grouping == inBlocks {
		shuffle()
		for _, t := range tasks {
			for repetition := 1; repetition <= t.repetitions; repetition++ {
				add(t, repetition, repetition == 1)
			}
		}
		return plan
	}
	for round := 1; len(tasks) > 0; round++ {
		shuffle()
		for i, t := range tasks {
			add(t, round, i == 0)
		}
		tasks = slices.DeleteFunc(tasks, func(t task) bool { return t.repetitions == round })
	}
	return plan
}

// Seconds returns how long the protocol takes, rests included.
func (p *Protocol) Seconds() float64 {
	total := 0.0
	for _, trial := range p.Plan(0) {
		total += trial.RestBefore + trial.Seconds()
	}
	return total
}

func (p *Protocol) tasks() []task {
	var tasks []task
	add := func(name string, steps []string, repetitions int) {
		if repetitions == 0 {
			repetitions = p.Repetitions
		}
		tasks = append(tasks, task{name, steps, repetitions})
	}
	for _, m := range p.Movements {
		isStep := slices.ContainsFunc(p.Actions, func(a action) bool { return slices.Contains(a.Steps, m.Name) })
		if !isStep || m.Repetitions > 0 {
			add(m.Name, []string{m.Name}, m.Repetitions)
		}
	}
	for _, a := range p.Actions {
		add(a.Name, a.Steps, a.Repetitions)
	}
	return tasks
}

// splitPhases separates the phases that each step of an action repeats from those that open and close the trial.
func (p *Protocol) splitPhases() (opening, moving, closing []phase) {
	from, to := 0, len(p.Phases)
	for to > 0 && (p.Phases[to-1].Name == emg.PhaseRelax || p.Phases[to-1].Name == emg.PhaseReturn) {
		to--
	}
	for from < to && p.Phases[from].Name == emg.PhaseRelax {
		from++
	}
	return p.Phases[:from], p.Phases[from:to], p.Phases[to:]
}

func (p *Protocol) cues(steps []string) []emg.Cue {
	var cues []emg.Cue
	now, current, goal := 0.0, emg.Pose{}, emg.Pose{}
	add := func(phases []phase, m Movement) {
		for _, ph := range phases {
			duration := float64(ph.Duration)
			cue := emg.Cue{
				Movement: m.Name, Phase: ph.Name, Say: ph.Say, Trained: ph.Train, Effort: m.Effort,
				Start: now, End: now + duration, From: current, To: emg.Pose{}, Ramp: min(settleSeconds, duration),
			}
			switch ph.Name {
			case emg.PhasePrepare:
				maps.Copy(cue.To, m.Preparation)
			case emg.PhaseReach:
				cue.To, cue.Ramp = goal, duration
			case emg.PhaseHold:
				cue.To = goal
			case emg.PhaseReturn:
				cue.Ramp = duration
			case emg.PhaseRelax, emg.PhaseRest:
			}
			cues = append(cues, cue)
			now, current = cue.End, cue.To
		}
	}
	opening, moving, closing := p.splitPhases()
	for i, step := range steps {
		m, _ := p.Movement(step)
		// A step keeps what earlier steps set: the cup stays gripped while the arm is raised.
		goal = maps.Clone(goal)
		maps.Copy(goal, m.Pose)
		if i == 0 {
			add(opening, m)
		}
		add(moving, m)
		if i == len(steps)-1 {
			add(closing, m)
		}
	}
	return cues
}

// Follow returns the cue with its target starting where the previous cue leaves the limb.
func Follow(previous, cue emg.Cue) emg.Cue {
	cue.From = emg.Pose{}
	for _, pose := range []emg.Pose{previous.From, previous.To} {
		for joint := range pose {
			if angle := previous.Target(joint, cue.Start); angle != 0 {
				cue.From[joint] = angle
			}
		}
	}
	return cue
}

// RestCue asks the subject to relax between two times.
func RestCue(start, end float64) emg.Cue {
	return emg.Cue{Phase: emg.PhaseRest, Start: start, End: end, To: emg.Pose{}, Ramp: settleSeconds}
}

// HoldCue asks the subject to take the movement's pose and keep it between two times.
func (m Movement) HoldCue(start, end float64) emg.Cue {
	return emg.Cue{
		Movement: m.Name, Phase: emg.PhaseHold, Start: start, End: end, To: m.Pose, Ramp: settleSeconds, Effort: m.Effort,
	}
}
