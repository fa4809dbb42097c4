package sourcetest

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"strings"
	"sync"
	"testing"
	"time"
)

// Trigno is an emulated Trigno Control Utility, as awkward as its clients report it to be.
//
// It has Avanti sensors in slots 2 and 5, and the second has a gyroscope. Each sensor's EMG, in µV, and its second
// auxiliary channel are the number of the sample.
type Trigno struct {
	StartsIn time.Duration // from START to its answer and the first frame
	StopsIn  time.Duration // after STOP, during which it takes no settings
	Mute     bool          // it answers neither START nor STOP
	Older    bool          // slot 7 has a sensor of type A, which is on the legacy ports only

	Turning    []TrignoSensor
	ScalarLast bool // quaternions come as x, y, z, w; no client confirms either order
	AuxBySlot  bool // a sensor's auxiliary columns go by its slot, as one client has it, and not by its start index
}

const trignoInterval, trignoAuxWidth = 0.0135, 144

// utility is the state that a Trigno's connections share.
type utility struct {
	Trigno
	device *Device

	mu           sync.Mutex
	master       net.Conn
	native       bool      // backwards compatibility is off
	startsAt     time.Time // zero while it is stopped
	settingsFrom time.Time
}

// Serve listens on loopback until the test ends, and returns the source's URL.
func (options Trigno) Serve(t *testing.T, d *Device) string {
	t.Helper()
	u := &utility{Trigno: options, device: d}
	data := func(samplesPerInterval int64, width int, scale float64, columns ...int) int {
		frameOf := func(sample int64) []float64 {
			frame := make([]float64, width)
			for _, column := range columns {
				frame[column] = float64(sample) * scale
			}
			if width == trignoAuxWidth {
				options.fillMotion(frame, sample)
			}
			return frame
		}
		return d.Listen(t, func(conn net.Conn) { u.send(conn, samplesPerInterval, frameOf) })
	}
	return fmt.Sprintf("trigno://127.0.0.1:%d?emg_port=%d&aux_port=%d&legacy_emg_port=%d&legacy_aux_port=%d",
		d.Listen(t, u.converse),
		data(26, 16, 1e-6, 1, 4), data(2, trignoAuxWidth, 1, 4*9+1),
		data(26, 16, 1e-6, 6), data(2, 48, 1, 6*3+1))
}

func (u *utility) measuring() bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return !u.startsAt.IsZero() && time.Now().After(u.startsAt)
}

// send gives a data port's frames an interval at a time, as the base station does.
func (u *utility) send(conn net.Conn, samplesPerInterval int64, frameOf func(sample int64) []float64) {
	// A port that waits for START is written nothing, so only a read finds that its client has gone.
	for !u.measuring() {
		_ = conn.SetReadDeadline(time.Now().Add(5 * time.Millisecond))
		_, err := conn.Read(make([]byte, 1))
		if !errors.Is(err, os.ErrDeadlineExceeded) {
			return
		}
	}
	u.device.Play(conn, 1/trignoInterval, func(interval int64) []byte {
		var frames []byte
		for i := range samplesPerInterval {
			for _, value := range frameOf(interval*samplesPerInterval + i) {
				frames = binary.LittleEndian.AppendUint32(frames, math.Float32bits(float32(value)))
			}
		}
		return frames
	})
}

// converse carries out commands only once an empty line has ended their packet.
func (u *utility) converse(conn net.Conn) {
	fmt.Fprint(conn, "Delsys Trigno System Digital Protocol Version 3.6.0 \r\n\r\n")
	var packet []string
	for lines := bufio.NewReader(conn); ; {
		line, err := lines.ReadString('\n')
		if err != nil {
			return
		}
		if line != "\r\n" {
			packet = append(packet, strings.TrimSuffix(line, "\r\n"))
			continue
		}
		for _, command := range packet {
			reply := u.obey(conn, command)
			if command == "START" && reply == "OK" {
				u.awaitStart(conn, lines)
			}
			if !u.Mute || (command != "START" && command != "STOP") {
				fmt.Fprint(conn, reply, "\r\n\r\n")
			}
		}
		packet = nil
	}
}

// awaitStart returns early if the client says more or goes.
func (u *utility) awaitStart(conn net.Conn, lines *bufio.Reader) {
	_ = conn.SetReadDeadline(time.Now().Add(u.StartsIn))
	_, _ = lines.Peek(1)
	_ = conn.SetReadDeadline(time.Time{})
}

func (u *utility) obey(conn net.Conn, command string) string {
	const refusal = "CANNOT COMPLETE"
	u.mu.Lock()
	defer u.mu.Unlock()
	busy := !u.startsAt.IsZero() || time.Now().Before(u.settingsFrom)
	switch command {
	case "MASTER?":
		return map[bool]string{true: "YES", false: "NO"}[u.master == conn]
	case "MASTER":
		u.master = conn
		return "NEW MASTER"
	case "QUIT":
		return "BYE"
	case "STOP":
		if u.master != conn {
			return refusal
		}
		if !u.startsAt.IsZero() {
			u.startsAt, u.settingsFrom = time.Time{}, time.Now().Add(u.StopsIn)
		}
		return "OK"
	case "START":
		if u.master != conn || busy || !u.native {
			return refusal
		}
		u.startsAt = time.Now().Add(u.StartsIn)
		return "OK"
	case "ENDIAN LITTLE", "BACKWARDS COMPATIBILITY OFF":
		if u.master != conn || busy {
			return refusal
		}
		u.native = u.native || command != "ENDIAN LITTLE"
		return "OK"
	case "FRAME INTERVAL?":
		return "0,0135" // as a German Windows writes it
	case "MAX SAMPLES EMG?":
		return "26"
	case "MAX SAMPLES AUX?":
		return "2"
	}
	return u.describeSensor(command)
}

func (u *utility) describeSensor(command string) string {
	const invalid = "INVALID COMMAND"
	var slot int
	_, err := fmt.Sscanf(command, "SENSOR %d", &slot)
	if err != nil || slot < 1 || slot > 16 {
		return invalid
	}
	answers := map[string]string{"PAIRED?": "NO"}
	pair := func(kind, mode string, startIndex int, units ...string) {
		answers = map[string]string{
			"PAIRED?": "YES", "ACTIVE?": "YES", "TYPE?": kind, "MODE?": mode, "STARTINDEX?": fmt.Sprint(startIndex),
			"EMGCHANNELCOUNT?": "1", "AUXCHANNELCOUNT?": fmt.Sprint(len(units)), "CHANNEL 1 UNITS?": "V",
		}
		for c, unit := range units {
			answers[fmt.Sprintf("CHANNEL %d UNITS?", c+2)] = unit
		}
	}
	switch {
	case slot == 2:
		pair("O", "40", slot)
	case slot == 5:
		pair("O", "7", slot, "?/s", "?/s", "?/s")
	case slot == 7 && u.Older:
		pair("A", "", slot, "g", "g", "g")
	}
	for _, sensor := range u.Turning {
		if sensor.Slot == slot {
			pair("O", sensor.Mode, sensor.startIndex(), sensor.Units...)
		}
	}
	return cmp.Or(answers[strings.TrimPrefix(command, fmt.Sprintf("SENSOR %d ", slot))], invalid)
}
