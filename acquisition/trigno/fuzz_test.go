package trigno

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

// threeSensors answers for an orientation sensor, an IMU and an older sensor, in the order of the questions.
var threeSensors = banner + strings.ReplaceAll("YES OK YES OK OK 0.0135 26 2 "+
	"YES YES O 1 1 4 Q Q Q Q 66 "+"YES YES O 2 1 6 g g g ?/s ?/s ?/s 65 "+"YES YES A 3 1 3 g g g 1 "+
	strings.Repeat("NO ", 13), " ", "\n")

func describedBy(replies []byte) (*layout, *dialogue, error) {
	sensors := readLayout(acquisition.ReadOptions(&url.URL{}))
	d := &dialogue{commands: io.Discard, replies: bufio.NewScanner(bytes.NewReader(replies))}
	err := d.describe(&sensors)
	return &sensors, d, err
}

// readFrames checks that each whole frame becomes a sample, in order, and returns them.
func readFrames(t *testing.T, p *dataPort, frames []byte, from io.Reader) emg.Block {
	t.Helper()
	all := emg.Block{Channels: len(p.stream.Channels)}
	_ = p.read(from, func(block emg.Block) {
		sourcetest.CheckBlock(t, p.stream, block)
		if block.First != int64(all.Len()) {
			t.Fatalf("sample %d came in place of %d", block.First, all.Len())
		}
		all.Values = append(all.Values, block.Values...)
	})
	if want := len(frames) / (4 * p.width); all.Len() != want {
		t.Fatalf("%d samples, want %d", all.Len(), want)
	}
	for i := range all.Len() {
		for angles := range slices.Chunk(all.Row(i)[len(p.columns):], 3) {
			sourcetest.CheckEuler(t, angles)
		}
	}
	return all
}

func FuzzDialogue(f *testing.F) {
	f.Add([]byte(threeSensors + "OK\nSTOPPED\n"))
	f.Add([]byte(strings.Replace(threeSensors, "OK\nOK\n0.0135\n26\n2", "CANNOT COMPLETE\nOK\nOK\n0,0135\n26\n0", 1)))
	frames, _ := binary.Append(nil, binary.LittleEndian, slices.Repeat([]float32{0.5}, 2*slots*auxPerSlot))
	f.Fuzz(func(t *testing.T, replies []byte) {
		sensors, d, err := describedBy(replies)
		if err != nil {
			return
		}
		for _, p := range sensors.ports() {
			sourcetest.CheckChannels(t, p.stream)
			if len(p.columns) > 0 && p.stream.RateHz > 0 { // no other is read
				readFrames(t, p, frames, bytes.NewReader(frames))
			}
		}
		if d.start() == nil {
			t.Error("the replies ended, and the measurement did not")
		}
	})
}

func FuzzFrames(f *testing.F) {
	for _, values := range [][]float32{{0.5}, {0}, {1, 0, 0}, {float32(math.NaN()), 1, float32(math.Inf(1)), 3e38}} {
		pattern, _ := binary.Append(nil, binary.LittleEndian, values)
		f.Add(pattern, uint16(1200))
	}
	f.Fuzz(func(t *testing.T, pattern []byte, length uint16) {
		// A frame is up to 576 bytes, which a short input fills by repeating.
		size := int(length) % 4096
		frames := bytes.Repeat(pattern, 1+size/max(1, len(pattern)))
		frames = frames[:min(size, len(frames))]
		sensors, _, err := describedBy([]byte(threeSensors))
		emgtest.Check(t, err)
		if len(sensors.current.aux.angles) != 2 {
			t.Fatalf("the sensors' channels are %q", sensors.current.aux.stream.Names())
		}
		for _, p := range sensors.ports() {
			got := readFrames(t, p, frames, iotest.OneByteReader(bytes.NewReader(frames)))
			for i := range got.Len() {
				frame := make([]float32, p.width)
				_, err := binary.Decode(frames[4*p.width*i:], binary.LittleEndian, frame)
				emgtest.Check(t, err)
				for c, column := range p.columns {
					want := p.scale * float64(frame[column])
					if value := got.Row(i)[c]; value != want && !(math.IsNaN(value) && math.IsNaN(want)) {
						t.Fatalf("%s reads %g, want %g", p.stream.Channels[c].Name, value, want)
					}
				}
			}
		}
	})
}
