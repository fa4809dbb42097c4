package trigno

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

const banner = "Delsys Trigno System Digital Protocol Version 3.6.0 \r\n\r\n"

// answer is a utility with a plain sensor in slot 2, and one with a gyroscope in slot 5.
func answer(command string) string {
	known := map[string]string{
		"MASTER?": "NO", "MASTER": "NEW MASTER", "FRAME INTERVAL?": "0,0135", "MAX SAMPLES EMG?": "26", "MAX SAMPLES AUX?": "2",
		"START": "OK", "STOP": "OK", "ENDIAN LITTLE": "OK", "BACKWARDS COMPATIBILITY OFF": "OK",
	}
	for slot, aux := range map[int]string{2: "0", 5: "3"} {
		for question, reply := range map[string]string{"PAIRED?": "YES", "ACTIVE?": "YES", "STARTINDEX?": fmt.Sprint(slot), "EMGCHANNELCOUNT?": "1", "AUXCHANNELCOUNT?": aux} {
			known[fmt.Sprint("SENSOR ", slot, " ", question)] = reply
		}
	}
	switch reply := known[command]; {
	case reply != "":
		return reply
	case strings.HasSuffix(command, "UNITS?"):
		return "?/s"
	case strings.HasSuffix(command, "PAIRED?"):
		return "NO"
	}
	return "INVALID COMMAND"
}

func TestConforms(t *testing.T) {
	d := sourcetest.NewDevice()
	var started atomic.Bool
	commands := d.Listen(t, func(conn net.Conn) {
		fmt.Fprint(conn, banner)
		for lines := bufio.NewScanner(conn); lines.Scan(); {
			if command := lines.Text(); command != "" {
				started.Store(command == "START")
				fmt.Fprint(conn, answer(command), "\r\n\r\n")
			}
		}
	})
	data := func(rateHz float64, width, column int, scale float64) int {
		return d.Listen(t, func(conn net.Conn) {
			d.Play(conn, rateHz, func(n int64) []byte {
				frame := make([]byte, 4*width)
				binary.LittleEndian.PutUint32(frame[4*column:], math.Float32bits(float32(float64(n)*scale)))
				return map[bool][]byte{true: frame}[started.Load()]
			})
		})
	}
	address, _ := url.Parse(fmt.Sprintf("trigno://127.0.0.1:%d?emg_port=%d&aux_port=%d", commands, data(26/0.0135, 16, 4, 1e-6), data(2/0.0135, 144, 37, 1)))
	source, err := Open(t.Context(), address)
	emgtest.Check(t, err)
	streams := source.Streams()
	if !slices.Equal(streams[0].Names(), []string{"EMG 2", "EMG 5"}) || math.Abs(streams[0].RateHz-1925.926) > 1e-3 || streams[1].Channels[2].Unit != "deg/s" {
		t.Errorf("streams %+v", streams)
	}
	aux := d.Conform(t, source, func(row []float64) float64 { return row[1] })[1]
	if first, second := aux.Row(0), aux.Row(1); second[1] != first[1]+1 || first[0] != 0 {
		t.Errorf("the gyroscope begins %v, %v", first, second)
	}
}

func TestSomethingElseOnThePortIsNamed(t *testing.T) {
	for reply, word := range map[string]string{"SSH-2.0\r\n": "not a Trigno", strings.Repeat("x", 1<<17): "too long"} {
		port := sourcetest.NewDevice().Listen(t, func(conn net.Conn) { fmt.Fprint(conn, reply) })
		_, err := Open(t.Context(), &url.URL{Host: fmt.Sprint("127.0.0.1:", port)})
		emgtest.Refused(t, err, emg.ErrConflict, word)
	}
}

func FuzzRepliesAndFrames(f *testing.F) {
	f.Add([]byte(banner+"YES\nOK\nOK\nOK\n0.0135\n26\n2\nYES\nYES\n16\n1\n1\ng\n"+strings.Repeat("NO\n", 15)), make([]byte, 1200))
	f.Fuzz(func(t *testing.T, replies, frames []byte) {
		signal, aux := &dataPort{width: slots}, &dataPort{width: slots * auxPerSlot}
		d := &dialogue{commands: io.Discard, replies: bufio.NewScanner(bytes.NewReader(replies))}
		if d.describe(signal, aux) != nil {
			return
		}
		for _, p := range []*dataPort{signal, aux} {
			values := 0
			_ = p.read(bytes.NewReader(frames), func(block emg.Block) { values += len(block.Values) })
			if want := len(frames) / (4 * p.width) * len(p.stream.Channels); values != want {
				t.Errorf("%d values, want %d", values, want)
			}
		}
	})
}
