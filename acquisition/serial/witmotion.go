package serial

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

const (
	witFrameBytes = 11
	witChannels   = 9
	witAngles     = 0x53 // the last type in a cycle that is read
)

// witFrames says where in a sample the three words of each type of frame go, and their full scale.
var witFrames = map[byte]struct {
	column int
	scale  float64
}{0x51: {3, 16}, 0x52: {6, 2000}, witAngles: {0, 180}}

// witMotion is a JY61, JY901 or the like, which sends a cycle of frames for each sample.
type witMotion struct{ rateHz float64 }

func (w *witMotion) greet(ctx context.Context, p port) (dialect, error) {
	d := &witDecoder{}
	var heard acquisition.Batch
	var since time.Time
	var before int64
	err := p.await(ctx, "no WitMotion frames", func(data []byte) bool {
		if _ = d.decode(data, &heard); since.IsZero() && d.index >= 2 {
			since, before = time.Now(), d.index
		}
		return since.IsZero() || (w.rateHz == 0 && time.Since(since) < time.Second)
	})
	if err == nil && w.rateHz == 0 {
		// The module does not say its rate, but has only these, which a second's count tells apart.
		counted := float64(max(1, d.index-before)) / time.Since(since).Seconds()
		w.rateHz = slices.MinFunc([]float64{1, 2, 5, 10, 20, 50, 100, 200}, func(a, b float64) int {
			return cmp.Compare(math.Abs(math.Log(a/counted)), math.Abs(math.Log(b/counted)))
		})
	}
	stream := emg.Stream{Name: "WitMotion", RateHz: w.rateHz}
	addEuler(&stream)
	addAxes(&stream, "Acceleration", "g")
	addAxes(&stream, "Angular rate", "deg/s")
	return dialect{stream: stream, wrap: acquisition.Uncounted, decoder: d}, err
}

type witDecoder struct {
	pending []byte
	row     []float64 // of the cycle under way; nil between cycles
	latest  byte      // the type of its latest frame
	index   int64
}

func (d *witDecoder) decode(data []byte, into *acquisition.Batch) error {
	rest := slices.Concat(d.pending, data)
	for len(rest) >= witFrameBytes {
		var sum byte
		for _, b := range rest[:witFrameBytes-1] {
			sum += b
		}
		if rest[0] != 0x55 || rest[1]&0xF0 != 0x50 || sum != rest[witFrameBytes-1] {
			rest = rest[1:]
			continue
		}
		d.take(rest[1], rest[2:8], into)
		rest = rest[witFrameBytes:]
	}
	d.pending = rest
	return nil
}

// take adds a frame to its cycle. A cycle that lost a frame is still a sample, with those values missing.
func (d *witDecoder) take(kind byte, words []byte, into *acquisition.Batch) {
	frame, wanted := witFrames[kind]
	if !wanted {
		return
	}
	if d.row != nil && kind <= d.latest {
		d.emit(into)
	}
	if d.latest = kind; d.row == nil {
		d.row = missingRow(witChannels)
	}
	for axis := range 3 {
		d.row[frame.column+axis] = float64(int16(binary.LittleEndian.Uint16(words[2*axis:]))) * frame.scale / 32768
	}
	if kind == witAngles {
		d.emit(into)
	}
}

func (d *witDecoder) emit(into *acquisition.Batch) {
	into.Add(d.index, d.row)
	d.index, d.row = d.index+1, nil
}
