package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
)

const (
	controlStep       = 0.005 // seconds between updates of the muscles' drive
	riseSeconds       = 0.02  // time constant of a muscle's activation
	tiringSeconds     = 40    // at full effort
	recoveringSeconds = 180
	crosstalk         = 0.3 // share of each neighbour that an electrode picks up
	noiseMicrovolts   = 2.5
	railMicrovolts    = 5000
)

// electrodes turns the subject's muscle drive into what an amplifier would deliver.
type electrodes struct {
	subject  subject
	rateHz   float64
	mainsHz  float64
	random   *rand.Rand
	channels []electrode
	drives   []float64
	ticks    int
}

type electrode struct {
	pickup   []float64
	hum      float64
	level    float64 // µV RMS now
	fatigue  float64 // 0 fresh to 1 spent
	carrier  resonator
	activity float64
}

func newElectrodes(s subject, stream emg.Stream, mainsHz float64) *electrodes {
	e := &electrodes{
		subject: s, rateHz: stream.RateHz, mainsHz: mainsHz, drives: make([]float64, len(synergies)),
		random: rand.New(rand.NewPCG(s.seed, s.day)),
	}
	for c, channel := range stream.Channels {
		e.channels = append(e.channels, electrode{
			pickup: s.pickup(electrodeSite(channel.Name, c, len(stream.Channels)), c),
			hum:    3 + 2*s.today(keyHum, c),
		})
	}
	return e
}

func (e *electrodes) sample(t float64, row []float64) {
	for ; float64(e.ticks)*controlStep <= t; e.ticks++ {
		e.control(float64(e.ticks) * controlStep)
	}
	for c := range e.channels {
		channel := &e.channels[c]
		channel.activity = channel.level * channel.carrier.next(e.random.NormFloat64())
	}
	mains := math.Sin(2 * math.Pi * e.mainsHz * t)
	for c := range e.channels {
		n := len(e.channels)
		neighbours := e.channels[(c+1)%n].activity + e.channels[(c+n-1)%n].activity
		v := e.channels[c].activity + crosstalk*neighbours + e.channels[c].hum*mains + noiseMicrovolts*e.random.NormFloat64()
		row[c] = quantise(min(railMicrovolts, max(-railMicrovolts, v)), 10)
	}
}

func (e *electrodes) control(t float64) {
	s := e.subject
	s.drives(t, e.drives)
	for c := range e.channels {
		channel := &e.channels[c]
		tone := 5 * math.Exp(0.5*s.wander(keyTone, c, t, 2.3))
		active := floats.Dot(channel.pickup, e.drives) * math.Exp(0.3*s.wander(keyFlicker, c, t, 0.8))
		// A tired muscle needs more signal for the same force, and its spectrum sinks.
		channel.level += (tone + active*(1+0.3*channel.fatigue) - channel.level) * controlStep / riseSeconds
		load := min(1, active/400)
		channel.fatigue += controlStep * (load*load*(1-channel.fatigue)/tiringSeconds - channel.fatigue/recoveringSeconds)
		centreHz := (95 + 15*s.trait(keyCarrier, c)) * (1 - 0.35*channel.fatigue)
		channel.carrier.tune(min(centreHz, e.rateHz/4) / e.rateHz)
	}
}

// resonator is a two-pole band-pass that shapes white noise to EMG's spectrum and keeps its variance at one.
type resonator struct{ gain, a1, a2, s1, s2 float64 }

// tune sets the centre frequency, in cycles per sample. The band is as wide as its centre is high.
func (r *resonator) tune(centre float64) {
	sin, cos := math.Sincos(2 * math.Pi * centre)
	alpha := sin / 2
	r.a1, r.a2 = -2*cos/(1+alpha), (1-alpha)/(1+alpha)
	r.gain = math.Sqrt(alpha / (1 + alpha))
}

func (r *resonator) next(x float64) float64 {
	y := r.gain*x + r.s1
	r.s1, r.s2 = r.s2-r.a1*y, -r.gain*x-r.a2*y
	return y
}
