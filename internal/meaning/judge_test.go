package meaning_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/internal/meaning"
	"sinew/internal/units"
)

// column gives sample i of a take, at 1000 Hz.
type column func(take, i int) float64

// signals makes columns from one seed.
type signals struct{ *rand.Rand }

func seeded(seed uint64) signals { return signals{rand.New(rand.NewPCG(seed, 1))} }

// raw is noise of the band of EMG, which bursts in every other second.
func (s signals) raw(rest, burst float64) column {
	var last float64
	return func(_, i int) float64 {
		last = 0.5*last + s.NormFloat64()
		return last * (rest + burst*float64(i/1000%2))
	}
}

func (s signals) envelope(rest, burst float64) column {
	raw, level := s.raw(rest, burst), 0.0
	return func(take, i int) float64 {
		level += (math.Abs(raw(take, i)) - level) / 100
		return level
	}
}

func (c column) through(change func(float64) float64) column {
	return func(take, i int) float64 { return change(c(take, i)) }
}

func (c column) whole() column { return c.through(math.Round) }

func (c column) plus(other column) column {
	return func(take, i int) float64 { return c(take, i) + other(take, i) }
}

// held repeats each value, as when a slow device is polled quickly.
func (c column) held(times int) column {
	var value float64
	return func(take, i int) float64 {
		if i%times == 0 {
			value = c(take, i)
		}
		return value
	}
}

func constant(value float64) column { return func(_, _ int) float64 { return value } }

func line(from, step float64) column {
	return func(_, i int) float64 { return from + step*float64(i) }
}

func wrapping(at int) column { return func(_, i int) float64 { return float64(i % at) } }

func byTake(values ...float64) column { return func(take, _ int) float64 { return values[take] } }

func inSteps(length int, values ...float64) column {
	return func(_, i int) float64 { return values[i/length%len(values)] }
}

// pulses has a marker now and then, and one value between them.
func pulses(between float64) column {
	return inSteps(1, append(slices.Repeat([]float64{between}, 700), 2)...)
}

func sine(size, hertz float64) column {
	return func(_, i int) float64 { return size * math.Sin(2*math.Pi*hertz*float64(i)/1000) }
}

// judge reads takes of some columns in small blocks. The last column has the name and unit, if they are given.
func judge(takes, rows int, name, unit string, columns ...column) []meaning.Verdict {
	const blockRows = 500
	tally := meaning.NewTally(len(columns))
	for take := range takes {
		tally.StartTake()
		for first := 0; first < rows; first += blockRows {
			block := emg.Block{Channels: len(columns)}
			for i := first; i < min(rows, first+blockRows); i++ {
				for _, c := range columns {
					block.Values = append(block.Values, c(take, i))
				}
			}
			tally.Add(block)
		}
	}
	channels := make([]emg.Channel, len(columns))
	for i := range channels {
		c := emg.Channel{Name: fmt.Sprint("Channel ", i+1), Unit: units.Counts}
		if i == len(channels)-1 {
			c.Name, c.Unit = cmp.Or(name, c.Name), cmp.Or(unit, c.Unit)
		}
		c.Kind = meaning.ByName(c.Name, c.Unit).Kind
		channels[i] = c
	}
	return meaning.Judge([]*meaning.Tally{tally}, channels)
}

func TestAColumnBesideEMGIsJudgedByItsValues(t *testing.T) {
	const sure, doubtful = false, true
	s := seeded(1)
	jitter := column(func(_, _ int) float64 { return s.Float64() * 1.3 })
	for title, c := range map[string]struct {
		name, unit string
		values     column
		kind       emg.Kind
		doubtful   bool
		reason     string
	}{
		"counter":           {"", "", line(0, 1), emg.KindOther, doubtful, "counter"},
		"countdown":         {"", "", line(9000, -1), emg.KindOther, doubtful, "counter"},
		"counter of 2 bits": {"", "", wrapping(4), emg.KindOther, doubtful, "starts again"},
		"counter of a byte": {"", "", wrapping(256), emg.KindOther, doubtful, "starts again"},
		"counter of frames": {"", "", wrapping(256).held(2), emg.KindOther, doubtful, "starts again"},
		"Unix time":         {"", "", line(1.6e9, 0.001), emg.KindOther, doubtful, "clock"},
		"bunched arrivals":  {"", "", line(0, 1).plus(jitter).held(20), emg.KindOther, doubtful, "clock"},
		"clock set back":    {"", "", line(0, 1).plus(jitter), emg.KindOther, doubtful, "clock"},
		"label by file":     {"", "", byTake(0, 1, 2), emg.KindOther, doubtful, "constant in each file"},
		"label in steps":    {"", "", inSteps(400, 0, 3, 0, 7), emg.KindOther, doubtful, "label"},
		"quick label":       {"", "", inSteps(15, 0, 1, 2), emg.KindOther, doubtful, "label"},
		"late label":        {"", "", inSteps(2900, 0, 1), emg.KindOther, doubtful, "label"},
		"target force":      {"", "", inSteps(500, 0.2, 0.5), emg.KindOther, doubtful, "label"},
		"named label":       {"target", "", inSteps(400, 1, 2), emg.KindOther, sure, "name agrees"},
		"named constant":    {"id", "", constant(7), emg.KindOther, sure, "name agrees"},
		"unnamed and empty": {"", "", constant(math.NaN()), emg.KindOther, sure, "no values"},
		"named and empty":   {"Biceps", "mV", constant(math.NaN()), emg.KindOther, doubtful, "no values"},
		"sparse markers":    {"", "", pulses(math.NaN()), emg.KindOther, doubtful, "markers"},
		"temperature":       {"Temp L", "V", s.raw(0.01, 0).plus(constant(2)), emg.KindOther, sure, "Temp"},

		"temporalis":           {"Temp L", "µV", s.raw(5, 50), emg.KindEMG, sure, "muscle"},
		"masseter":             {"MS", "", s.raw(5, 50), emg.KindEMG, sure, "varies as EMG"},
		"dead at zero":         {"", "", constant(0), emg.KindEMG, sure, "dead electrode"},
		"dead at its offset":   {"", "", constant(512), emg.KindEMG, sure, "dead electrode"},
		"dead sensor 1":        {"S1", "", constant(0), emg.KindEMG, sure, "dead electrode"},
		"dead and named":       {"EMG 3", "", constant(1), emg.KindEMG, sure, "dead electrode"},
		"generator's square":   {"Test", "µV", inSteps(500, -99.5, 99.5), emg.KindEMG, sure, "unit"},
		"dead or a label":      {"", "", constant(3), emg.KindEMG, doubtful, "always 3"},
		"dead, offset by file": {"", "", byTake(511, 512, 511), emg.KindEMG, doubtful, "dead electrode"},
		"dead, rail to rail":   {"", "", inSteps(700, 0, 1023), emg.KindEMG, doubtful, "dead electrode"},
		"label that is called": {"EMG 3", "", byTake(1, 2, 3), emg.KindEMG, doubtful, "label"},
		"angle or an envelope": {"", "", sine(40, 0.5), emg.KindEMG, doubtful, "slower"},
		"slower sensor":        {"", "", s.raw(20, 0).held(4), emg.KindEMG, doubtful, "slower"},
		"markers or blips":     {"", "", pulses(0), emg.KindEMG, doubtful, "markers"},
	} {
		t.Run(title, func(t *testing.T) {
			live := s.raw(5, 50).plus(constant(512)).whole()
			verdicts := judge(3, 3000, c.name, c.unit, live, live, c.values)
			got := verdicts[2]
			if got.Kind != c.kind || got.Doubtful != c.doubtful || !strings.Contains(got.Reason, c.reason) {
				t.Errorf("got %+v", got)
			}
			if verdicts[0].Kind != emg.KindEMG || verdicts[0].Doubtful {
				t.Errorf("the EMG beside it is %+v", verdicts[0])
			}
		})
	}
}

