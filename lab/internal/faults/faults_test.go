package faults

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/emg"
)

// bench is 40 s of three channels at 1000 Hz. Each 4 s is a rest at 4 µV and then a contraction of 200 µV.
type bench struct {
	Input
	samples emg.Block
	random  *rand.Rand
}

func streamOf(channels int, rateHz float64) emg.Stream {
	one := []emg.Channel{{Kind: emg.KindEMG, Unit: "µV"}}
	return emg.Stream{RateHz: rateHz, Channels: slices.Repeat(one, channels)}
}

func span(start, end int64) emg.Span { return emg.Span{Start: start, End: end} }

var whole = span(0, 40_000)

func newBench() *bench {
	b := &bench{Input: Input{Stream: streamOf(3, 1000), Span: whole}, random: rand.New(rand.NewPCG(1, 2))}
	b.samples = emg.MissingBlock(whole, 3)
	for c := range 3 {
		b.set(c, whole, func(int64, float64) float64 { return 0 })
		b.addMuscle(c, whole, 4)
	}
	for trial := range int64(10) {
		moving := span(4000*trial+2000, 4000*trial+4000)
		b.Rests = append(b.Rests, moving.Shift(-2000))
		b.Movements = append(b.Movements, Movement{[]string{"a", "b", "c"}[trial%3], moving})
		for c := range 3 {
			b.addMuscle(c, moving, 200)
		}
	}
	return b
}

func (b *bench) set(channel int, during emg.Span, change func(i int64, value float64) float64) {
	for i := during.Start; i < during.End; i++ {
		row := b.samples.Row(int(i))
		row[channel] = change(i, row[channel])
	}
}

func (b *bench) hold(channel int, during emg.Span, value float64) {
	b.set(channel, during, func(int64, float64) float64 { return value })
}

// addMuscle adds noise that, like EMG, has little power at high frequencies.
func (b *bench) addMuscle(channel int, during emg.Span, rms float64) {
	var last float64
	b.set(channel, during, func(_ int64, value float64) float64 {
		last = 0.6*last + 0.8*b.random.NormFloat64()
		return value + rms*last
	})
}

func (b *bench) addWhite(channel int, during emg.Span, rms float64) {
	b.set(channel, during, func(_ int64, value float64) float64 { return value + rms*b.random.NormFloat64() })
}

func (b *bench) addHum(channel int, during emg.Span, hz, rms float64) {
	b.set(channel, during, func(i int64, value float64) float64 {
		return value + rms*math.Sqrt2*math.Sin(2*math.Pi*hz*float64(i)/1000)
	})
}

func (b *bench) clip(channel int, during emg.Span, rail float64) {
	b.set(channel, during, func(_ int64, value float64) float64 { return min(rail, max(-rail, value)) })
}

func (b *bench) loosen(channel int, during emg.Span) {
	b.hold(channel, during, 0)
	b.addMuscle(channel, during, 4)
}

// inCounts passes the samples through a converter whose scale is unknown.
func (b *bench) inCounts(step float64) {
	for c := range b.Stream.Channels {
		b.Stream.Channels[c].Unit = "counts"
		b.set(c, whole, func(_ int64, value float64) float64 { return math.Round(value / step) })
	}
}

// asEnvelope makes every rest lie on a floor of 0.
func (b *bench) asEnvelope(rateHz float64) {
	b.Stream.RateHz = rateHz
	for c := range b.Stream.Channels {
		b.set(c, whole, func(_ int64, value float64) float64 { return max(0, math.Abs(value)-30) })
	}
}

