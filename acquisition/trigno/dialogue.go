package trigno

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"sinew/acquisition"
	"sinew/emg"
)

// dialogue is the command port. After its first error, questions get empty answers.
type dialogue struct {
	commands io.Writer
	replies  *bufio.Scanner
	err      error
}

func newDialogue(conn io.ReadWriter) *dialogue {
	return &dialogue{commands: conn, replies: bufio.NewScanner(conn)}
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

func (d *dialogue) ask(format string, args ...any) string {
	if d.err == nil {
		_, d.err = fmt.Fprintf(d.commands, format+"\r\n\r\n", args...)
	}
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
func (d *dialogue) describe(signal, aux *dataPort) error {
	if banner := d.reply(); d.err == nil && !strings.Contains(banner, "Trigno") {
		return fmt.Errorf("what answers is not a Trigno Control Utility: it said %.40q", banner)
	}
	if d.ask("MASTER?") == "NO" {
		d.ask("MASTER")
	}
	d.ask("STOP") // a connection that broke may have left it running, and it takes no settings then
	for _, setting := range []string{"ENDIAN LITTLE", "BACKWARDS COMPATIBILITY OFF"} {
		if reply := d.ask("%s", setting); d.err == nil && reply != "OK" {
			return fmt.Errorf("the Trigno Control Utility answered %s with %.40q", setting, reply)
		}
	}
	interval := d.number(1e-4, 1, "FRAME INTERVAL?")
	signal.stream.RateHz = d.number(0, 1e4, "MAX SAMPLES EMG?") / interval
	aux.stream.RateHz = d.number(0, 1e4, "MAX SAMPLES AUX?") / interval
	for slot := 1; slot <= slots; slot++ {
		if d.ask("SENSOR %d PAIRED?", slot) != "YES" || d.ask("SENSOR %d ACTIVE?", slot) != "YES" {
			continue
		}
		start := int(d.number(1, slots, "SENSOR %d STARTINDEX?", slot)) - 1
		muscles := int(d.number(0, float64(slots-start), "SENSOR %d EMGCHANNELCOUNT?", slot))
		for c := range muscles {
			acquisition.AddChannel(&signal.stream, fmt.Sprint("EMG ", start+c+1), emg.KindEMG, "µV")
			signal.columns = append(signal.columns, start+c)
		}
		for c := range int(d.number(0, auxPerSlot, "SENSOR %d AUXCHANNELCOUNT?", slot)) {
			unit := d.ask("SENSOR %d CHANNEL %d UNITS?", slot, muscles+c+1)
			acquisition.AddChannel(&aux.stream, fmt.Sprintf("Sensor %d aux %d", slot, c+1), emg.KindOther, unit)
			aux.columns = append(aux.columns, start*auxPerSlot+c)
		}
	}
	return d.err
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
