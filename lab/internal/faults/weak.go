package faults

import (
	"math"
	"slices"

	"sinew/analysis/quality"
	"sinew/emg"
)

const (
	leastFailures  = 2   // a subject may do one repetition in another way
	failedShare    = 0.2 // of a channel's usual level in a movement, below which it has failed
	keptShare      = 0.5 // of their usual levels, above which the other channels show that the movement was made
	leastMovements = 3   // different ones, before a channel that answers to none is doubted
)

// answer is how a channel met one cued movement. Its levels are NaN where they cannot be judged.
type answer struct {
	level, rest float64
	silent      bool    // it stayed at its resting level
	usual       float64 // the median level of the repetitions of that movement that it answered
	clear       bool    // whether those stood well above rest
}

// weak returns the spans by channel. Muscles that a movement does not use are silent too, so it takes more than that.
func (r *recording) weak(rests []emg.Span, movements []Movement) [][]emg.Span {
	movements = slices.DeleteFunc(slices.Clone(movements), func(m Movement) bool { return r.within(m.Span).len() == 0 })
	if len(movements) == 0 {
		return nil
	}
	repetitions := map[string][]int{}
	for m, movement := range movements {
		repetitions[movement.Name] = append(repetitions[movement.Name], m)
	}
	answers := make([][]answer, len(r.channels))
	for i, c := range r.channels {
		answers[i] = c.answers(r.timeline, rests, movements)
		for _, same := range repetitions {
			noteUsual(answers[i], same)
		}
	}
	made, lively := movementsMade(answers), mostAnswerClearly(answers)
	spans := make([][]emg.Span, len(r.channels))
	for i, own := range answers {
		unanswered := func(m int) bool { return own[m].silent || math.IsNaN(own[m].level) }
		for _, silence := range runsOf(len(own), unanswered) {
			never := silence.len() == len(own) && lively && silentIn(own, movements) >= leastMovements
			// An envelope rests on a floor that any twitch stands far above, so its gains prove no clear answer.
			stopped := r.meter.raw && failures(own, made, silence) >= leastFailures
			if never || stopped {
				spans[i] = append(spans[i], r.spanOfSilence(movements, silence))
			}
		}
	}
	return spans
}

func (c *channel) answers(t timeline, rests []emg.Span, movements []Movement) []answer {
	const quiet, effort = 0.1, 0.75
	answers := make([]answer, len(movements))
	rest, strongest := c.quantile(quiet, c.all(), frame.rms), answer{}
	for m, movement := range movements {
		for ; len(rests) > 0 && rests[0].Start <= movement.Span.Start; rests = rests[1:] {
			if level := c.restingLevel(t.within(rests[0])); !math.IsNaN(level) {
				rest = level
			}
		}
		answers[m] = answer{level: c.quantile(effort, t.within(movement.Span), frame.rms), rest: rest}
		if answers[m].level > strongest.level {
			strongest = answers[m]
		}
	}
	// An electrode that comes loose may rest lower than it did, or higher.
	for m, a := range answers {
		answers[m].silent = a.level < quality.LeastGain*max(a.rest, strongest.rest)
	}
	return answers
}

func noteUsual(answers []answer, repetitions []int) {
	var levels, gains []float64
	for _, m := range repetitions {
		if a := answers[m]; !a.silent {
			levels = append(levels, a.level)
			gains = append(gains, a.level/a.rest)
		}
	}
	usual, gain := quantile(0.5, levels), quantile(0.5, gains)
	for _, m := range repetitions {
		answers[m].usual, answers[m].clear = usual, gain >= quality.ClearGain
	}
}

// movementsMade reports of each movement whether the channels that usually answer it mostly did, as strongly as ever.
func movementsMade(answers [][]answer) []bool {
	made := make([]bool, len(answers[0]))
	for m := range made {
		var shares []float64
		for _, own := range answers {
			shares = append(shares, own[m].level/own[m].usual)
		}
		made[m] = quantile(0.5, shares) >= keptShare
	}
	return made
}

// mostAnswerClearly reports whether half of the channels or more clearly answer to some movement.
func mostAnswerClearly(answers [][]answer) bool {
	count := 0
	for _, own := range answers {
		if slices.ContainsFunc(own, func(a answer) bool { return a.clear }) {
			count++
		}
	}
	return 2*count >= len(answers)
}

func failures(own []answer, made []bool, silence run) int {
	count := 0
	for m := silence.first; m < silence.end; m++ {
		if a := own[m]; a.clear && made[m] && a.level < failedShare*a.usual {
			count++
		}
	}
	return count
}

// silentIn counts the different movements in which a channel was silent.
func silentIn(own []answer, movements []Movement) int {
	names := map[string]bool{}
	for m, a := range own {
		if a.silent {
			names[movements[m].Name] = true
		}
	}
	return len(names)
}

// spanOfSilence covers the silent movements, and what lies beyond them if they are the first or the last.
func (t timeline) spanOfSilence(movements []Movement, silence run) emg.Span {
	span := t.span
	if silence.end < len(movements) {
		span.End = movements[silence.end-1].Span.End
	}
	if silence.first > 0 {
		span.Start = movements[silence.first].Span.Start
	}
	return span.Intersect(t.span)
}
