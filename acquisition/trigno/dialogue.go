package trigno

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

// dialogue is the command port. After its first error, questions get empty answers.
type dialogue struct {
	commands io.Writer
	replies  *bufio.Scanner
	pause    time.Duration // before a setting is tried again
	err      error
}

func newDialogue(conn io.ReadWriter) *dialogue {
	return &dialogue{commands: conn, replies: bufio.NewScanner(conn), pause: 250 * time.Millisecond}
}

func (d *dialogue) reply() string {
	for d.err == nil && d.replies.Scan() {
		if line := strings.TrimSpace(d.replies.Text()); line != "" {
			return line
		}
	}
	d.err = cmp.Or(d.err, fmt.Errorf("the Trigno Control Utility does not answer: %w", cmp.Or(d.replies.Err(), io.EOF)))
	return ""
}

func (d *dialogue) send(command string) {
	if d.err == nil {
		_, d.err = io.WriteString(d.commands, command+"\r\n\r\n")
	}
}

func (d *dialogue) ask(format string, args ...any) string {
	d.send(fmt.Sprintf(format, args...))
	return d.reply()
}

func (d *dialogue) number(least, most float64, format string, args ...any) float64 {
	reply := d.ask(format, args...)
	// The utility writes numbers as its Windows does.
	value, err := strconv.ParseFloat(strings.Replace(reply, ",", ".", 1), 64)
	if err != nil || !(value >= least && value <= most) {
		d.err = cmp.Or(d.err, fmt.Errorf("the Trigno Control Utility answered %s with %.40q", fmt.Sprintf(format, args...), reply))
		return least
	}
	return value
}

// describe sets the utility up, and fills in the ports' rates and channels.
func (d *dialogue) describe(sensors *layout) error {
	if banner := d.reply(); d.err == nil && !strings.Contains(banner, "Trigno") {
		return fmt.Errorf("what answers is not a Trigno Control Utility: it said %.40q", banner)
	}
	if d.ask("MASTER?") == "NO" {
		d.ask("MASTER")
	}
	d.stop() // a connection that broke may have left it running, and it takes no settings then
	d.set("ENDIAN LITTLE")
	d.set("BACKWARDS COMPATIBILITY OFF")
	interval := d.number(1e-4, 1, "FRAME INTERVAL?")
	signalHz := d.number(0, 1e4, "MAX SAMPLES EMG?") / interval
	auxHz := d.number(0, 1e4, "MAX SAMPLES AUX?") / interval
	for _, pair := range []*portPair{&sensors.current, &sensors.legacy} {
		pair.signal.stream.RateHz, pair.aux.stream.RateHz = signalHz, auxHz
	}
	for slot := 1; slot <= slots; slot++ {
		if d.ask("SENSOR %d PAIRED?", slot) == "YES" && d.ask("SENSOR %d ACTIVE?", slot) == "YES" {
			d.describeSensor(slot, sensors)
		}
	}
	sensors.addAngles()
	return d.err
}

// stop ends any measurement. Not every utility answers STOP, so a question follows whose answer can be told apart.
func (d *dialogue) stop() {
	d.send("STOP")
	reply := d.ask("MASTER?")
	for d.err == nil && reply != "YES" && reply != "NO" {
		reply = d.reply()
	}
}

// set keeps trying a setting for as long as the utility may be stopping.
func (d *dialogue) set(setting string) {
	const mostTries = 40
	reply := d.ask("%s", setting)
	for try := 1; reply == "CANNOT COMPLETE" && try < mostTries; try++ {
		time.Sleep(d.pause)
		reply = d.ask("%s", setting)
	}
	if d.err == nil && reply != "OK" {
		d.err = fmt.Errorf("the Trigno Control Utility answered %s with %.40q", setting, reply)
	}
}

func (d *dialogue) describeSensor(slot int, sensors *layout) {
	s := sensor{slot: slot, kind: d.ask("SENSOR %d TYPE?", slot)}
	s.startIndex = int(d.number(1, slots, "SENSOR %d STARTINDEX?", slot))
	start := s.startIndex - 1
	pair, firstAux, mostAux := &sensors.current, sensors.motion.firstColumn(s), auxPerSlot
	if sensors.isLegacy(s.kind) {
		pair, firstAux, mostAux = &sensors.legacy, (slot-1)*legacyAuxPerSlot, legacyAuxPerSlot
	}
	muscles := int(d.number(0, float64(slots-start), "SENSOR %d EMGCHANNELCOUNT?", slot))
	for c := range muscles {
		acquisition.AddChannel(&pair.signal.stream, fmt.Sprint("EMG ", start+c+1), emg.KindEMG, "µV")
		pair.signal.columns = append(pair.signal.columns, start+c)
	}
	for c := range int(d.number(0, float64(mostAux), "SENSOR %d AUXCHANNELCOUNT?", slot)) {
		unit := d.ask("SENSOR %d CHANNEL %d UNITS?", slot, muscles+c+1)
		acquisition.AddChannel(&pair.aux.stream, fmt.Sprintf("Sensor %d aux %d", slot, c+1), emg.KindOther, unit)
		pair.aux.columns = append(pair.aux.columns, firstAux+c)
		s.units = append(s.units, unit)
	}
	if len(s.units) > 0 {
		s.mode = d.ask("SENSOR %d MODE?", slot)
		pair.aux.sensors = append(pair.aux.sensors, s)
	}
}

// start starts the data, and returns when the utility refuses, stops or goes.
func (d *dialogue) start() error {
	for reply := d.ask("START"); d.err == nil; reply = d.reply() {
		if reply == "STOPPED" {
			return errors.New("a stop trigger ended the measurement")
		} else if reply != "OK" {
			return fmt.Errorf("the Trigno Control Utility answered START with %.40q", reply)
		}
	}
	return d.err
}
