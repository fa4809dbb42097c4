package readertest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
)

// Seeded runs a property for each of a fixed set of seeds.
func Seeded(t *testing.T, property func(t *testing.T, random *rand.Rand)) {
	for seed := range uint64(60) {
		if !t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { property(t, rand.New(rand.NewPCG(seed, 1))) }) {
			return
		}
	}
}

// Noise returns samples with up to four decimals. A few, but not the first or last, have a missing value.
func Noise(random *rand.Rand, length, channels int) emg.Block {
	block := emg.MissingBlock(emg.Span{End: int64(length)}, channels)
	for i := range block.Values {
		if i < channels || i >= len(block.Values)-channels || random.IntN(20) > 0 {
			block.Values[i] = float64(random.IntN(2e7)-1e7) / 1e4
		}
	}
	return block
}

// Signal returns a block as something to write.
func Signal(block emg.Block, rateHz float64) formats.Signal {
	s := formats.Signal{Stream: emg.Stream{Name: "emg", RateHz: rateHz}, Length: int64(block.Len())}
	for c := range block.Channels {
		s.Channels = append(s.Channels, emg.Channel{Name: fmt.Sprint("Muscle ", c+1), Kind: emg.KindEMG, Unit: "µV"})
	}
	s.Scan = func(visit func(emg.Block) error) error { return visit(block) }
	return s
}

// Sheet is a text file before it is saved. Its cells are text or float64.
type Sheet [][]any

// Clean saves it with commas, in UTF-8.
func (s Sheet) Clean() []byte { return []byte(s.join(",", ".", "\n")) }

func (s Sheet) join(separator, mark, end string) string {
	var text strings.Builder
	for _, row := range s {
		cells := make([]string, len(row))
		for i, cell := range row {
			if value, isNumber := cell.(float64); !isNumber {
				cells[i] = fmt.Sprint(cell)
			} else if !math.IsNaN(value) {
				cells[i] = strings.Replace(strconv.FormatFloat(value, 'f', -1, 64), ".", mark, 1)
			}
		}
		text.WriteString(strings.Join(cells, separator) + end)
	}
	return text.String()
}

// Saved saves it in one of the ways that people do.
func (s Sheet) Saved(t *testing.T, random *rand.Rand) []byte {
	style := [][2]string{{",", "."}, {";", ","}, {"\t", "."}, {"\t", ","}}[random.IntN(4)]
	end := strings.Repeat(style[0], random.IntN(2)) + []string{"\n", "\r\n", "\r", "\n\n"}[random.IntN(4)]
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), charmap.Windows1252}
	if random.IntN(2) == 0 {
		s = append(Sheet{{"A title"}, {}}, s...)
	}
	data, err := encodings[random.IntN(len(encodings))].NewEncoder().Bytes([]byte(s.join(style[0], style[1], end)))
	emgtest.Check(t, err)
	return data
}

// Export describes a maker's text format. However the sheet is saved, the first
// stream must come back at 500 Hz with the samples in its first two channels, which are its only EMG.
type Export struct {
	Format formats.Format
	Header Sheet
	Row    func(i int, a, b float64) []any
}

func (e Export) sheet(block emg.Block) Sheet {
	sheet := append(Sheet{}, e.Header...)
	for i := range block.Len() {
		sheet = append(sheet, e.Row(i, block.Row(i)[0], block.Row(i)[1]))
	}
	return sheet
}

// Example returns a small clean file.
func (e Export) Example() []byte { return e.sheet(Noise(rand.New(rand.NewPCG(1, 1)), 6, 2)).Clean() }

// RoundTrip is the property test.
func (e Export) RoundTrip(t *testing.T) {
	Seeded(t, func(t *testing.T, random *rand.Rand) {
		want := Noise(random, 5+random.IntN(300), 2)
		got := MustRead(t, e.Format, e.sheet(want).Saved(t, random))
		stream := got.Streams[0]
		if _, columns := stream.Only(emg.KindEMG); len(columns) != 2 || stream.RateHz != 500 {
			t.Fatalf("read as %+v", stream)
		}
		if values := (emg.Block{Channels: len(stream.Channels), Values: got.Values[0]}).Select([]int{0, 1}).Values; !emgtest.Same(values, want.Values) {
			t.Errorf("read %v, want %v", values, want.Values)
		}
	})
}
