package serial

import (
	"context"
	"encoding/binary"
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
	var arrivals []arrival
	began := time.Now()
	err := p.await(ctx, "no WitMotion frames", func(data []byte) bool {
		before := d.index
		_ = d.decode(data, &heard) // it skips what it cannot read
		if d.index > before {
			arrivals = append(arrivals, arrival{time.Since(began).Seconds(), d.index})
		}
		return d.index < 2 || (w.rateHz == 0 && !enoughToTell(arrivals))
	})
	if err == nil && w.rateHz == 0 {
		w.rateHz = witRate(arrivals)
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
