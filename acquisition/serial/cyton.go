package serial

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

const cytonPacketBytes, cytonRateHz, cytonWrap = 33, 250, 256

const cytonPatience = 5 * time.Second // with a command

// cytonGains are in the order of their digits in a channel's command.
var cytonGains = []string{"1", "2", "4", "6", "8", "12", "24"}

// cyton is an OpenBCI Cyton, with or without its Daisy.
type cyton struct {
	gain    string
	bipolar bool
}

func (c cyton) greet(ctx context.Context, p port) (dialect, error) {
	// The board may still be streaming for whoever had it last.
	if err := p.send("s"); err != nil {
		return dialect{}, err
	}
	err := p.awaitWithin(ctx, cytonPatience, "no pause", func(data []byte) bool { return len(data) > 0 })
	if err != nil {
		return dialect{}, err
	}
	banner, err := askCyton(ctx, p, "v")
	if err != nil {
		return dialect{}, err
	}
	gain, _ := strconv.ParseFloat(c.gain, 64)
	d := &cytonDecoder{boards: 1, microvolts: 4.5e6 / gain / (1<<23 - 1), count: -1}
	if strings.Contains(banner, "On Daisy") {
		d.boards = 2
	}
	stream, shared := emg.Stream{Name: "Cyton", RateHz: cytonRateHz / float64(d.boards)}, 1
	if c.bipolar {
		shared = 0
	}
	for _, channel := range "12345678QWERTYUI"[:8*d.boards] {
		acquisition.AddChannel(&stream, "", emg.KindEMG, "µV")
		if _, err := askCyton(ctx, p, fmt.Sprintf("x%c0%d01%d0X", channel, slices.Index(cytonGains, c.gain), shared)); err != nil {
			return dialect{}, err
		}
	}
	addAxes(&stream, "Acceleration", "g")
	return dialect{stream, cytonWrap / d.boards, "b", "s", d}, nil
}

func askCyton(ctx context.Context, p port, command string) (string, error) {
	const longestReply = 4096
	if err := p.send(command); err != nil {
		return "", err
	}
	var reply []byte
	err := p.awaitWithin(ctx, cytonPatience, "no answer of a Cyton", func(data []byte) bool {
		reply = append(reply[max(0, len(reply)-longestReply):], data...)
		return !bytes.Contains(reply, []byte("$$$"))
	})
	if err == nil && bytes.Contains(reply, []byte("Failure")) {
		err = fmt.Errorf("the board answered %s with %.80q; check that it is switched to PC and is near its dongle", command, reply)
	}
	return string(reply), err
}

type cytonDecoder struct {
	boards     int64
	microvolts float64 // per count

	pending      []byte
	count        int64     // the latest packet's counter, unwrapped; negative before the first
	half         []float64 // with a Daisy, the sample that waits for its channels
	acceleration []float64
}

func (d *cytonDecoder) decode(data []byte, into *acquisition.Batch) error {
	rest := slices.Concat(d.pending, data)
	for len(rest) >= cytonPacketBytes {
		sound := rest[0] == 0xA0 && rest[cytonPacketBytes-1]&0xF0 == 0xC0
		if sound && rest[1] != byte(d.count+1) {
			// There is no checksum, and data can look like a packet. A jump counts once the next packet bears it out.
			if len(rest) < cytonPacketBytes+2 {
				break
			}
			sound = rest[cytonPacketBytes] == 0xA0 && rest[cytonPacketBytes+1] == rest[1]+1
		}
		if !sound {
			rest = rest[1:]
			continue
		}
		d.take(rest[:cytonPacketBytes], into)
		rest = rest[cytonPacketBytes:]
	}
	d.pending = rest
	return nil
}

func (d *cytonDecoder) take(packet []byte, into *acquisition.Batch) {
	const gPerCount = 0.002 / 16
	skipped := int64(packet[1] - byte(d.count+1))
	d.count += 1 + skipped
	if d.acceleration == nil {
		d.acceleration = missingRow(3)
	}
	// The accelerometer is read ten times less often, and sends zeros in between.
	if packet[32] == 0xC0 && !bytes.Equal(packet[26:32], make([]byte, 6)) {
		for axis := range d.acceleration {
			d.acceleration[axis] = float64(int16(binary.BigEndian.Uint16(packet[26+2*axis:]))) * gPerCount
		}
	}
	values := make([]float64, 8)
	for c := range values {
		values[c] = float64(int32(binary.BigEndian.Uint32(packet[2+3*c:]))>>8) * d.microvolts
	}
	switch {
	case d.boards == 1:
		into.Add(d.count, slices.Concat(values, d.acceleration))
	case d.count%2 == 1:
		d.half = values
	case d.count > 0:
		if skipped > 0 || d.half == nil {
			d.half = missingRow(8)
		}
		into.Add(d.count/2-1, slices.Concat(d.half, values, d.acceleration))
	}
}
