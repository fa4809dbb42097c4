package serial

import (
	"encoding/hex"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/emg"
	"sinew/emg/emgtest"
)

var nan = math.NaN()

func fromHex(text string) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return data
}

// decodeAll feeds a decoder in pieces of that size, and returns its samples with NaN in the gaps.
func decodeAll(d decoder, data []byte, piece int) (all emg.Block, err error) {
	var batch acquisition.Batch
	for part := range slices.Chunk(data, piece) {
		if err = d.decode(part, &batch); err != nil {
			break
		}
	}
	if len(batch) > 0 {
		all = emg.MissingBlock(emg.Span{Start: batch[0].First, End: batch[len(batch)-1].Span().End}, batch[0].Channels)
	}
	for _, block := range batch {
		all.Paste(block)
	}
	return all, err
}

func expect(t *testing.T, fresh func() decoder, data []byte, columns []int, want ...float64) {
	t.Helper()
	for _, piece := range []int{1, 7, len(data)} {
		all, err := decodeAll(fresh(), data, piece)
		emgtest.Check(t, err)
		if got := all.Select(columns).Values; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 || (math.IsNaN(a) && math.IsNaN(b)) }) {
			t.Errorf("in pieces of %d: got %.4g, want %.4g", piece, got, want)
		}
	}
}

const witAcceleration, witAngle = "55 51 00 00 00 fc 00 08 c4 09 77", "55 53 00 20 00 f0 00 40 00 00 f8"

func TestWitMotionKeepsItsPlaceThroughBadChecksums(t *testing.T) {
	broken := func(frame string) string { return frame[:len(frame)-2] + "00" }
	data := fromHex("55 55 53" + witAcceleration + witAngle + broken(witAcceleration) + witAngle + witAcceleration + broken(witAngle) + witAcceleration + witAngle)
	expect(t, func() decoder { return &witDecoder{} }, data, []int{0, 1, 2, 4, 5},
		45, -22.5, 90, -0.5, 1, 45, -22.5, 90, nan, nan, nan, nan, nan, -0.5, 1, 45, -22.5, 90, -0.5, 1)
}

func cytonPacket(counter, value int64) []byte {
	packet := make([]byte, cytonPacketBytes)
	copy(packet, []byte{0xA0, byte(counter), byte(value >> 16), byte(value >> 8), byte(value)})
	packet[32] = 0xC0
	return packet
}

func freshCyton(boards int64, microvolts float64) func() decoder {
	return func() decoder { return &cytonDecoder{boards: boards, microvolts: microvolts, count: -1} }
}

func TestCytonPackets(t *testing.T) {
	documented := fromHex("A0 01 00 03 E8 FF FC 18" + strings.Repeat("00", 18) + "00 00 00 00 1F 40 C0")
	expect(t, freshCyton(1, 0.02235174), slices.Concat(documented, cytonPacket(2, 0)), []int{0, 1, 10}, 22.352, -22.352, 1, 0, 0, 1)

	packets := func(counters ...int64) (data []byte) {
		for _, n := range counters {
			data = append(data, cytonPacket(n, n)...)
		}
		return data
	}
	lookalike := slices.Concat(cytonPacket(99, 99), []byte{0})
	expect(t, freshCyton(1, 1), slices.Concat(packets(253, 254), lookalike, packets(255), packets(256)[:20], packets(257, 258)), []int{0}, 253, 254, 255, nan, 257, 258)
	expect(t, freshCyton(2, 1), packets(0, 1, 2, 4, 5, 6), []int{0, 8}, 1, 2, nan, 4, 5, 6)
}

func freshLines(tb testing.TB, settings string) func() decoder {
	return func() decoder {
		read, err := readLines(acquisition.ReadOptions(&url.URL{RawQuery: settings}), "")
		emgtest.Check(tb, err)
		l := read.(*lines)
		if l.fusion != nil {
			l.fusion = &fusion.Filter{}
		}
		return l.dialect().decoder
	}
}

func TestLines(t *testing.T) {
	plain := freshLines(t, "rate=100&columns=emg,emg&scale=2")
	expect(t, plain, []byte("MPU6050 ready\r\nInit done in 20 ms\n1,2\r\na:3\tb:4\n5,\xff6\n7 ovf\n"+strings.Repeat("9", 2*maxLineBytes)+",1\na/g:\t-8\t9\n"), []int{0, 1},
		2, 4, 6, 8, nan, nan, 14, nan, nan, nan, -16, 18)
	timed := freshLines(t, "rate=1000&columns=us,emg")
	expect(t, timed, []byte("4294965796,1\n4294966800,2\n496,3\n77777777,0\n3500,6\n4400,7\n"), []int{0}, 1, 2, 3, nan, nan, 6, 7)
	if _, err := decodeAll(timed(), []byte("9000000,1\n10,1\n1010,1\n2010,1\n"), 5); err == nil {
		t.Error("a board that restarted was not noticed")
	}
}

func TestFusionFollowsATurnAndOutlastsAGyroscopeBias(t *testing.T) {
	var text strings.Builder
	for i := range 3000 {
		// It rolls at 60°/s for a second and then lies still, with a bias of 1°/s.
		roll, rate := min(60, 0.6*float64(i)), 1.0
		if i > 0 && i <= 100 {
			rate += 60
		}
		sin, cos := math.Sincos(roll * math.Pi / 180)
		fmt.Fprintf(&text, "a/g:\t0\t%.0f\t%.0f\t%.0f\t0\t0\n", 16384*sin, 16384*cos, 131*rate)
	}
	all, err := decodeAll(freshLines(t, "rate=100&columns=ax,ay,az,gx,gy,gz")(), []byte(text.String()), 64)
	emgtest.Check(t, err)
	for sample, roll := range map[int]float64{50: 30, 100: 60, 2999: 60} {
		if got := all.Row(sample)[6:]; !floats.EqualApprox(got[1:], []float64{0, 0}, 0.01) || math.Abs(got[0]-roll) > 0.6 {
			t.Errorf("sample %d has angles %.2f, want a roll of %g", sample, got, roll)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for source, word := range map[string]string{
		"serial:?format=cyton": "needs a port", "serial:COM3": "format=", "serial:COM3?format=lines": "rate=",
		"serial:COM3?format=lines&rate=9&columns=emg,foo": `"foo"`, "serial:COM3?format=cyton&gain=3": "gain",
	} {
		address, _ := url.Parse(source)
		_, err := Open(t.Context(), address)
		emgtest.Refused(t, err, emg.ErrInvalid, word)
	}
}