var benchCases = []struct {
	name  string
	spoil func(b *bench)
	want  []Fault
}{
	{"sound", func(*bench) {}, nil},
	{"missing", func(b *bench) { b.hold(1, span(5003, 7011), math.NaN()) }, []Fault{{1, Missing, span(5003, 7011)}}},
	{"infinite", func(b *bench) { b.hold(1, span(5003, 7011), math.Inf(1)) }, []Fault{{1, Missing, span(5003, 7011)}}},
	{"one lost value", func(b *bench) { b.hold(1, span(5003, 5004), math.NaN()) }, nil},
	{"a gap in every channel", func(b *bench) {
		for c := range 3 {
			b.hold(c, span(5003, 7011), math.NaN())
		}
	}, nil},
	{"flat", func(b *bench) { b.hold(0, span(2317, 2561), 0) }, []Fault{{0, Flat, span(2317, 2561)}}},
	{"a short stall", func(b *bench) { b.hold(0, span(2317, 2400), 0) }, nil},
	{"stuck at either rail", func(b *bench) {
		b.hold(0, span(1111, 9999), 5000)
		b.hold(2, span(1111, 9999), -5000)
	}, []Fault{{0, Flat, span(1111, 9999)}, {2, Flat, span(1111, 9999)}}},
	{"flat across takes", func(b *bench) {
		b.Takes = []emg.Span{span(0, 8450), span(8450, 40_000)}
		b.hold(0, span(8000, 9000), 0)
	}, []Fault{{0, Flat, span(8000, 9000)}}},
	{"a coarse converter stands still for longer", func(b *bench) {
		b.inCounts(8)
		b.hold(0, span(100, 700), 0)
		b.hold(0, span(10_500, 15_000), 0)
	}, []Fault{{0, Flat, span(10_500, 15_000)}}},
	{"a converter too coarse for the noise", func(b *bench) { b.inCounts(50) }, nil},
	{"a slow envelope on its floor", func(b *bench) { b.asEnvelope(100) }, nil},
	{"a fast envelope on its floor", func(b *bench) { b.asEnvelope(1000) }, nil},
	{"an envelope that never changes", func(b *bench) {
		b.asEnvelope(100)
		b.hold(2, whole, 0)
	}, []Fault{{2, Flat, whole}}},
	{"clipped", func(b *bench) {
		b.set(1, span(6000, 8000), func(_ int64, value float64) float64 { return 10 * value })
		b.clip(1, whole, 1000)
	}, []Fault{{1, Clipped, span(6000, 8000)}}},
	{"a noisy rail", func(b *bench) {
		b.set(1, span(6000, 8000), func(_ int64, value float64) float64 { return 10 * value })
		b.clip(1, whole, 1000)
		b.addWhite(1, whole, 1)
	}, []Fault{{1, Clipped, span(6000, 8000)}}},
	{"spikes of one sign", func(b *bench) {
		for start := int64(0); start < whole.End; start += 50 {
			b.hold(1, span(start, start+1), -50_000)
		}
		b.Rests = nil
		b.Movements = nil
		b.Stream.RateHz = 500
	}, nil},
	{"a brief stay on a noisy rail", func(b *bench) {
		b.hold(1, span(4450, 4465), 5000)
		b.addWhite(1, whole, 2)
	}, []Fault{{1, Clipped, span(4400, 4600)}}},
	{"a slow swing that meets no rail", func(b *bench) {
		b.set(1, span(4000, 5000), func(i int64, value float64) float64 {
			return value + 5000*math.Sin(2*math.Pi*float64(i)/500)
		})
	}, nil},
	{"an on/off channel", func(b *bench) {
		b.set(1, whole, func(i int64, _ float64) float64 { return 5000 * float64(i/730%2) })
		b.addWhite(1, whole, 3)
		b.Rests = nil
		b.Movements = nil
	}, nil},
	{"only peaks clip", func(b *bench) { b.clip(1, whole, 400) }, nil},
	{"hum stands through contractions", func(b *bench) {
		b.addHum(2, span(5000, 21_000), 59.9, 80)
	}, []Fault{{2, Mains, span(5000, 21_000)}}},
	{"hum that only dominates rest", func(b *bench) { b.addHum(2, whole, 50, 20) }, nil},
	{"hum in counts is held against contractions", func(b *bench) {
		b.addHum(1, whole, 50, 50)
		b.addHum(2, whole, 50, 300)
		b.inCounts(0.1)
	}, []Fault{{2, Mains, whole}}},
	{"white noise", func(b *bench) { b.addWhite(0, span(5000, 21_000), 60) }, []Fault{{0, Noisy, span(5000, 21_000)}}},
	{"a contraction as rough as noise", func(b *bench) { b.addWhite(0, span(6000, 8000), 2000) }, nil},
	{"white noise without cues", func(b *bench) {
		b.addWhite(0, span(1000, 5000), 60)
		b.addWhite(0, span(9000, 21_000), 60)
		b.Rests = nil
		b.Movements = nil
	}, []Fault{{0, Noisy, span(9000, 21_000)}}},
	{"faint white noise", func(b *bench) { b.addWhite(0, whole, 20) }, nil},
	{"a floor that stands through rests", func(b *bench) {
		b.addMuscle(0, span(5000, 25_000), 60)
	}, []Fault{{0, Noisy, span(5000, 25_000)}}},
	{"one tense rest", func(b *bench) { b.addMuscle(0, span(4000, 6000), 60) }, nil},
	{"flat takes precedence", func(b *bench) {
		b.addHum(0, whole, 50, 500)
		b.hold(0, span(9000, 11_000), 0)
	}, []Fault{{0, Mains, span(0, 9000)}, {0, Flat, span(9000, 11_000)}, {0, Mains, span(11_000, 40_000)}}},
	{"stops answering", func(b *bench) { b.loosen(1, span(21_000, 40_000)) }, []Fault{{1, Weak, span(22_000, 40_000)}}},
	{"answers again", func(b *bench) { b.loosen(1, span(13_000, 25_000)) }, []Fault{{1, Weak, span(14_000, 24_000)}}},
	{"never answers", func(b *bench) { b.loosen(1, whole) }, []Fault{{1, Weak, whole}}},
	{"an envelope that fades", func(b *bench) {
		b.loosen(1, span(21_000, 40_000))
		b.asEnvelope(100)
		for c := range 3 {
			b.set(c, whole, func(_ int64, value float64) float64 { return value + 1 })
		}
	}, nil},
	{"the subject stops", func(b *bench) {
		for c := range 3 {
			b.loosen(c, span(21_000, 40_000))
		}
	}, nil},
	{"a muscle that one movement alone uses", func(b *bench) {
		for _, m := range b.Movements {
			if m.Name != "a" {
				b.loosen(1, m.Span)
			}
		}
	}, nil},
	{"one trial of a recording", func(b *bench) {
		b.Span = span(7500, 12_500)
		b.loosen(1, whole)
		b.hold(0, span(0, 9000), 0)
	}, []Fault{{0, Flat, span(7500, 9000)}}},
}

