package edf

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
)

// WriteBDF writes a signal as BDF+, with 24 bits a sample. It scans the signal twice.
func WriteBDF(to io.Writer, s formats.Signal, subject string) error {
	return (&writer{name: "BDF", magic: bdfMagic, width: 3}).write(to, s, subject)
}

// WriteEDF is WriteBDF for EDF+, with 16 bits a sample.
func WriteEDF(to io.Writer, s formats.Signal, subject string) error {
	return (&writer{name: "EDF", magic: edfMagic, width: 2}).write(to, s, subject)
}

type writer struct {
	name, magic string
	width       int

	out      *bufio.Writer
	signals  []signal
	samples  int // in a record
	duration string
	records  int64
	start    float64 // the fraction of a second that the header cannot hold

	notes     []string // by record, for the first records
	noteBytes int
	record    []byte
	written   int64 // samples
}

func (w *writer) limit() int { return 1<<(8*w.width-1) - 1 }

func (w *writer) write(to io.Writer, s formats.Signal, subject string) error {
	extents, gaps, err := survey(s)
	if err != nil {
		return err
	}
	w.out, w.start = bufio.NewWriterSize(to, 1<<18), s.Start-math.Floor(s.Start)
	w.samples, w.duration = chooseRecord(s.RateHz, s.Length, w.width*len(s.Channels))
	w.records = (s.Length + int64(w.samples) - 1) / int64(w.samples)
	padding := emg.Span{Start: s.Length, End: w.records * int64(w.samples)}
	if padding.Len() > 0 {
		gaps = append(gaps, padding)
	}
	if w.records == 0 || w.records > 99_999_999 {
		return emg.Invalidf("%s has %d samples, which %s cannot hold", s.Name, s.Length, w.name)
	}
	// Annotations follow the rate as the file states it, so that they stay on their samples however long it is.
	s.RateHz = float64(w.samples) / number(w.duration)
	w.spread(annotate(s, gaps))
	w.describe(s, extents)
	w.writeHeader(s, subject)
	w.record = make([]byte, w.width*w.samples*len(s.Channels)+w.noteBytes)
	if err := s.Scan(w.add); err != nil {
		return err
	}
	if err := w.add(emg.MissingBlock(padding, len(s.Channels))); err != nil {
		return err
	}
	return w.out.Flush()
}

// spread shares the annotations out among the records, which all need room for the fullest.
func (w *writer) spread(annotations []annotation) {
	w.notes = make([]string, min(w.records, int64(len(annotations))))
	for i, a := range annotations {
		record := i * len(w.notes) / len(annotations)
		w.notes[record] += a.encode(w.start)
		w.noteBytes = max(w.noteBytes, len(w.notes[record]))
	}
	w.noteBytes += len(w.timeOf(w.records))
	w.noteBytes = (w.noteBytes + w.width - 1) / w.width * w.width
}

func (w *writer) timeOf(record int64) string {
	return annotation{onset: float64(record) * number(w.duration)}.encode(w.start)
}

func (w *writer) describe(s formats.Signal, extents []extent) {
	for c, name := range Labels(s.Channels) {
		channel, described := s.Channels[c], extents[c].scale(w.limit())
		described.fields[label], described.fields[transducer], described.fields[dimension] = name, string(channel.Kind), channel.Unit
		if described.fields[samplesPerRecord] = strconv.Itoa(w.samples); channel.Kind == emg.KindEMG {
			described.fields[prefiltering] = s.Filter
		}
		w.signals = append(w.signals, described)
	}
	w.signals = append(w.signals, signal{fields: fields{
		label: w.name + " Annotations", physicalMin: "-1", physicalMax: "1", digitalMin: strconv.Itoa(-w.limit() - 1),
		digitalMax: strconv.Itoa(w.limit()), samplesPerRecord: strconv.Itoa(w.noteBytes / w.width),
	}})
}

// writeHeader leaves the date out, as the format allows for anonymous recordings.
func (w *writer) writeHeader(s formats.Signal, subject string) {
	put := func(width int, value any) { fmt.Fprintf(w.out, "%-*.*s", width, width, ascii(fmt.Sprint(value))) }
	start := time.Date(1985, 1, 1, 0, 0, int(s.Start), 0, time.UTC)
	fmt.Fprint(w.out, w.magic)
	put(80, strings.ReplaceAll(subject, " ", "_")+" X X X")
	put(80, "Startdate X X X "+equipment)
	put(16, start.Format("02.01.0615.04.05"))
	put(8, headerBytes*(1+len(w.signals)))
	put(44, w.name+"+C")
	put(8, w.records)
	put(8, w.duration)
	put(4, len(w.signals))
	for field, width := range fieldWidths {
		for _, s := range w.signals {
			put(width, s.fields[field])
		}
	}
}

func (w *writer) add(block emg.Block) error {
	limit := float64(w.limit())
	for i := range block.Len() {
		at := int(w.written % int64(w.samples))
		for c, v := range block.Row(i) {
			value := -w.limit() - 1
			if s := &w.signals[c]; !math.IsNaN(formats.Finite(v)) {
				value = int(max(-limit, min(limit, math.RoundToEven((v-s.zero)/s.gain))))
			}
			for b := range w.width {
				w.record[(c*w.samples+at)*w.width+b] = byte(value >> (8 * b))
			}
		}
		if w.written++; at == w.samples-1 {
			if err := w.flushRecord(w.written/int64(w.samples) - 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *writer) flushRecord(index int64) error {
	room, notes := w.record[len(w.record)-w.noteBytes:], w.timeOf(index)
	if index < int64(len(w.notes)) {
		notes += w.notes[index]
	}
	clear(room[copy(room, notes):])
	_, err := w.out.Write(w.record)
	return err
}
