//go:build unix

package serial

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"net/url"
	"os"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg/emgtest"
)

// plugIn opens a source on a pseudo-terminal that emulate is behind.
func plugIn(t *testing.T, settings string, emulate func(d *sourcetest.Device, wire *os.File)) (*sourcetest.Device, acquisition.Source) {
	t.Helper()
	d := sourcetest.NewDriftingDevice(200)
	path := d.Plug(t, func(wire *os.File) { emulate(d, wire) })
	source, err := Open(t.Context(), &url.URL{Scheme: "serial", Path: path, RawQuery: settings})
	emgtest.Check(t, err)
	return d, source
}

func witFrame(kind byte, word int64) []byte {
	frame := append(binary.LittleEndian.AppendUint16([]byte{0x55, kind}, uint16(word)), make([]byte, 7)...)
	for _, b := range frame[:10] {
		frame[10] += b
	}
	return frame
}

func TestWitMotionConforms(t *testing.T) {
	t.Parallel()
	d, source := plugIn(t, "format=witmotion", func(d *sourcetest.Device, wire *os.File) {
		d.Play(wire, 100, func(n int64) []byte {
			data := append(append(witFrame(0x51, n), witFrame(0x52, n)...), witFrame(0x53, n)...)
			if n%17 == 0 {
				data[n%33] ^= 0x10
			}
			return data
		})
	})
	if rate := source.Streams()[0].RateHz; rate != 100 {
		t.Fatalf("the rate was taken for %g Hz", rate)
	}
	d.Conform(t, source, func(row []float64) float64 { return row[0] * 32768 / 180 })
}

func TestLinesConform(t *testing.T) {
	for _, settings := range []string{"", "&columns=us,emg"} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			d, source := plugIn(t, "format=lines&rate=500"+settings, func(d *sourcetest.Device, wire *os.File) {
				fmt.Fprint(wire, "7\r\nStarting up\r\n")
				d.Play(wire, 500, func(n int64) []byte {
					if n%41 == 0 {
						return []byte("1\x0034,?\r\n")
					}
					return fmt.Appendf(nil, "%d,%d\r\n", uint32(2000*n-500_000), n)
				})
			})
			d.Conform(t, source, func(row []float64) float64 { return row[len(row)-1] })
		})
	}
}

// emulateCyton answers the board's commands. It loses the packets that lose picks, counted from the start command.
func emulateCyton(lose func(packet int64) bool) func(*sourcetest.Device, *os.File) {
	return func(d *sourcetest.Device, wire *os.File) {
		for commands := bufio.NewReader(wire); ; {
			switch command, err := commands.ReadByte(); {
			case err != nil:
				return
			case command == 'v':
				fmt.Fprint(wire, "OpenBCI V3 8-16 channel\nFirmware: v3.1.2\n$$$")
			case command == 'x':
				if rest, _ := commands.ReadString('X'); len(rest) == 8 && rest[1:] == "060100X" {
					fmt.Fprintf(wire, "Success: Channel set for %c$$$", rest[0])
				} else {
					fmt.Fprint(wire, "Failure: too few chars$$$")
				}
			case command == 'b':
				packet := int64(-1)
				go d.Play(wire, 250, func(n int64) []byte {
					if packet++; lose(packet) {
						return nil
					}
					return cytonPacket(packet, n)
				})
			}
		}
	}
}

func cytonNumber(row []float64) float64 { return math.Round(row[0] / 0.02235174) }

func TestCytonConforms(t *testing.T) {
	t.Parallel()
	d, source := plugIn(t, "format=cyton", emulateCyton(func(packet int64) bool { return packet%50 == 49 }))
	d.Conform(t, source, cytonNumber)
}

func TestLosingExactly256CytonPacketsIsAGap(t *testing.T) {
	t.Parallel()
	_, source := plugIn(t, "format=cyton", emulateCyton(func(packet int64) bool { return packet >= 100 && packet < 356 }))
	block := sourcetest.Collect(t, source, 1, 2)[0]
	for i := range block.Len() {
		if n := cytonNumber(block.Row(i)) - cytonNumber(block.Row(0)); math.IsNaN(n) != (i >= 100 && i < 356) || math.Abs(n-float64(i)) > 0 {
			t.Fatalf("sample %d is the device's %g", i, n)
		}
	}
}

func TestACytonsExchangeIsPlayedBack(t *testing.T) {
	t.Parallel()
	d := sourcetest.NewDevice()
	path := d.Plug(t, func(wire *os.File) { emulateCyton(func(packet int64) bool { return packet%50 == 49 })(d, wire) })
	d.Replays(t, func(ctx context.Context) (acquisition.Source, error) {
		return Open(ctx, &url.URL{Scheme: "serial", Path: path, RawQuery: "format=cyton"})
	})
}
