package quality

import "sinew/emg"

const (
	mostRestMicrovolts = 30
	leastGain          = 2 // of a contraction over rest: 6 dB
	clearGain          = 8
)

var microvoltsPer = map[string]float64{"µV": 1, "mV": 1e3, "V": 1e6}

// Monitor follows one channel, and adds to Check the faults that show only against what the subject is asked to do.
// Such a fault stands until the next rest, or contraction, clears it.
type Monitor struct {
	rest        float64            // the latest level at rest; 0 before any
	best        map[string]float64 // the greatest gain over rest, by movement
	noisy, weak bool
}

// Check judges the second of samples that ends at a time, when the cue was in force. A zero cue means that nothing was asked.
func (m *Monitor) Check(series []float64, rateHz float64, unit string, cue emg.Cue, time float64) Health {
	const settling, building = 0.9, 1.25 // seconds that a subject needs to let go, and to fill the second with effort
	health, into := Check(series, rateHz), time-cue.Start
	if health.Fault != "" {
		return health
	}
	switch relaxed := cue.Phase == emg.PhaseRest || cue.Phase == emg.PhaseRelax; {
	case relaxed && into >= max(settling, cue.Ramp+settling/2):
		m.rest, m.noisy = health.quietest, health.quietest*microvoltsPer[unit] > mostRestMicrovolts
	case cue.Phase == emg.PhaseHold && cue.Movement != emg.Rest && into >= building && m.rest > 0:
		m.contract(cue.Movement, health.level/m.rest)
	}
	if m.noisy {
		health.Fault = noisy
	} else if m.weak {
		health.Fault = weak
	}
	return health
}

// contract allows for muscles that a movement does not use: a channel is weak if it has answered to no movement,
// or no longer answers to one that it clearly did.
func (m *Monitor) contract(movement string, gain float64) {
	if m.best == nil {
		m.best = map[string]float64{}
	}
	m.best[movement] = max(m.best[movement], gain)
	answered := false
	for _, best := range m.best {
		answered = answered || best >= leastGain
	}
	m.weak = !answered || (gain < leastGain && m.best[movement] >= clearGain)
}
