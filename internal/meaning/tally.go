package meaning

import (
	"math"

	"sinew/emg"
)

const (
	// settledAfter is how many values show that a channel is a signal. From then on it is only sampled.
	settledAfter = 2048
	sampledShare = 32 // one value in so many

	briefRun = 4 // a label that lasts for fewer samples is no label
)

// Tally keeps sums of how the channels of one stream move from sample to sample.
type Tally struct {
	channels []steps
	rows     int64
	owed     int // rows that have passed since the settled channels were last sampled
}

// NewTally returns an empty tally of so many channels.
func NewTally(channels int) *Tally {
	t := &Tally{channels: make([]steps, channels)}
	for c := range t.channels {
		t.channels[c] = steps{least: math.Inf(1), greatest: math.Inf(-1), last: math.NaN()}
	}
	return t
}

// StartTake says that the next samples are of another file, so that no step is counted into them.
func (t *Tally) StartTake() {
	for c := range t.channels {
		t.channels[c].last = math.NaN()
	}
}

// Add takes the stream's next samples.
func (t *Tally) Add(block emg.Block) {
	const fewestSampled = 32
	t.rows += int64(block.Len())
	t.owed += block.Len()
	sampled := min(block.Len(), t.owed/sampledShare)
	if sampled < min(block.Len(), fewestSampled) {
		sampled = 0
	} else {
		t.owed = 0
	}
	for c := range t.channels {
		s, rows := &t.channels[c], block.Len()
		if s.settled {
			s.last, rows = math.NaN(), sampled
		}
		for i := range rows {
			s.add(block.Values[i*block.Channels+c])
		}
		s.settled = s.settled || (s.turns >= settledAfter/8 && s.count >= settledAfter && s.shape() == Signal)
	}
}

// steps is the sums of one channel.
type steps struct {
	count           int64
	least, greatest float64
	fractional      bool

	ups, downs int64
	rise, fall float64 // the sizes of those steps, summed
	turns      int64   // changes of direction
	repeats    int64   // steps as large as the one before

	stretches int64 // in which steps were counted: takes, until the channel is settled
	briefRuns int64 // of one value

	last, lastStep float64
	run            int64
	settled        bool
}

func (s *steps) add(value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	s.count++
	step := value - s.last
	if step == 0 {
		s.run++
		return
	}
	s.last = value
	s.least, s.greatest = min(s.least, value), max(s.greatest, value)
	s.fractional = s.fractional || value != math.Trunc(value)
	switch {
	case step > 0:
		s.ups++
		s.rise += step
	case step < 0:
		s.downs++
		s.fall -= step
	default:
		s.stretches++
		s.lastStep, s.run = 0, briefRun // a take may begin just before its label changes
		return
	}
	if step*s.lastStep < 0 {
		s.turns++
	}
	// The margin is for times in seconds since 1970, which keep few digits for their steps.
	if math.Abs(step-s.lastStep) <= 0.002*math.Abs(step) {
		s.repeats++
	}
	if s.run < briefRun {
		s.briefRuns++
	}
	s.lastStep, s.run = step, 1
}

func (s *steps) moves() int64 { return s.ups + s.downs }

func (s *steps) span() float64 { return s.greatest - s.least }

// meanStep is how far the channel moves in a sample.
func (s *steps) meanStep() float64 { return (s.rise + s.fall) / float64(max(1, s.count-s.stretches)) }
