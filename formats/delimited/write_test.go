package delimited

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

func TestWhatIsWrittenReadsBack(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		block := readertest.Noise(random, 3500+random.IntN(500), 1+random.IntN(2))
		s, start := readertest.Signal(block, 1925.926), random.Int64N(3490)
		s.Trials = []emg.Trial{formats.HeldTrial(`pinch, "tip"`, 1, emg.Span{Start: start, End: start + 10})}
		var file bytes.Buffer
		emgtest.Check(t, Write(&file, s))
		got := readertest.MustRead(t, Format, file.Bytes())
		if !emgtest.Same(got.Values[0], block.Values) || !slices.Equal(got.Streams[0].Channels, s.Channels) ||
			math.Abs(got.Streams[0].RateHz-s.RateHz) > 1e-4 || fmt.Sprint(got.Trials) != fmt.Sprint(s.Trials) {
			t.Errorf("read %+v", got.Contents)
		}
	})
}

func TestTheUserChoosesTheTimeAndLabelColumns(t *testing.T) {
	got := readertest.MustRead(t, With("2", "3"), []byte("5,0.000,1\n6,0.001,1\n7,0.002,2\n"))
	if got.Streams[0].RateHz != 1000 || len(got.Trials) != 2 || !slices.Equal(got.Values[0], []float64{5, 6, 7}) {
		t.Errorf("read %+v", got)
	}
	_, err := readertest.Read(t, With("clock", ""), []byte("1,2\n"))
	emgtest.Refused(t, err, emg.ErrInvalid, `no column "clock"`)
}
