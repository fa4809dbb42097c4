package copies_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/internal/copies"
)

const tolerance = 150 // samples, less than a window

func TestACroppedCopyIsFoundHoweverItWasAltered(t *testing.T) {
	for name, alter := range map[string]func(*rand.Rand, emg.Block) emg.Block{
		"unaltered":          func(_ *rand.Rand, b emg.Block) emg.Block { return b },
		"channels reordered": func(r *rand.Rand, b emg.Block) emg.Block { return b.Select(r.Perm(b.Channels)) },
		"one channel kept":   func(r *rand.Rand, b emg.Block) emg.Block { return b.Select([]int{r.IntN(b.Channels)}) },
		"16 bits":            func(_ *rand.Rand, b emg.Block) emg.Block { return requantised(b, 16) },
		"8 bits":             func(_ *rand.Rand, b emg.Block) emg.Block { return requantised(b, 8) },
		"rescaled, in float32": func(_ *rand.Rand, b emg.Block) emg.Block {
			gains := []float64{1e-6, -3.7, 1e4, -1e-3}
			return mapped(b, func(v float64, c int) float64 { return float64(float32(gains[c] * (v + 2048))) })
		},
		"slight noise": func(r *rand.Rand, b emg.Block) emg.Block {
			return mapped(b, func(v float64, _ int) float64 { return v + r.NormFloat64() })
		},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range 20 {
				random := seeded(seed)
				original := muscle(random, 10_000, 4)
				start, length := random.Int64N(6000), rateHz+random.Int64N(int64(1+150*seed))
				lead := random.Int64N(2000)
				crop := span(start, start+length)
				other := joined(muscle(random, int(lead), 4), original.Slice(crop), muscle(random, 1500, 4))
				declared := []float64{rateHz, 500, 2000}[seed%3]

				got := copies.Shared(fingerprint(t, rateHz, original), fingerprint(t, declared, alter(random, other)))
				expect(t, got, tolerance, copies.Match{A: crop, B: span(lead, lead+length)})
			}
		})
	}
}

func TestWholeCopies(t *testing.T) {
	original := muscle(seeded(1), 12_000, 3)
	whole := copies.Match{A: original.Span(), B: original.Span()}
	quietAtTimes := signal(12_000, 3, func(sample, channel int) float64 {
		if sample/2400%2 == 0 {
			return original.Row(sample)[channel] / 1000
		}
		return original.Row(sample)[channel]
	})
	for name, c := range map[string]struct {
		a, b emg.Block
		want []copies.Match
	}{
		"the same":                    {original, original, []copies.Match{whole}},
		"filtered":                    {original, filtered(original), []copies.Match{whole}},
		"with rests that 8 bits lose": {quietAtTimes, requantised(quietAtTimes, 8), []copies.Match{whole}},
		"joined in another order": {
			original, joined(original.Slice(span(5001, 12_000)), original.Slice(span(0, 5001))),
			[]copies.Match{{A: span(0, 5001), B: span(6999, 12_000)}, {A: span(5001, 12_000), B: span(0, 6999)}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, copies.Shared(fingerprint(t, rateHz, c.a), fingerprint(t, rateHz, c.b)), 30, c.want...)
		})
	}
}

func hum(sample int, hz float64) float64 {
	return math.Sin(2 * math.Pi * hz * float64(sample) / rateHz)
}

func TestIndependentRecordingsShareNothing(t *testing.T) {
	artefact := muscle(seeded(0), 1500, 1).Values[1300:]
	repeated := func(period int) func(*rand.Rand, int) float64 {
		return func(r *rand.Rand, sample int) float64 {
			if sample%period < len(artefact) {
				return artefact[sample%period] + r.NormFloat64()
			}
			return r.NormFloat64()
		}
	}
	for name, value := range map[string]func(random *rand.Rand, sample int) float64{
		"noise":    func(r *rand.Rand, _ int) float64 { return r.NormFloat64() },
		"pure hum": func(_ *rand.Rand, i int) float64 { return hum(i, 49.97) },
		"weak hum": func(r *rand.Rand, i int) float64 { return 3*hum(i, 50) + r.NormFloat64() },
		"strong hum": func(r *rand.Rand, i int) float64 {
			return 30*hum(i, 60.02) + 9*hum(i, 180.06) + r.NormFloat64()
		},
		"hum at times": func(r *rand.Rand, i int) float64 {
			return float64(i/900%2)*50*hum(i, 50) + r.NormFloat64()
		},
		"clipped hum":   func(r *rand.Rand, i int) float64 { return min(max(50*hum(i, 50)+r.NormFloat64(), -5), 5) },
		"flat":          func(*rand.Rand, int) float64 { return 7 },
		"missing":       func(*rand.Rand, int) float64 { return math.NaN() },
		"infinite":      func(r *rand.Rand, _ int) float64 { return 1 / math.Round(r.NormFloat64()) },
		"nearly silent": func(r *rand.Rand, _ int) float64 { return math.Round(0.2 * r.NormFloat64()) },
		"a slow envelope": func(r *rand.Rand, i int) float64 {
			return math.Round(max(0, 99*hum(i, 1)+r.NormFloat64()/3))
		},
		"a fast artefact": repeated(230),
		"a slow artefact": repeated(1000),
	} {
		t.Run(name, func(t *testing.T) {
			var prints []*copies.Fingerprint
			for seed := range 3 {
				random := seeded(seed)
				block := signal(20_000, 2, func(sample, _ int) float64 { return value(random, sample) })
				prints = append(prints, fingerprint(t, rateHz, block))
			}
			for i, a := range prints {
				for _, b := range prints[i:] {
					expect(t, copies.Shared(a, b), 0)
				}
			}
		})
	}
}

