package stamps

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sender describes a stream and the faults of its stamps. Times are in seconds.
type sender struct {
	nominalHz, trueHz float64
	seconds           float64
	chunk             int64 // samples a push
	bunched           bool  // each sample gets its push's stamp, where otherwise all but one are deduced
	rounding          float64
	jitter            float64 // standard deviation
	latest            float64 // the most by which a push is late, every 1 to 3 s
	catchUp           float64 // how much of a chunk's time each push of a backlog takes
	losses            []gap
}

// gap is a loss of that many samples, from that true index.
type gap struct{ first, samples int64 }

type sent struct {
	point
	taken float64
}

func (s sender) send(random *rand.Rand) (samples []sent) {
	start := 1000 + random.Float64()
	taken := func(index int64) float64 { return start + float64(index)/s.trueHz }
	pushed, hiccup := 0.0, start+3*random.Float64()
	for first := int64(0); taken(first) < start+s.seconds; first += s.chunk {
		for _, loss := range s.losses {
			if first <= loss.first && loss.first < first+s.chunk {
				first += loss.samples
			}
		}
		last := first + s.chunk - 1
		pushed = max(taken(last), pushed+s.catchUp*float64(s.chunk)/s.trueHz)
		if pushed > hiccup {
			pushed += s.latest * random.Float64()
			hiccup += 1 + 2*random.Float64()
		}
		stamp := pushed + s.jitter*random.NormFloat64()
		if s.rounding > 0 {
			stamp = math.Floor(stamp/s.rounding) * s.rounding
		}
		for i := first; i <= last; i++ {
			p := point{i, stamp - float64(last-i)/s.nominalHz, i > first}
			if s.bunched {
				p = point{i, stamp, false}
			}
			samples = append(samples, sent{p, taken(i)})
		}
	}
	return samples
}

type verdict struct {
	gaps        []gap
	earliest    float64 // the least of TakenBy less the true time, which is where a clock fit ends up
	longestHold float64 // of signal
}

func judge(t *testing.T, nominalHz float64, samples []sent) verdict {
	t.Helper()
	v := verdict{earliest: math.Inf(1)}
	settled, next := 0, int64(0)
	j := NewJudge(nominalHz, func(p Place) {
		if p.Index != next {
			v.gaps = append(v.gaps, gap{next, p.Index - next})
		}
		v.earliest = min(v.earliest, p.TakenBy-samples[settled].taken)
		settled, next = settled+1, p.Index+1
	})
	for i, s := range samples {
		j.Add(s.stamp, s.deduced)
		v.longestHold = max(v.longestHold, float64(i+1-settled)/nominalHz)
	}
	j.Flush()
	if settled != len(samples) {
		t.Fatalf("%d of %d samples were settled", settled, len(samples))
	}
	return v
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func anySender(random *rand.Rand) sender {
	s := sender{nominalHz: pick(random, 100.0, 250, 500, 1000, 2000), seconds: 15}
	s.trueHz = s.nominalHz * (1 + pick(random, 0, 2e-4, 2e-3)*(2*random.Float64()-1))
	s.chunk = max(1, int64(s.nominalHz*pick(random, 0, 0, 0.008, 0.02, 0.032)))
	s.rounding = pick(random, 0, 0.0001, 0.001)
	s.jitter = pick(random, 0, 0.002) * random.Float64()
	s.latest = pick(random, 0, 0.06, 0.2)
	s.catchUp = pick(random, 0, 0.3)
	return s
}

const firstSeed, seeds = 0, 100

func TestASteadyStreamHasNoGapAndKeepsItsPlace(t *testing.T) {
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(firstSeed+seed, 1))
		s := anySender(random)
		v := judge(t, s.nominalHz, s.send(random))
		if len(v.gaps) > 0 {
			t.Errorf("seed %d, %+v: gaps %v", seed, s, v.gaps)
		}
		if math.Abs(v.earliest) > 0.002 {
			t.Errorf("seed %d, %+v: %.2f ms out of place", seed, s, 1000*v.earliest)
		}
	}
}

func TestALossIsFoundInAnyStream(t *testing.T) {
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(firstSeed+seed, 2))
		s := anySender(random)
		first := int64((3+10*random.Float64())*s.nominalHz) / s.chunk * s.chunk
		want := gap{first, int64(pick(random, 0.02, 0.1, 2) * s.nominalHz)}
		s.losses = []gap{want}
		s.seconds += float64(want.samples) / s.nominalHz
		v := judge(t, s.nominalHz, s.send(random))
		var lost int64
		for _, g := range v.gaps {
			lost += g.samples
			// Some or all of a loss during a late push may be put at the start of that push.
			early := float64(want.first-g.first) / s.nominalHz
			if early > 1.5*s.latest+0.035 || g.first > want.first+want.samples || (s.latest == 0 && len(v.gaps) > 1) {
				t.Errorf("seed %d, %+v: the gaps %v are in the wrong place", seed, s, v.gaps)
			}
		}
		if math.Abs(float64(lost-want.samples)) > max(1, 0.003*s.nominalHz) {
			t.Errorf("seed %d, %+v: the gaps %v have the wrong length", seed, s, v.gaps)
		}
	}
}

