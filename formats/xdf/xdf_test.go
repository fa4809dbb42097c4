package xdf

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

func packed(tag uint16, stream uint32, parts ...any) []byte {
	var body []byte
	for _, part := range append([]any{tag, stream}, parts...) {
		body, _ = binary.Append(body, binary.LittleEndian, part)
	}
	return append(binary.LittleEndian.AppendUint32([]byte{4}, uint32(len(body))), body...)
}

func header(stream uint32, kind, format string, count int, rate float64) []byte {
	return packed(tagStreamHeader, stream, fmt.Appendf(nil, `<?xml version="1.0"?><info><name>%s</name><type>%[1]s</type><channel_format>%s</channel_format>`+
		`<channel_count>%d</channel_count><nominal_srate>%g</nominal_srate></info>`, kind, format, count, rate))
}

// recorded has EMG whose computer's clock is 500 s behind and drifts, and a marker at one sample on the recorder's own.
func recorded(block emg.Block, trueHz float64, lost emg.Span, marked int, jitter func() float64) []byte {
	behind := func(time float64) float64 { return 500 + 1e-4*(time-1000) }
	file := slices.Concat([]byte(magic), header(1, "EMG", "double64", 2, 1000), header(2, "Markers", "string", 1, 0))
	for i := range block.Len() {
		time := 1000 + float64(i)/trueHz
		if i%100 == 0 {
			measured := behind(time)
			if i == 500 {
				measured += 0.05 // a busy network
			}
			file = append(file, packed(tagClockOffset, 1, time-behind(time), measured)...)
		}
		if !lost.Contains(emg.Span{Start: int64(i), End: int64(i) + 1}) {
			file = append(file, packed(tagSamples, 1, []byte{1, 1, 8}, time-behind(time)+jitter(), block.Row(i))...)
		}
	}
	return append(file, packed(tagSamples, 2, []byte{1, 1, 8}, 1000+float64(marked)/trueHz, []byte{1, 2}, []byte("go"))...)
}

func TestRoundTripKeepsMarkersOnTheirSamples(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		block, trueHz, marked := readertest.Noise(random, 3000, 2), 999.9+random.Float64()/5, random.IntN(3000)
		lost, jitter := emg.Span{Start: 700, End: 701 + random.Int64N(20)}, func() float64 { return 0 }
		if random.IntN(2) == 0 {
			lost, jitter = emg.Span{}, func() float64 { return (random.Float64() - 0.5) * 0.004 }
		}
		got := readertest.MustRead(t, Format, recorded(block, trueHz, lost, marked, jitter))
		block.Paste(emg.MissingBlock(lost, 2))
		if !emgtest.Same(got.Values[0], block.Values) || got.Streams[0].Channels[0].Kind != emg.KindEMG {
			t.Fatalf("%d values of %d in %+v", len(got.Values[0]), len(block.Values), got.Streams)
		}
		if at := got.Clocks[0].Index(got.Events[0].Time); at != int64(marked) || (lost.Len() > 0 && math.Abs(got.Clocks[0].RateHz-trueHz) > 1e-3) {
			t.Errorf("the marker is at %d, want %d; %+v, want %g Hz", at, marked, got.Clocks[0], trueHz)
		}
	})
}

func example() []byte {
	return recorded(emg.Block{Channels: 2, Values: []float64{1, 2, 3, 4, 5, 6}}, 1000, emg.Span{}, 1, func() float64 { return 0 })
}

func TestACrashKeepsTheWholeChunksAndALieIsRefused(t *testing.T) {
	got := readertest.MustRead(t, Format, example()[:len(example())-3])
	if len(got.Values[0]) != 6 || !strings.Contains(got.Warnings[0], "crash") {
		t.Errorf("read %+v", got)
	}
	_, err := readertest.Read(t, Format, append(example(), packed(tagSamples, 1, []byte{8}, uint64(1<<60), []byte{0})...))
	emgtest.Refused(t, err, emg.ErrInvalid, "does not hold the samples that it claims")
}

// The values are those that the files' own documentation gives.
func TestTheExampleFiles(t *testing.T) {
	read := func(name string) readertest.Recording {
		data, err := os.ReadFile(emgtest.Data(t, "formats/xdf/"+name))
		emgtest.Check(t, err)
		return readertest.MustRead(t, Format, data)
	}
	minimal := read("minimal.xdf")
	// Only the signal has offsets, of -0.1 s, so the first marker comes a sample after it.
	if !slices.Equal(minimal.Values[0][:6], []float64{192, 255, 238, 12, 22, 32}) || len(minimal.Events) != 9 ||
		minimal.Events[1].Text != "Hello" || math.Abs(minimal.Events[1].Time-0.2) > 1e-9 {
		t.Errorf("read %+v", minimal)
	}
	resets := read("clock_resets.xdf")
	present := len(slices.DeleteFunc(slices.Clone(resets.Values[0]), math.IsNaN)) / 8
	if span := resets.Events[174].Time - resets.Events[0].Time; present != 27815 || len(resets.Events) != 175 || math.Abs(span-567.9) > 1 {
		t.Errorf("%d samples, and %d markers over %g s", present, len(resets.Events), span)
	}
}

func FuzzRead(f *testing.F) { readertest.Fuzz(f, Format, example()) }
