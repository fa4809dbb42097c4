package meaning

import (
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/units"
)

// Judge decides the kinds of a recording's channels. It takes a tally for each stream, and the channels of all
// streams as their reader described them.
func Judge(tallies []*Tally, channels []emg.Channel) (verdicts []Verdict) {
	isSignal := func(s steps) bool { return s.shape() == Signal }
	anySignal := slices.ContainsFunc(tallies, func(t *Tally) bool { return slices.ContainsFunc(t.channels, isSignal) })
	for _, t := range tallies {
		stream := newEvidence(channels[len(verdicts):][:len(t.channels)], t.channels, t.rows)
		stream.anySignal = anySignal
		verdicts = append(verdicts, stream.judge()...)
	}
	return verdicts
}

func (e *evidence) judge() []Verdict {
	verdicts := make([]Verdict, len(e.channels))
	for c, channel := range e.channels {
		named := ByName(channel.Name, channel.Unit)
		switch {
		case channel.Kind != named.Kind:
			named = stated(channel.Kind)
		case channel.Kind == emg.KindOther && e.isMuscleAfterAll(c):
			verdicts[c] = Verdict{emg.KindEMG, "its name may be a muscle's, and it varies as EMG does", e.isBare(c)}
			continue
		}
		verdicts[c] = named
		if named.Kind == emg.KindEMG {
			verdicts[c] = e.byValues(c, named)
		}
	}
	return verdicts
}

// FileSays is the reason for a kind that the file gives.
const FileSays = "the file says so"

// stated is the verdict on a channel whose kind comes from what else its file says, such as the type of its sensor.
func stated(kind emg.Kind) Verdict {
	if kind == emg.KindOther {
		return Verdict{Kind: kind, Reason: "the file does not count it among its EMG"}
	}
	return Verdict{Kind: kind, Reason: FileSays}
}

// evidence is a stream's channels and their sums. A channel is judged beside the others.
type evidence struct {
	channels []emg.Channel
	values   []steps
	rows     int64

	anySignal  bool    // in any stream
	rough      int     // how many of the channels that may be EMG vary as it does
	usualStep  float64 // the median among those
	restless   bool    // one of those changes at nearly every sample
	bookkeeper bool    // a column without a name counts, so the table is whatever a device sent
	bareAxes   int     // channels named x, y or z
}

func newEvidence(channels []emg.Channel, values []steps, rows int64) *evidence {
	e := &evidence{channels: channels, values: values, rows: rows}
	var roughSteps []float64
	for c, channel := range channels {
		shape := values[c].shape()
		if channel.Kind == emg.KindEMG && values[c].isRough() {
			e.restless = e.restless || values[c].isRestless()
			roughSteps = append(roughSteps, values[c].meanStep())
		}
		if shape.family() == Counting && IsNumbered(channel.Name) {
			e.bookkeeper = true
		}
		if isAxis(channel.Name) {
			e.bareAxes++
		}
	}
	slices.Sort(roughSteps)
	e.rough = len(roughSteps)
	if e.rough > 0 {
		e.usualStep = roughSteps[e.rough/2]
	}
	return e
}

func isAxis(name string) bool { return len(name) == 1 && strings.ContainsAny(name, "xyzXYZ") }

func (e *evidence) isBare(c int) bool { return e.channels[c].Unit == units.Counts }

// isMuscleAfterAll finds temporalis in "Temp L": a temperature does not swing about zero.
func (e *evidence) isMuscleAfterAll(c int) bool {
	channel, s := e.channels[c], &e.values[c]
	othersSayEMG := slices.ContainsFunc(e.channels, func(other emg.Channel) bool { return SaysEMG(other.Name) })
	fits := e.isBare(c) || units.IsVoltage(channel.Unit)
	return fits && !othersSayEMG && mayBeMuscle(channel.Name) && s.isRough() && s.least < 0 && s.greatest > 0
}

var findings = map[Shape]string{
	Flat:     "it never changes",
	Counting: "it runs one way, as a clock or a counter does",
	Wrapping: "it counts up and starts again, as a counter does",
	PerTake:  "it is constant in each file but differs between them, as a label does",
	Stepwise: "it holds one value after another, as a label does",
}

// LooksLikeLabel reports whether a verdict rests on values like a label's.
func LooksLikeLabel(v Verdict) bool {
	return strings.Contains(v.Reason, findings[Stepwise]) || strings.Contains(v.Reason, findings[PerTake])
}

// LooksLikeClock reports whether a verdict rests on values like a clock's.
func LooksLikeClock(v Verdict) bool { return strings.Contains(v.Reason, findings[Counting]) }

