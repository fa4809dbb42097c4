package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/emg"
)

const maxLineBytes = 1 << 14

var (
	inertialRoles   = []string{"ax", "ay", "az", "gx", "gy", "gz"}
	repeatableRoles = []string{"emg", "angle", "sensor", "other", "skip"}
	roles           = slices.Concat(repeatableRoles, []string{"ms", "us"}, acquisition.EulerNames, inertialRoles)
	message         = regexp.MustCompile(`^\D*$|^[\s#]*[A-Za-z]{2,}[ .!]`)
	decimalCommas   = regexp.MustCompile(`^[^.,;]*\d(,\d+)?(;[^.,;]*\d(,\d+)?)+;?\s*$`)
	ticksPerSecond  = map[string]float64{"ms": 1e3, "us": 1e6}
)

// lines is a board that prints a sample a line, as for the Arduino serial plotter.
type lines struct {
	columns            []string // the role of each; empty until the first lines show how many channels of EMG there are
	rateHz             float64
	unit               string
	scale              float64        // units per count of EMG
	perG, perDegreeSec float64        // counts
	fusion             *fusion.Filter // nil unless the board sends raw inertial values and no angles
}

func (l *lines) greet(ctx context.Context, p port) (dialect, error) {
	const agreeing = 3 // the first line may be a part, and start-up text may hold numbers
	var text splitter
	width, run, wanted := 0, 0, "no lines of numbers"
	if len(l.columns) > 0 {
		wanted = fmt.Sprintf("no lines of %d numbers", len(l.columns))
	}
	err := p.await(ctx, wanted, func(data []byte) bool {
		for _, line := range text.split(data) {
			if n := len(l.numbersOf(line)); n != width {
				width, run = n, 0
			}
			run++
		}
		return run < agreeing || width == 0 || width != cmp.Or(len(l.columns), width)
	})
	switch {
	case err != nil && width > 0 && run >= agreeing:
		return dialect{}, fmt.Errorf("its lines have %d numbers, but columns lists %d", width, len(l.columns))
	case err != nil:
		return dialect{}, err
	case len(l.columns) == 0:
		l.columns = slices.Repeat([]string{"emg"}, width)
	}
	d := l.dialect()
	d.decoder.(*lineDecoder).text = text
	return d, nil
}

func (l *lines) dialect() dialect {
	d := &lineDecoder{lines: l, clock: -1, index: -1}
	stream, wrap := emg.Stream{Name: "Serial board", RateHz: l.rateHz}, int64(acquisition.Uncounted)
	for column, role := range l.columns {
		name, kind, unit, scale := role, emg.KindOther, "", 1.0
		switch role {
		case "skip":
			continue
		case "ms", "us":
			d.clock, wrap = column, 0
			continue
		case "emg":
			signal, _ := stream.Only(emg.KindEMG)
			name, kind, unit, scale = fmt.Sprint("EMG ", len(signal.Channels)+1), emg.KindEMG, l.unit, l.scale
		case "sensor":
			name, unit = fmt.Sprint("Column ", column+1), "counts"
		case "angle", "roll", "pitch", "yaw":
			kind, unit = emg.KindKinematic, "deg"
		case "ax", "ay", "az":
			name, unit, scale = "Acceleration "+strings.ToUpper(role[1:]), "g", 1/l.perG
		case "gx", "gy", "gz":
			name, unit, scale = "Angular rate "+strings.ToUpper(role[1:]), "deg/s", 1/l.perDegreeSec
		}
		acquisition.AddChannel(&stream, name, kind, unit)
		d.kept, d.scales = append(d.kept, column), append(d.scales, scale)
	}
	if l.fusion != nil {
		addEuler(&stream)
	}
	return dialect{stream: stream, wrap: wrap, decoder: d}
}

type lineDecoder struct {
	*lines
	text   splitter
	kept   []int // the columns that are channels
	scales []float64
	clock  int // the column of the board's time, or -1

	index   int64 // of the latest sample
	ticks   uint32
	doubted int // lines in a row whose time made no sense
}

