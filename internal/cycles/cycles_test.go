package cycles

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/internal/side"
)

// The generated walk's left foot lands at 1 s and then every stride, and its right half a stride later.
const stride, stance, walkSeconds = 1.1, 0.62, 12.0

func phaseOf(of side.Side, t float64) float64 {
	phase := (t-1)/stride + map[side.Side]float64{side.Right: 0.5}[of]
	return phase - math.Floor(phase)
}

func generate(name, unit string, rateHz float64, value func(t float64) float64) Series {
	s := Series{Channel: emg.Channel{Name: name, Unit: unit}, Clock: emg.Clock{RateHz: rateHz}}
	for i := range int(walkSeconds * rateHz) {
		s.Values = append(s.Values, value(s.time(i)))
	}
	return s
}

// bump is 1 at a phase, and falls away over a width.
func bump(phase, centre, width float64) float64 {
	return math.Exp(-math.Pow(math.Remainder(phase-centre, 1)/width, 2))
}

func walker(name string, of side.Side, peak float64) Series {
	random := rand.New(rand.NewPCG(1, uint64(len(name))))
	return generate(name, "µV", 50, func(t float64) float64 {
		return (1 + 8*bump(phaseOf(of, t), peak, 0.13)) * (1 + 0.2*random.NormFloat64())
	})
}

func bothCalves() Muscles {
	return NewMuscles([]Series{walker("Left soleus", side.Left, 0.4), walker("Right soleus", side.Right, 0.4)})
}

// pressing is a switch that is closed between two phases.
func pressing(name string, of side.Side, from, to, open, closed float64) Series {
	return generate(name, "V", 1000, func(t float64) float64 {
		if phase := phaseOf(of, t); phase >= from && phase < to {
			return closed
		}
		return open
	})
}

// plate carries one stance, downwards.
func plate(name string, strike float64) Series {
	random := rand.New(rand.NewPCG(2, 2))
	return generate(name, "N", 1000, func(t float64) float64 {
		load := max(0, min(1, (t-strike)/0.03, (strike+stance*stride-t)/0.08))
		return 12 + 2*random.NormFloat64() - 700*load
	})
}

func knee(name string, sign float64) Series {
	return generate(name, "deg", 100, func(t float64) float64 {
		phase := phaseOf(side.Left, t)
		return sign * (3 + 15*bump(phase, 0.16, 0.09) + 58*bump(phase, 0.73, 0.14))
	})
}

func TestEachSourceFindsTheStrides(t *testing.T) {
	left, right, calves := side.Left, side.Right, bothCalves()
	switches := func(all ...Series) Found { return OnFootswitches(all, calves) }
	onKnee := func(angle Series) Found {
		found, _ := OnKnees([]Series{angle}, calves)
		return found
	}
	idle := generate("Fz4", "N", 1000, func(t float64) float64 { return math.Sin(300 * t) })
	for name, c := range map[string]struct {
		found        Found
		left, right  int
		within       float64 // of a stride
		knowsFootOff bool
	}{
		"a switch for each foot": {switches(
			pressing("Left foot", left, 0, stance, 0, 5), pressing("FSW R", right, 0, stance, 0, 5),
		), 9, 10, 0.002, true},
		"heel and toe": {switches(
			pressing("LHeel", left, 0, 0.3, 0, 5), pressing("LToe", left, 0.33, stance, 0, 5),
		), 9, 0, 0.002, true},
		"the heel alone":      {switches(pressing("Left heel", left, 0, 0.4, 0, 5)), 9, 0, 0.002, false},
		"a switch that pulls": {switches(pressing("Left footswitch", left, 0, stance, 5, 0)), 9, 0, 0.002, true},
		"switches with no side": {switches(
			pressing("FSW1", right, 0, stance, 0, 1), pressing("FSW2", left, 0, stance, 0, 1),
		), 9, 10, 0.002, true},
		"three plates": {OnPlates([]Series{
			plate("Fz1", 1+2.5*stride), plate("Fz2", 1+1.5*stride), plate("Fz3", 1+2*stride), idle,
		}, calves, 0), 1, 1, 0.005, true},
		"two plates, a pace and uncalibrated shear": {OnPlates([]Series{
			plate("Fx1", 1.3+stride), plate("Fz1", 1+stride), plate("Fz2", 1+1.5*stride),
		}, calves, stride), 1, 1, 0.005, true},
		"a knee":          {onKnee(knee("LKneeAngles X", 1)), 9, 0, 0.04, true},
		"a knee reversed": {onKnee(knee("Left gonio", -1)), 9, 0, 0.04, true},
		"the EMG alone":   {calves.Rhythm(true), 9, 10, 0.05, false},
	} {
		t.Run(name, func(t *testing.T) {
			set := Build([]Found{c.found}, Edits{}, nil)
			if l, r := len(set.Kept(left)), len(set.Kept(right)); l < c.left || r < c.right || l+r > c.left+c.right+1 {
				t.Errorf("%d left and %d right, want %d and %d: %v", l, r, c.left, c.right, set.Events)
			}
			for _, cycle := range set.Cycles {
				apart := func(t, phase float64) float64 { return math.Abs(math.Remainder(phaseOf(cycle.Side, t)-phase, 1)) }
				if apart(cycle.Start, 0) > c.within || apart(cycle.End, 0) > c.within {
					t.Errorf("a %s stride from %.3f to %.3f s", cycle.Side, cycle.Start, cycle.End)
				}
				if (cycle.FootOff != nil) != c.knowsFootOff || c.knowsFootOff && apart(*cycle.FootOff, stance) > c.within {
					t.Errorf("the stride at %.3f s has a stance of %.1f%%", cycle.Start, cycle.stance())
				}
			}
		})
	}
}