// byValues reviews a channel that is EMG by its name and unit.
func (e *evidence) byValues(c int, named Verdict) Verdict {
	channel, s := e.channels[c], &e.values[c]
	shape := s.shape()
	declared := SaysEMG(channel.Name) || !e.isBare(c)
	hinted := !declared && hintsAtBookkeeping(channel.Name)
	switch {
	case shape == Empty:
		return Verdict{emg.KindOther, "it has no values", declared || !IsNumbered(channel.Name) && !hinted}
	case !declared && isAxis(channel.Name) && e.bareAxes > 1:
		return Verdict{Kind: emg.KindOther, Reason: "its name is that of an axis"}
	case hinted && shape != Signal:
		return Verdict{Kind: emg.KindOther, Reason: findings[shape] + ", and its name agrees"}
	case hinted && s.rises() && s.ups > 1:
		return Verdict{Kind: emg.KindOther, Reason: findings[Counting] + ", and its name agrees"}
	case !declared && e.isSparse(c):
		return Verdict{emg.KindOther, "it is nearly always empty, as a column of markers is", true}
	case shape == Stepwise && e.isPolled(c):
		return named
	case shape == Flat:
		return e.flat(c, named, declared)
	case shape == Signal && declared:
		return named
	case shape == Signal:
		return e.signal(c, named)
	case !e.isBare(c) && s.fractional:
		return named // calibrated volts: a generator's ramp or square wave, or an electrode's offset
	case declared:
		return Verdict{emg.KindEMG, named.Reason + ", but " + findings[shape], true}
	case !e.anySignal && !e.standsOut(c):
		return Verdict{emg.KindEMG, "no channel looks more like EMG, but " + findings[shape], true}
	case shape.family() == Stepwise && e.isTooShort(c):
		return Verdict{emg.KindEMG, "it is too short to be sure of, but " + findings[shape], true}
	case shape.family() == Stepwise && e.mayBeElectrode(c):
		return Verdict{emg.KindEMG, "it may be a dead electrode, but " + findings[shape], true}
	}
	return Verdict{emg.KindOther, findings[shape], true}
}

// isSparse reports whether a channel has a value in under one row of a hundred, while another is nearly full.
// A settled channel's values are no longer all counted.
func (e *evidence) isSparse(c int) bool {
	isFull := func(s steps) bool { return s.settled || 2*s.count > e.rows }
	return !e.values[c].settled && 100*e.values[c].count < e.rows && slices.ContainsFunc(e.values, isFull)
}

// isPolled reports whether a channel's steps are those of a device that is read more often than it measures.
// Then they are short, and no channel changes from one sample to the next.
func (e *evidence) isPolled(c int) bool {
	const longestStep = 50
	isQuick := func(s steps) bool { return s.shape() == Signal && 2*s.briefRuns > s.moves() }
	s := &e.values[c]
	return s.count < longestStep*s.moves() && !slices.ContainsFunc(e.values, isQuick)
}

// standsOut reports whether a channel is a leading counter beside columns of other shapes.
func (e *evidence) standsOut(c int) bool {
	isOther := func(s steps) bool { return s.shape().family() != Counting }
	return c == 0 && e.values[c].shape().family() == Counting && slices.ContainsFunc(e.values, isOther)
}

// isTooShort reports whether a coarse envelope could have held its values for as long as a channel did.
func (e *evidence) isTooShort(c int) bool {
	const besideRawEMG, otherwise = 100, 500
	count := e.values[c].count
	return count < besideRawEMG || (count < otherwise && e.rough == 0)
}

// mayBeElectrode reports whether a channel's few values are those of a converter at its rail or at its offset.
func (e *evidence) mayBeElectrode(c int) bool {
	const leastOffset = 100
	s := &e.values[c]
	shares := func(live steps) bool { return live.isRough() && live.least <= s.least && s.greatest <= live.greatest }
	return s.touchesRail() || (s.least >= leastOffset && slices.ContainsFunc(e.values, shares))
}

// flat takes a constant channel for a dead electrode, which the check of signals will find, unless its place and
// its value speak against that.
func (e *evidence) flat(c int, named Verdict, declared bool) Verdict {
	const spareInputs = 3
	s := &e.values[c]
	atEdge := c == 0 || c == len(e.values)-1
	switch {
	case !e.anySignal || s.count < labelRun:
		return named
	case !declared && e.bookkeeper && e.flatRun(c) >= spareInputs:
		return Verdict{emg.KindOther, "it never changes, nor do its neighbours, as with a device's spare inputs", true}
	case !declared && atEdge && s.isCode():
		reason := fmt.Sprintf("it is always %g, as a dead electrode or a label may be", s.least)
		return Verdict{emg.KindEMG, reason, true}
	}
	return Verdict{Kind: emg.KindEMG, Reason: "it never changes, and is taken for a dead electrode"}
}

// flatRun counts the flat channels that stand together with one, between two signals.
func (e *evidence) flatRun(c int) (count int) {
	for c > 0 && e.values[c-1].shape() != Signal {
		c--
	}
	for ; c < len(e.values) && e.values[c].shape() != Signal; c++ {
		if e.values[c].shape() == Flat {
			count++
		}
	}
	return count
}

// signal reviews a channel that varies, and of which neither name nor unit says anything.
func (e *evidence) signal(c int, named Verdict) Verdict {
	const fewestRising, smaller = 20, 100
	s := &e.values[c]
	switch {
	case c == 0 && e.rough > 0 && s.count >= fewestRising && s.downs == 0:
		return Verdict{emg.KindOther, findings[Counting], true}
	case e.rough > 0 && s.isPulsed():
		return Verdict{emg.KindEMG, "it is nearly always 0, as a dead electrode or a column of markers is", true}
	case e.bookkeeper && smaller*s.meanStep() < e.usualStep:
		return Verdict{emg.KindOther, "it is far smaller than the other signals, as another sensor may be", true}
	case e.rough > 0 && s.isSlow(), e.restless && s.isHeld():
		return Verdict{emg.KindEMG, "it is far slower than the other signals, as an envelope or an angle is", true}
	case s.isRough():
		return Verdict{Kind: emg.KindEMG, Reason: "it varies as EMG does"}
	}
	return named
}
