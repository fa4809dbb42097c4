package mat

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"unicode/utf16"

	"sinew/emg"
	"sinew/formats"
)

// MATLAB does not load a larger variable from this version of the format.
const maxVariableBytes = 1<<31 - 256

// Ninapro is a session in Ninapro's layout.
type Ninapro struct {
	Subject   string
	Movements []string         // the first is stimulus 1
	Signals   []formats.Signal // of one rate and length, each named for its variable; the first has the trials
	Manifest  string           // what Sinew needs to read the session back, if anything
}

// Check refuses what would not fit.
func (n Ninapro) Check() error {
	for _, s := range n.Signals {
		if 8*s.Length*int64(len(s.Channels)) > maxVariableBytes {
			return emg.Invalidf("%s would be over 2 GB, which a MAT v5 variable cannot be; export it as BDF", s.Name)
		}
	}
	return nil
}

// Write writes an uncompressed file, whose columns it can fill as the samples come.
func (n Ninapro) Write(to io.WriterAt) error {
	w, first := &writer{to: to, err: n.Check()}, n.Signals[0]
	w.append(fmt.Appendf(nil, "%-116s\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01IM", "MATLAB 5.0 MAT-file, written by Sinew"))
	if n.Manifest != "" {
		w.text("sinew", n.Manifest) // first, where an import finds it without searching
	}
	for _, s := range n.Signals {
		var units []string
		for _, channel := range s.Channels {
			units = append(units, channel.Unit)
		}
		w.signal(s)
		w.text(s.Name+"_names", s.Names()...)
		w.text(s.Name+"_units", units...)
	}
	cued := func(trial emg.Trial) []emg.Label {
		return slices.DeleteFunc(slices.Clone(trial.Labels), func(l emg.Label) bool { return l.Layer != emg.LayerCued })
	}
	best := func(trial emg.Trial) []emg.Label { return trial.Best().Labels }
	for _, layer := range []struct {
		prefix string
		labels func(emg.Trial) []emg.Label
	}{{"", cued}, {"re", best}} {
		movements, repetitions := n.stretches(layer.labels)
		w.labels(layer.prefix+"stimulus", first.Length, movements)
		w.labels(layer.prefix+"repetition", first.Length, repetitions)
	}
	w.scalar("frequency", first.RateHz)
	w.scalar("exercise", 1)
	w.text("subject", n.Subject)
	w.text("movements", n.Movements...)
	w.text("filter", cmp.Or(first.Filter, "none"))
	return w.err
}

// stretch is a value that a label vector holds for a while.
type stretch struct {
	span  emg.Span
	value int
}

// IsMovement reports whether a label is one that Ninapro's layout numbers; the others are 0, which is rest.
func IsMovement(l emg.Label) bool { return l.Class() != emg.Rest && l.Phase != emg.PhasePrepare }

func (n Ninapro) stretches(labels func(emg.Trial) []emg.Label) (movements, repetitions []stretch) {
	for _, trial := range n.Signals[0].Trials {
		for _, label := range labels(trial) {
			if trial.Outcome == emg.Complete && IsMovement(label) {
				movements = append(movements, stretch{label.Span, slices.Index(n.Movements, label.Movement) + 1})
				repetitions = append(repetitions, stretch{label.Span, trial.Repetition})
			}
		}
	}
	return movements, repetitions
}

// writer keeps its first error, and does nothing after it.
type writer struct {
	to  io.WriterAt
	end int64
	err error
}

var order = binary.LittleEndian

func (w *writer) put(data []byte, at int64) {
	if w.err == nil {
		_, w.err = w.to.WriteAt(data, at)
	}
}

func (w *writer) append(data []byte) {
	w.put(data, w.end)
	w.end += int64(len(data))
}

// matrix starts a variable, and returns where its values go.
func (w *writer) matrix(name string, class, kind uint32, rows, columns, valueBytes int64) int64 {
	padded := func(n int64) int64 { return (n + 7) / 8 * 8 }
	size, nameBytes := rows*columns*valueBytes, padded(int64(len(name)))
	head, _ := binary.Append(nil, order, []uint32{ // these have a fixed size
		typeMatrix, uint32(48 + nameBytes + padded(size)),
		typeUint32, 8, class, 0,
		typeInt32, 8, uint32(rows), uint32(columns),
		typeInt8, uint32(len(name)),
	})
	head = append(append(head, name...), make([]byte, nameBytes-int64(len(name)))...)
	w.append(order.AppendUint32(order.AppendUint32(head, kind), uint32(size)))
	start := w.end
	w.end += size
	w.append(make([]byte, padded(size)-size))
	return start
}

func (w *writer) scalar(name string, value float64) {
	w.put(order.AppendUint64(nil, math.Float64bits(value)), w.matrix(name, classDouble, typeDouble, 1, 1, 8))
}

func (w *writer) text(name string, lines ...string) {
	var rows [][]uint16
	width := 0
	for _, line := range lines {
		// SciPy counts characters and MATLAB counts units of UTF-16, which agree only this far.
		runes := slices.DeleteFunc([]rune(line), func(r rune) bool { return r > 0xffff })
		rows, width = append(rows, utf16.Encode(runes)), max(width, len(runes))
	}
	var data []byte
	for i := range width {
		for _, row := range rows {
			unit := uint16(' ')
			if i < len(row) {
				unit = row[i]
			}
			data = order.AppendUint16(data, unit)
		}
	}
	w.put(data, w.matrix(name, classChar, typeUTF16, int64(len(rows)), int64(width), 2))
}

func (w *writer) signal(s formats.Signal) {
	start := w.matrix(s.Name, classDouble, typeDouble, s.Length, int64(len(s.Channels)), 8)
	if w.err != nil {
		return
	}
	var column []byte
	w.err = s.Scan(func(block emg.Block) error {
		for c := range block.Channels {
			column = column[:0]
			for i := c; i < len(block.Values); i += block.Channels {
				column = order.AppendUint64(column, math.Float64bits(block.Values[i]))
			}
			w.put(column, start+8*(int64(c)*s.Length+block.First))
		}
		return w.err
	})
}

// labels writes only the stretches. The rest of a new file is zeros, and other variables follow.
func (w *writer) labels(name string, length int64, stretches []stretch) {
	start := w.matrix(name, classDouble, typeInt32, length, 1, 4)
	for _, s := range stretches {
		piece := slices.Repeat(order.AppendUint32(nil, uint32(s.value)), int(min(s.span.Len(), 1<<16)))
		for span := s.span.Intersect(emg.Span{End: length}); span.Len() > 0; span.Start += 1 << 16 {
			w.put(piece[:min(int64(len(piece)), 4*span.Len())], start+4*span.Start)
		}
	}
}
