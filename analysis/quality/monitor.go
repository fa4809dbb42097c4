package quality

import "sinew/emg"

// Gains of a contraction over rest.
const (
	LeastGain = 2 // below it, 6 dB, a channel has not answered
	ClearGain = 8
)

// MostAtRest returns the greatest RMS of a sound channel at rest, 30 µV, in a unit. It is false if that is no voltage.
func MostAtRest(unit string) (float64, bool) {
	const microvolts = 30
	switch unit {
	case "µV":
		return microvolts, true
	case "mV":
		return microvolts / 1e3, true
	case "V":
		return microvolts / 1e6, true
	}
	return 0, false
}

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
		most, known := MostAtRest(unit)
		m.rest, m.noisy = health.quietest, known && health.quietest > most
	case cue.Phase == emg.PhaseHold && cue.Movement != emg.Rest && into >= building && m.rest > 0:
		m.contract(cue.Movement, health.level/m.rest)
	}
	if m.noisy {
		health.Fault = FaultNoisy
	} else if m.weak {
		health.Fault = FaultWeak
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
		answered = answered || best >= LeastGain
	}
	m.weak = !answered || (gain < LeastGain && m.best[movement] >= ClearGain)
}