func TestAClockIsKnownByItsNameEvenInAShortFile(t *testing.T) {
	s := seeded(2)
	for _, name := range []string{"millis", "sec", "ms", "min", "milliSec", "id", "Sample #", "Unnamed: 0", "nSeq"} {
		for _, rows := range []int{3, 12, 300} {
			got := judge(1, rows, name, "", s.raw(5, 0), line(0, 2))[1]
			if got.Kind != emg.KindOther || got.Doubtful {
				t.Errorf("%s in %d rows: %+v", name, rows, got)
			}
		}
	}
}

func TestEMGOfEverySortStaysEMG(t *testing.T) {
	clip := func(v float64) float64 { return max(-128, min(127, v)) }
	for title, sort := range map[string]func(s signals) column{
		"raw":                  func(s signals) column { return s.raw(5, 100) },
		"8 bits, clipping":     func(s signals) column { return s.raw(1, 90).through(clip).whole() },
		"8 bits, at rest":      func(s signals) column { return s.raw(0.6, 0).whole() },
		"polled too often":     func(s signals) column { return s.raw(3, 30).whole().held(5) },
		"polled far too often": func(s signals) column { return s.raw(3, 30).whole().held(10) },
		"polled, some at rest": func(s signals) column { return s.raw(0.5+3*s.Float64(), 0).whole().held(6) },
		"rectified":            func(s signals) column { return s.raw(2, 50).through(math.Abs).whole() },
		"envelope":             func(s signals) column { return s.envelope(2, 100) },
		"coarse envelope":      func(s signals) column { return s.envelope(2, 100).whole() },
		"large offset":         func(s signals) column { return s.raw(5, 50).plus(constant(8e6)).whole() },
		"drifting offset":      func(s signals) column { return s.raw(5, 50).plus(line(-6e4, 2)) },
		"mostly hum":           func(s signals) column { return s.raw(1, 5).plus(sine(500, 50)) },
	} {
		t.Run(title, func(t *testing.T) {
			for _, rows := range []int{1, 2, 5, 10, 20, 50, 200, 6000} {
				for seed := range uint64(20) {
					s := seeded(seed)
					for _, got := range judge(1, rows, "", "", sort(s), sort(s), sort(s), sort(s)) {
						if got.Kind != emg.KindEMG || (got.Doubtful && rows >= 1000) {
							t.Fatalf("%d rows from seed %d: %+v", rows, seed, got)
						}
					}
				}
			}
		})
	}
}

func TestADevicesWholeTableKeepsOnlyItsEMG(t *testing.T) {
	s := seeded(3)
	muscle, accelerometer := s.raw(30, 100), s.raw(0.05, 0)
	verdicts := judge(1, 3000, "", "", wrapping(256), muscle, constant(0), muscle, muscle, accelerometer,
		constant(192), constant(0), constant(0), line(1.6e9, 0.004))
	var muscles []int
	for c, verdict := range verdicts {
		if verdict.Kind == emg.KindEMG {
			muscles = append(muscles, c)
		}
	}
	if want := []int{1, 2, 3, 4}; !slices.Equal(muscles, want) {
		t.Errorf("columns %v are EMG, want %v: %+v", muscles, want, verdicts)
	}
}

func BenchmarkTally(b *testing.B) {
	raw, block := seeded(4).raw(5, 50), emg.Block{Channels: 8}
	for i := range 1 << 15 {
		block.Values = append(block.Values, raw(0, i))
	}
	tally := meaning.NewTally(block.Channels)
	for b.Loop() {
		tally.Add(block)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(block.Values)), "ns/value")
}