func TestGapsAreExact(t *testing.T) {
	for name, s := range map[string]sender{
		"seven samples":              {nominalHz: 1000, trueHz: 1000, chunk: 1, losses: []gap{{2500, 7}}},
		"one sample at 250 Hz":       {nominalHz: 250, trueHz: 250.02, chunk: 1, losses: []gap{{900, 1}}},
		"losses close together":      {nominalHz: 1000, trueHz: 1000, chunk: 1, losses: []gap{{3000, 20}, {3100, 20}}},
		"a long loss at the start":   {nominalHz: 1000, trueHz: 1000, chunk: 10, losses: []gap{{200, 400}}},
		"one of long chunks":         {nominalHz: 1000, trueHz: 1000, chunk: 250, losses: []gap{{5000, 250}}},
		"a rate that is 4% off":      {nominalHz: 2000, trueHz: 1925.926, chunk: 26, losses: []gap{{26_000, 52}}},
		"none in hundredths":         {nominalHz: 100, trueHz: 99.9, chunk: 1, rounding: 0.01},
		"none on a coarse timer":     {nominalHz: 1000, trueHz: 999.8, chunk: 1, rounding: 1.0 / 64},
		"none in bunches":            {nominalHz: 1000, trueHz: 999.8, chunk: 32, bunched: true},
		"none in bunches of 1 s":     {nominalHz: 1000, trueHz: 1000, chunk: 1000, bunched: true},
		"none in a slow catching up": {nominalHz: 1000, trueHz: 1000, chunk: 10, latest: 0.06, catchUp: 0.85},
		"none in long, late chunks":  {nominalHz: 1000, trueHz: 1000, chunk: 500, latest: 0.4},
	} {
		t.Run(name, func(t *testing.T) {
			s.seconds = 30
			v := judge(t, s.nominalHz, s.send(rand.New(rand.NewPCG(1, 3))))
			if !slices.Equal(v.gaps, s.losses) {
				t.Errorf("gaps %v, want %v", v.gaps, s.losses)
			}
		})
	}
}

// Live output goes to rest after 160 ms without samples.
func TestASteadyStreamIsHardlyHeldBack(t *testing.T) {
	for name, c := range map[string]struct {
		sender
		most float64
	}{
		"rounding":         {sender{trueHz: 999.8, chunk: 1, rounding: 0.001}, 0},
		"jitter":           {sender{trueHz: 1000, chunk: 1, jitter: 0.002}, 0.005},
		"late pushes":      {sender{trueHz: 1000, chunk: 20, latest: 0.06}, 0.06},
		"long late chunks": {sender{trueHz: 1000, chunk: 100, latest: 0.06}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			c.nominalHz, c.seconds = 1000, 60
			v := judge(t, 1000, c.send(rand.New(rand.NewPCG(1, 4))))
			if v.longestHold > c.most {
				t.Errorf("%g s were held, want at most %g", v.longestHold, c.most)
			}
		})
	}
}

func TestOddStampsAreNoLossAndHideNoLaterOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 5))
	only := func(wrong float64) func(int, float64) float64 {
		return func(since int, stamp float64) float64 {
			if since > 0 {
				return stamp
			}
			return wrong
		}
	}
	for name, change := range map[string]func(since int, stamp float64) float64{
		"a clock set back":       func(_ int, stamp float64) float64 { return stamp - 5 },
		"a clock set an hour on": func(_ int, stamp float64) float64 { return stamp + 3600 },
		"a sender under load":    func(_ int, stamp float64) float64 { return stamp + 0.002 + 0.004*random.Float64() },
		"one unset stamp":        only(0),
		"one NaN":                only(math.NaN()),
		"one far ahead":          only(1e300),
		"one far behind":         only(-1e300),
	} {
		t.Run(name, func(t *testing.T) {
			s := sender{nominalHz: 1000, trueHz: 1000, seconds: 10, chunk: 1, losses: []gap{{7000, 50}}}
			samples := s.send(random)
			for since := range samples[4000:] {
				samples[4000+since].stamp = change(since, samples[4000+since].stamp)
			}
			if v := judge(t, 1000, samples); !slices.Equal(v.gaps, s.losses) {
				t.Errorf("gaps %v, want %v", v.gaps, s.losses)
			}
		})
	}
}

func FuzzStamps(f *testing.F) {
	f.Add([]byte{10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 90, 10, 10, 10, 10, 0, 255, 10})
	f.Fuzz(func(t *testing.T, steps []byte) {
		samples, stamp := make([]sent, len(steps)), 0.0
		for i, step := range steps {
			stamp += float64(int8(step)) / 100
			samples[i].point = point{stamp: stamp, deduced: step%2 == 1}
		}
		for _, g := range judge(t, 10, samples).gaps {
			if g.samples < 0 {
				t.Errorf("the index went back: %v", g)
			}
		}
	})
}