func TestFindGivesTheSameSpansInBlocksOfAnySize(t *testing.T) {
	for _, c := range benchCases {
		t.Run(c.name, func(t *testing.T) {
			b := newBench()
			c.spoil(b)
			for _, size := range []int64{1, 333, 40_000} {
				if got := findIn(t, b.Input, b.samples, size); !slices.Equal(got, c.want) {
					t.Errorf("in blocks of %d: got %v, want %v", size, got, c.want)
				}
			}
		})
	}
}

func TestHumStandsThroughAGapThatTheScanPassesOver(t *testing.T) {
	b := newBench()
	b.addHum(0, whole, 50, 500)
	b.Scan = func(visit func(emg.Block) error) error {
		return errors.Join(visit(b.samples.Slice(span(1000, 9050))), visit(b.samples.Slice(span(20_070, 39_000))))
	}
	got, err := Find(t.Context(), b.Input)
	if want := []Fault{{0, Mains, span(1000, 39_000)}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

func TestAStutteringChannelGivesFewSpans(t *testing.T) {
	in := Input{Stream: streamOf(2, 200), Span: span(0, 500_000)}
	b := bench{Input: in, samples: emg.MissingBlock(in.Span, 2), random: rand.New(rand.NewPCG(1, 2))}
	b.loosen(0, in.Span)
	b.loosen(1, in.Span)
	for start := int64(0); start < in.Span.End; start += 100 {
		b.hold(0, span(start, start+10), math.NaN())
	}
	b.hold(1, span(1010, 1060), 0)
	b.hold(1, span(1110, 1160), 0)
	want := []Fault{{0, Missing, span(0, 499_910)}, {1, Flat, span(1010, 1060)}, {1, Flat, span(1110, 1160)}}
	if got := findIn(t, in, b.samples, 4096); !slices.Equal(got, want) {
		t.Errorf("got %d spans, from %v, want %v", len(got), got[:min(3, len(got))], want)
	}
}

func TestFindStopsWhenCancelled(t *testing.T) {
	b := newBench()
	b.Scan = func(visit func(emg.Block) error) error { return visit(b.samples) }
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Find(ctx, b.Input); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkFind(b *testing.B) {
	for _, c := range []struct {
		name              string
		channels, seconds int
	}{{"10 h of 16 channels", 16, 36_000}, {"10 min of 256 channels", 256, 600}} {
		b.Run(c.name, func(b *testing.B) {
			in := Input{Stream: streamOf(c.channels, 2000), Span: span(0, 2000*int64(c.seconds))}
			block, random := emg.MissingBlock(span(0, 2000), c.channels), rand.New(rand.NewPCG(1, 2))
			for i := range block.Values {
				block.Values[i] = 10 * random.NormFloat64()
			}
			in.Scan = func(visit func(emg.Block) error) (err error) {
				for block.First = 0; block.First < in.Span.End && err == nil; block.First += 2000 {
					err = visit(block)
				}
				return err
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Find(b.Context(), in); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.channels)/float64(in.Span.End), "ns/value")
		})
	}
}
