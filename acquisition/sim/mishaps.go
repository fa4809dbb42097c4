package sim

import "math"

const tapMicrovolts, tapDegrees = 2000, 8

// faults turn a sound value into a faulty one, given white noise of unit variance and the mains' wave.
var faults = map[string]func(value, noise, mains float64) float64{
	"flat":    func(_, _, _ float64) float64 { return 0 },
	"clipped": func(v, _, _ float64) float64 { return min(railMicrovolts, max(-railMicrovolts, 1000*v)) },
	"nan":     func(_, _, _ float64) float64 { return math.NaN() },
	"mains":   func(v, _, mains float64) float64 { return v + 1500*mains },
	"noisy":   func(v, noise, _ float64) float64 { return v + 80*noise },
	"weak":    func(v, noise, _ float64) float64 { return v/200 + 5*noise },
}

// mishaps is what goes wrong on purpose, for trying the signal check and the tap test.
type mishaps struct {
	faults  []fault
	from    float64 // when the faults begin
	lag     float64 // seconds by which the angles come late
	tapping bool
}

type fault struct {
	channel int
	apply   func(value, noise, mains float64) float64
}

func (m mishaps) spoil(t, mainsHz float64, row []float64) {
	m.tap(t, tapMicrovolts, row)
	if t < m.from {
		return
	}
	for _, f := range m.faults {
		noise := math.Sqrt(3) * uniform(math.Float64bits(t), uint64(f.channel))
		row[f.channel] = quantise(f.apply(row[f.channel], noise, math.Sin(2*math.Pi*mainsHz*t)), 10)
	}
}

// tap adds to the first channel a knock that comes about once a second and dies away.
func (m mishaps) tap(t, size float64, row []float64) {
	if !m.tapping || t < 0 {
		return
	}
	const decaySeconds = 0.02
	second, within := math.Modf(t)
	if since := within - (0.4 + 0.15*uniform(uint64(second))); since >= 0 {
		row[0] = quantise(row[0]+size*math.Exp(-since/decaySeconds), 100)
	}
}