func (d *lineDecoder) decode(data []byte, into *acquisition.Batch) error {
	for _, line := range d.text.split(data) {
		numbers := d.numbersOf(line)
		if len(numbers) != len(d.columns) {
			// A garbled sample keeps its place. A message never had one.
			if d.clock < 0 && !message.MatchString(line) {
				d.index++
			}
			continue
		}
		steps, err := d.stepsTo(numbers)
		if err != nil {
			return err
		} else if steps == 0 {
			continue
		}
		d.index += steps
		row := make([]float64, len(d.kept))
		for c, column := range d.kept {
			row[c] = numbers[column] * d.scales[c]
		}
		if d.fusion != nil {
			vector := func(roles []string, counts float64) r3.Vec {
				at := func(axis int) float64 { return numbers[slices.Index(d.columns, roles[axis])] / counts }
				return r3.Vec{X: at(0), Y: at(1), Z: at(2)}
			}
			acceleration, rate := vector(inertialRoles[:3], d.perG), vector(inertialRoles[3:], d.perDegreeSec)
			row = append(row, d.fusion.Step(acceleration, rate, float64(steps)/d.rateHz)...)
		}
		into.Add(d.index, row)
	}
	return nil
}

// stepsTo returns how many samples a line is past the one before, or 0 if its time is garbled.
func (d *lineDecoder) stepsTo(numbers []float64) (int64, error) {
	if d.clock < 0 {
		return 1, nil
	}
	const mostDoubts, longestStepSeconds = 3, 4
	ticks, perSecond := uint32(int64(numbers[d.clock])), ticksPerSecond[d.columns[d.clock]]
	seconds := float64(ticks-d.ticks) / perSecond // the board's clock wraps as a uint32 does
	if d.index < 0 {
		seconds = 1 / d.rateHz
	} else if seconds > longestStepSeconds+2/d.rateHz {
		if d.doubted++; d.doubted >= mostDoubts {
			return 0, errors.New("the board's clock has jumped, as when it restarts")
		}
		return 0, nil
	}
	d.ticks, d.doubted = ticks, 0
	// A step is no loss if a coarse tick or a busy board could have made it.
	if steps := seconds * d.rateHz; steps >= 1.75 && steps > 1+1.01*d.rateHz/perSecond {
		return int64(math.Round(steps)), nil
	}
	return 1, nil
}

// splitter cuts bytes into lines. Of one that is too long it keeps only enough to show that it is garbled.
type splitter struct{ pending []byte }

func (s *splitter) split(data []byte) (lines []string) {
	for _, b := range data {
		switch {
		case b == '\n' || b == '\r':
			if len(s.pending) > 0 {
				lines, s.pending = append(lines, string(s.pending)), s.pending[:0]
			}
		case len(s.pending) < maxLineBytes:
			s.pending = append(s.pending, b)
		default:
			s.pending[maxLineBytes-1] = '?'
		}
	}
	return lines
}

// numbersOf reads 1,5;2,5 as two numbers, unless the board is known to have four columns.
func (l *lines) numbersOf(line string) []float64 {
	numbers := splitNumbers(line)
	if len(numbers) != len(l.columns) && decimalCommas.MatchString(line) {
		return splitNumbers(strings.ReplaceAll(line, ",", "."))
	}
	return numbers
}

// splitNumbers returns a line's numbers without their labels, or nil if it holds anything else.
func splitNumbers(line string) (numbers []float64) {
	for _, field := range strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(",;\t ", r) }) {
		if field = field[strings.LastIndexAny(field, ":=")+1:]; field == "" {
			continue
		}
		value, err := strconv.ParseFloat(strings.Replace(field, "ovf", "nan", 1), 64)
		if err != nil {
			return nil
		}
		numbers = append(numbers, value)
	}
	return numbers
}