func TestNoCyclesAreInvented(t *testing.T) {
	for name, amplitude := range map[string]func(t float64, random *rand.Rand) float64{
		"rest":      func(float64, *rand.Rand) float64 { return 1 },
		"one hold":  func(t float64, _ *rand.Rand) float64 { return 1 + 9*bump(t/walkSeconds, 0.5, 0.2) },
		"a ramp":    func(t float64, _ *rand.Rand) float64 { return 1 + t },
		"heartbeat": func(t float64, _ *rand.Rand) float64 { return 1 + 20*bump(t/0.9, 0, 0.025) },
		"silence":   func(float64, *rand.Rand) float64 { return 0 },
		"missing":   func(float64, *rand.Rand) float64 { return math.NaN() },
	} {
		for seed := range uint64(20) {
			random := rand.New(rand.NewPCG(seed, 3))
			s := generate("Soleus", "µV", 50, func(t float64) float64 {
				return amplitude(t, random) * math.Abs(1+0.25*random.NormFloat64())
			})
			if found := NewMuscles([]Series{s}).Rhythm(true); len(found.Events) > 0 {
				t.Errorf("%s, seed %d: %v", name, seed, found.Events)
			}
		}
	}
	pedalling := generate("Knee", "deg", 100, func(t float64) float64 { return 70 + 35*math.Sin(2*math.Pi*t/0.8) })
	if found, other := OnKnees([]Series{pedalling}, bothCalves()); len(found.Events) > 0 || !other {
		t.Errorf("pedalling is taken for walking")
	}
	if found := OnFootswitches([]Series{pedalling}, bothCalves()); len(found.Events) > 0 {
		t.Errorf("a sine is taken for a switch")
	}
}

func TestSpellings(t *testing.T) {
	for want, texts := range map[Event]string{
		{Side: side.Left, Kind: Strike}:  "Left Foot Strike,LHS,Left LHS,heel_strike_L,IC left,LON,L_FS 3,Left touchdown",
		{Side: side.Right, Kind: Strike}: "RHS,rightHeelStrike,Right initial contact,HS_R,RIC,General RFS",
		{Side: side.Left, Kind: Off}:     "LTO,Left Foot Off,toe-off (left),LOFF,Left lift-off",
		{Side: side.Right, Kind: Off}:    "RTO,RFO,Right Toe Off,TO_R",
		{Kind: Strike}:                   "Foot Strike,HS,heel contact,Cycle start",
		{Kind: Off}:                      "Lift-off,Toe Off,TO",
		{}:                               "on,off,Left,start,Right hand,stimulus off,photo,rest,",
	} {
		for text := range strings.SplitSeq(texts, ",") {
			got := append(Marked([]Marker{{Text: text}}).Events, Event{})[0]
			if got != want {
				t.Errorf("%q is %+v, want %+v", text, got, want)
			}
		}
	}
}