func TestAMatchEndsWithTheCopyThoughHumGoesOn(t *testing.T) {
	withHum := func(block emg.Block) *copies.Fingerprint {
		return fingerprint(t, rateHz, signal(block.Len(), block.Channels, func(sample, channel int) float64 {
			return block.Row(sample)[channel] + 150*hum(sample, 50)
		}))
	}
	random, crop := seeded(1), span(3600, 8400)
	original, other := muscle(random, 12_000, 4), muscle(random, 12_000, 4)
	other.Paste(original.Slice(crop))
	expect(t, copies.Shared(withHum(original), withHum(other)), 2*tolerance, copies.Match{A: crop, B: crop})
}

func TestWhatARecordingRepeatsOfItself(t *testing.T) {
	random := seeded(1)
	trial := muscle(random, 2000, 3)
	between := func(samples int) emg.Block { return muscle(random, samples, 3) }
	first, second, third := span(0, 2000), span(3000, 5000), span(7000, 9000)
	for name, c := range map[string]struct {
		block emg.Block
		want  []copies.Match
	}{
		"nothing":                       {between(9000), nil},
		"two channels of one electrode": {between(9000).Select([]int{0, 0}), nil},
		"a trial twice":                 {joined(trial, between(1000), trial), []copies.Match{{A: first, B: second}}},
		"a trial three times": {
			joined(trial, between(1000), trial, between(2000), trial),
			[]copies.Match{{A: first, B: second}, {A: first, B: third}, {A: second, B: third}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := fingerprint(t, rateHz, c.block)
			expect(t, copies.Shared(f, f), tolerance, c.want...)
		})
	}
}

func TestALoopIsCoveredByFewMatches(t *testing.T) {
	const turn, turns = 1501, 400
	loop := joined(slices.Repeat([]emg.Block{muscle(seeded(1), turn, 2)}, turns)...)
	f := fingerprint(t, rateHz, loop)
	expect(t, copies.Shared(f, f), 0, copies.Match{A: span(0, turn*(turns-1)), B: span(turn, turn*turns)})

	random := seeded(2)
	noisy := mapped(loop, func(v float64, _ int) float64 { return v + 3*random.NormFloat64() })
	matches := copies.Shared(f, fingerprint(t, rateHz, noisy))
	if len(matches) > turns/4 {
		t.Errorf("%d matches for %d turns", len(matches), turns)
	}
	if share := coveredShare(matches, loop.Span()); share < 0.99 {
		t.Errorf("the matches cover %.3f of the loop", share)
	}
}

// coveredShare returns how much of a span of A lies in any match.
func coveredShare(matches []copies.Match, whole emg.Span) float64 {
	var covered int64
	left := whole
	for _, m := range matches {
		covered += max(0, m.A.Intersect(left).Len())
		left.Start = max(left.Start, m.A.End)
	}
	return float64(covered) / float64(whole.Len())
}

func TestBlockSizeAndGapsLeaveTheFingerprintAlone(t *testing.T) {
	whole, gap := muscle(seeded(1), 6000, 3), span(2001, 2777)
	intact := fingerprint(t, rateHz, whole)
	whole.Paste(emg.MissingBlock(gap, 3))
	want := fingerprint(t, rateHz, whole)
	for _, size := range []int64{1, 7, 64, 1000} {
		var blocks []emg.Block
		for _, part := range []emg.Span{span(0, gap.Start), span(gap.End, 6000)} {
			for start := part.Start; start < part.End; start += size {
				blocks = append(blocks, whole.Slice(span(start, min(start+size, part.End))))
			}
		}
		if !reflect.DeepEqual(fingerprint(t, rateHz, blocks...), want) {
			t.Errorf("blocks of %d give another fingerprint", size)
		}
	}
	expect(t, copies.Shared(intact, want), 0, copies.Match{A: whole.Span(), B: whole.Span()})
}

func TestTinyRecordingsShareNothing(t *testing.T) {
	for _, samples := range []int{0, 1, 64, 127} {
		block := muscle(seeded(1), samples, 2)
		expect(t, copies.Shared(fingerprint(t, 100, block), fingerprint(t, 100, block)), 0)
	}
}

func TestOfRefusesBadBlocksAndStopsWhenCancelled(t *testing.T) {
	block := muscle(seeded(1), 100, 2)
	stream := emg.Stream{RateHz: rateHz, Channels: make([]emg.Channel, 2)}
	_, err := copies.Of(t.Context(), stream, scanOf(block, block))
	emgtest.Refused(t, err, emg.ErrInvalid, "before sample 100")
	_, err = copies.Of(t.Context(), stream, scanOf(block.Select([]int{0})))
	emgtest.Refused(t, err, emg.ErrInvalid, "its stream has 2")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = copies.Of(ctx, stream, scanOf(block))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func BenchmarkOf(b *testing.B) {
	block := muscle(seeded(1), 200_000, 16)
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := heap()
	var f *copies.Fingerprint
	for b.Loop() {
		f = fingerprint(b, 2000, block)
	}
	values := float64(len(block.Values))
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/values, "ns/value")
	b.ReportMetric(8*(heap()-before)/values, "bits/value")
	runtime.KeepAlive(f)
	runtime.KeepAlive(block)
}
