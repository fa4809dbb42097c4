package serial

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"net/url"
	"slices"
	"strings"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

// scriptedPort gives its reads in turn, whatever it is told, and is then lost.
type scriptedPort struct {
	reads [][]byte
}

func (p *scriptedPort) Close() error { return nil }

func (p *scriptedPort) Write(command []byte) (int, error) { return len(command), nil }

func (p *scriptedPort) Read(buffer []byte) (int, error) {
	if len(p.reads) == 0 {
		return 0, io.EOF
	}
	n := copy(buffer, p.reads[0])
	p.reads = p.reads[1:]
	return n, nil
}

func greeted(t *testing.T, f format, reads ...[]byte) (dialect, error) {
	return f.greet(t.Context(), port{&scriptedPort{reads}})
}

// readEitherWay checks that data is read the same whole and in pieces, as ordered samples of the stream.
// It returns them, or nil if the decoder gave up.
func readEitherWay(t *testing.T, fresh func() dialect, data []byte, piece uint8) acquisition.Batch {
	t.Helper()
	var whole, cut acquisition.Batch
	d := fresh()
	failure := d.decoder.decode(data, &whole)
	d = fresh()
	for part := range slices.Chunk(data, int(piece)+1) {
		if d.decoder.decode(part, &cut) != nil {
			break
		}
	}
	same := func(a, b emg.Block) bool { return a.First == b.First && emgtest.Same(a.Values, b.Values) }
	if !slices.EqualFunc(whole, cut, same) {
		t.Fatalf("pieces of %d are read as %v, and the whole as %v", int(piece)+1, cut, whole)
	}
	sourcetest.CheckChannels(t, d.stream)
	var end int64
	for _, block := range whole {
		sourcetest.CheckBlock(t, d.stream, block)
		if block.First < end {
			t.Fatalf("it went back from sample %d to %d", end, block.First)
		}
		end = block.Span().End
	}
	if failure != nil {
		return nil
	}
	return whole
}

func lastRow(t *testing.T, batch acquisition.Batch) []float64 {
	t.Helper()
	if len(batch) == 0 {
		t.Fatal("the sound samples at the end were not read")
	}
	block := batch[len(batch)-1]
	return block.Row(block.Len() - 1)
}

func FuzzCyton(f *testing.F) {
	f.Add([]byte("OpenBCI V3\n$$$"), slices.Concat(cytonPacket(255, 1), cytonPacket(0, 2), cytonPacket(1, 2)), uint8(3))
	f.Add([]byte("On Daisy\n$$$"), slices.Concat(cytonPacket(1, 1), cytonPacket(2, 2)[:20]), uint8(40))
	f.Add([]byte("Failure: no board$$$"), []byte{}, uint8(0))
	f.Fuzz(func(t *testing.T, reply, noise []byte, piece uint8) {
		const mostCommands, counts = 17, 1000
		board := cyton{gain: "24"}
		reads := append([][]byte{nil}, slices.Repeat([][]byte{reply}, mostCommands)...)
		_, err := greeted(t, board, reads...)
		if err != nil {
			return
		}
		fresh := func() dialect {
			d, _ := greeted(t, board, reads...)
			return d
		}
		data := slices.Clone(noise)
		for counter := range int64(7) {
			data = append(data, cytonPacket(counter, counts)...)
		}
		got := lastRow(t, readEitherWay(t, fresh, data, piece))[0]
		if !(math.Abs(got-22.352) < 1e-3) {
			t.Errorf("after the noise, 22.352 µV is read as %g", got)
		}
	})
}

func FuzzWitMotion(f *testing.F) {
	cycle := fromHex(witAcceleration + witAngle)
	f.Add(cycle, uint8(3))
	f.Add(fromHex("55 55 53"+witAcceleration+"55 53 00"), uint8(0))
	f.Fuzz(func(t *testing.T, noise []byte, piece uint8) {
		fresh := func() dialect {
			d, err := greeted(t, &witMotion{rateHz: 100}, cycle, cycle)
			emgtest.Check(t, err)
			return d
		}
		data := slices.Concat(noise, bytes.Repeat(cycle, 3))
		got := lastRow(t, readEitherWay(t, fresh, data, piece))[:6]
		if want := []float64{45, -22.5, 90, 0, -0.5, 1}; !slices.Equal(got, want) {
			t.Errorf("after the noise, %g is read as %g", want, got)
		}
	})
}

func FuzzLines(f *testing.F) {
	f.Add("", uint16(500), []byte("ready\r\n1,2\na:3\tb:4\n5,\xff6\n1,5;2,5\n7 ovf"), uint8(3))
	f.Add("emg,angle,skip,angle", uint16(100), []byte("1,2,3,4\n"), uint8(0))
	f.Add("us,emg", uint16(1000), []byte("4294966800,2\n496,3\n77777777,0\nnan,6\n"), uint8(9))
	f.Add("ms,ax,ay,az,gx,gy,gz", uint16(100), []byte("5,0,0,16384,1,2,3\n9,0,nan,1,1e308,2,3\n"), uint8(3))
	f.Add("ax,ay,az,gx,gy,gz", uint16(1), []byte("16384,0,0,0,0,0\ninf,0,0,1e7,0,0\n"), uint8(3))
	f.Fuzz(func(t *testing.T, columns string, rate uint16, noise []byte, piece uint8) {
		settings := url.Values{"columns": {columns}, "rate": {fmt.Sprint(rate)}}.Encode()
		read, err := readLines(acquisition.ReadOptions(&url.URL{RawQuery: settings}), "")
		if err != nil {
			return
		}
		board := read.(*lines)
		// 9459 counts on each axis are 1 g.
		sound := func() []byte { return []byte("\n" + strings.Repeat("9459,", max(1, len(board.columns))) + "\n") }
		d, err := greeted(t, board, noise, bytes.Repeat(sound(), 3))
		emgtest.Check(t, err)
		if len(d.stream.Channels) == 0 || len(d.stream.Channels) > emg.MaxChannels {
			return // Connect refuses these
		}
		fresh := func() dialect {
			if board.fusion != nil {
				board.fusion = &fusion.Filter{}
			}
			return board.dialect()
		}
		batch := readEitherWay(t, fresh, slices.Concat(noise, sound()), piece)
		for _, block := range batch {
			for i := 0; board.fusion != nil && i < block.Len(); i++ {
				sourcetest.CheckEuler(t, block.Row(i)[block.Channels-3:])
			}
		}
		timed := d.wrap == 0 // the last line's time may then be refused
		if !timed && slices.ContainsFunc(lastRow(t, batch), math.IsNaN) {
			t.Errorf("after the noise, a sound line is read as %g", lastRow(t, batch))
		}
	})
}