func TestMusclesGiveEventsTheirSide(t *testing.T) {
	markers := func(step float64) (all []Marker) {
		for strike := 1 + stride/2; strike < 10; strike += step {
			all = append(all, Marker{strike, "HS"}, Marker{strike + math.Mod(stance*stride, step), "TO"})
		}
		return all
	}
	for name, c := range map[string]struct {
		step    float64
		muscles Muscles
		sides   int
	}{
		"one leg was recorded":    {stride, NewMuscles([]Series{walker("Soleus RT", side.Right, 0.4)}), 1},
		"both legs were recorded": {stride, bothCalves(), 1},
		"both feet were marked":   {stride / 2, bothCalves(), 2},
	} {
		set := Build([]Found{Marked(markers(c.step)).WithSides(c.muscles)}, Edits{}, nil)
		first := set.Cycles[0]
		if first.Side != side.Right || len(set.Sides) != c.sides || math.Abs(first.stance()-100*stance) > 1e-6 {
			t.Errorf("%s: %d sides, and first %+v with %g%%", name, len(set.Sides), first, first.stance())
		}
	}
}

func strikesAt(times ...float64) Found {
	found := Found{Source: FromEvents, Gait: true}
	for _, t := range times {
		found.Events = append(found.Events, Event{Side: side.Left, Kind: Strike, Time: t})
	}
	return found
}

func TestOddCyclesAreLeftOut(t *testing.T) {
	quickening := []float64{0}
	for seconds := 1.6; seconds > 0.7; seconds -= 0.02 {
		quickening = append(quickening, quickening[len(quickening)-1]+seconds)
	}
	for name, c := range map[string]struct {
		strikes, seams, leftOut []float64
		cycles                  int
	}{
		"a turn":              {[]float64{0, 1, 2, 5, 6, 7}, nil, []float64{2}, 5},
		"a stumble":           {[]float64{0, 1, 2, 2.5, 3.5}, nil, []float64{2}, 4},
		"passes over a plate": {[]float64{0, 1, 9, 10, 20, 30}, nil, []float64{1, 10, 20}, 5},
		"a change of pace":    {quickening, nil, nil, len(quickening) - 1},
		"two files":           {[]float64{0, 1, 2, 3}, []float64{1.5}, nil, 2},
	} {
		set := Build([]Found{strikesAt(c.strikes...)}, Edits{}, c.seams)
		var leftOut []float64
		for _, cycle := range set.Cycles {
			if cycle.LeftOut {
				leftOut = append(leftOut, cycle.Start)
			}
		}
		if !slices.Equal(leftOut, c.leftOut) || len(set.Cycles) != c.cycles || len(set.Warnings) != min(1, len(leftOut)) {
			t.Errorf("%s: %v left out of %d, with %q", name, leftOut, len(set.Cycles), set.Warnings)
		}
	}
}

func TestAMoveOutlastsANewSearch(t *testing.T) {
	moved := &Mark{Source: FromEvents, Side: side.Left, Kind: Strike, Was: new(1.0), Time: 1.1}
	set := Build([]Found{strikesAt(0.02, 1.02, 2.02)}, Edits{Marks: map[string]*Mark{"a": moved}}, nil)
	if len(set.Events) != 3 || set.Events[1].Time != 1.1 {
		t.Errorf("%+v", set.Events)
	}
}

func TestABurstMayRunThroughTheStrike(t *testing.T) {
	profile := make([]float64, Points)
	for i := range profile {
		// Each triangle crosses a quarter of the peak 7.5 points from its middle, and the spike is too brief.
		triangle := func(middle float64) float64 { return max(0, 10-math.Abs(math.Remainder(float64(i)-middle, 100))) }
		profile[i] = 1 + triangle(2) + triangle(40)
	}
	profile[70] = 9
	if got, want := InCycle(profile), []Burst{{32.5, 47.5}, {94.5, 9.5}}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}
