// Package stamps numbers the samples of a regular stream by their time stamps, which may be rounded, may jitter
// both ways, and may come late and catch up. Only a stream that stays late has lost samples.
// A Judge takes the stamps of a live stream, and a Column those of a file.
package stamps

import (
	"math"
	"slices"
)

// All in seconds of signal.
const (
	staying      = 0.3 // a stream that gains nothing for this long has no backlog left
	longestStay  = 2   // the wait for further stamps, where few samples have their own
	longestHold  = 10
	longestLoss  = 60 // a longer step is a change of clock
	stayingCount = 2  // further stamps that must agree
)

// Place is the verdict on a sample.
type Place struct {
	// Index counts from 0, and skips the samples that were lost.
	Index int64

	// TakenBy is a time by which the sample had been taken, on the stamps' clock: its stamp, or the line through
	// the stamps if that is later. It is +Inf while the stamps cannot say.
	TakenBy float64
}

// Judge gives each sample its place, in order. It does so at once, unless the stamp is late: then it holds the
// samples until the stream has caught up or has stayed late.
type Judge struct {
	settle func(Place)
	habit  habit
	next   int64 // the index of the first sample that is not settled
	early  int64 // how many samples in a row have been far too early

	held []point
	gain gain
}

// gain is the last time that the held samples came markedly nearer to the line.
type gain struct {
	lateness        float64
	samples, stamps int64 // since then
}

// NewJudge returns a judge for a stream of that nominal rate, which calls settle once for each sample.
func NewJudge(rateHz float64, settle func(Place)) *Judge {
	return &Judge{settle: settle, habit: newHabit(1 / rateHz)}
}

// Add takes the next sample's stamp, in seconds. A deduced stamp was worked out from the one before, as in a chunk
// that was stamped once, and so is no news. A stamp that is 0 or not finite says nothing.
func (j *Judge) Add(stamp float64, deduced bool) {
	p := point{j.next + int64(len(j.held)), stamp, deduced}
	if !usable(stamp) || j.habit.samples == 0 {
		j.Flush()
		j.accept(p)
		return
	}
	late, least := j.habit.line.lateness(p), j.leastLoss()
	switch {
	case late < least/2 || (len(j.held) == 0 && late < least):
		j.Flush()
		j.watchForEarliness(late < -least)
		j.accept(p)
	case !(late < longestLoss):
		j.Flush()
		j.forget()
		j.accept(p)
	default:
		j.hold(p, late)
	}
}

// Flush settles the held samples, as at the end of a stream. They have not stayed late, so they follow no gap.
func (j *Judge) Flush() {
	for _, p := range j.held {
		j.accept(p)
	}
	j.held = j.held[:0]
}

func (j *Judge) leastLoss() float64 { return j.habit.leastLoss(j.habit.line.spread) }

func (j *Judge) forget() { j.habit, j.early = newHabit(j.habit.nominalPeriod), 0 }

func (j *Judge) accept(p point) {
	p.index = j.next
	j.next++
	if !usable(p.stamp) {
		j.settle(Place{p.index, math.Inf(1)})
		return
	}
	j.habit.learn(p)
	j.settle(Place{p.index, max(p.stamp, j.habit.takenBy(p.index))})
}

// watchForEarliness starts afresh when the stream stays early, as when its clock is set back.
func (j *Judge) watchForEarliness(early bool) {
	j.early++
	if !early {
		j.early = 0
	}
	if j.early > max(stayingCount, j.habit.samplesIn(staying)) {
		j.forget()
	}
}

func (j *Judge) hold(p point, late float64) {
	j.gain.samples++
	if !p.deduced {
		j.gain.stamps++
	}
	if len(j.held) == 0 || late < j.gain.lateness-j.leastLoss()/2 {
		j.gain = gain{lateness: late}
	}
	j.held = append(j.held, p)
	stayed := j.gain.samples >= j.habit.samplesIn(staying) && j.gain.stamps >= stayingCount
	overdue := j.gain.samples >= j.habit.samplesIn(longestStay) || int64(len(j.held)) >= j.habit.samplesIn(longestHold)
	if stayed || overdue {
		j.decide()
	}
}

// decide settles at least the first of the held samples. It judges the rest again, as they may hold another loss.
func (j *Judge) decide() {
	held := j.held
	j.held = nil
	lateness := j.habit.line.latenessOf(held)
	floor := floorOf(lateness, slices.Min(lateness)+1.5*j.leastLoss())
	lost := floor.middle >= j.habit.leastLoss(max(floor.spread, j.habit.line.spread))
	settled := 1
	interrupted := floor.last < len(held)-1-int(j.gain.samples)/2
	switch {
	case interrupted && (!lost || floor.first > 0):
		settled = floor.last + 1 // they were catching up when something else happened
	case lost:
		j.next += int64(math.Round(floor.middle / j.habit.line.period))
	default:
		j.forget() // too slight or too uneven for a loss, so the stamps have changed their ways
	}
	for _, p := range held[:settled] {
		j.accept(p)
	}
	for _, p := range held[settled:] {
		j.Add(p.stamp, p.deduced)
	}
}
