package edf

import (
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

const (
	headerBytes    = 256 // and as many again for each signal
	maxRecordBytes = 16 << 20

	// equipment marks our own files, in which the value below a signal's digital range is a missing sample.
	equipment = "Sinew"
)

// The header's fields for a signal, in the order of the file.
const (
	label = iota
	transducer
	dimension
	physicalMin
	physicalMax
	digitalMin
	digitalMax
	prefiltering
	samplesPerRecord
	reserved
)

var fieldWidths = [...]int{16, 80, 8, 8, 8, 8, 8, 80, 8, 32}

type fields [len(fieldWidths)]string

// signal is a channel's place in a record, and its scale.
type signal struct {
	fields
	offset, samples int // in bytes, and in a record
	gain, zero      float64
}

func (s signal) isAnnotations() bool {
	return s.fields[label] == "EDF Annotations" || s.fields[label] == "BDF Annotations"
}

// header leaves out the fields that name the patient.
type header struct {
	width         int // bytes in a sample
	discontinuous bool
	ours          bool
	records       int64
	seconds       float64 // in a record
	recordBytes   int
	signals       []signal
	warnings      []string
	started       time.Time
}

func (h *header) size() int64 { return int64(headerBytes * (1 + len(h.signals))) }

func number(field string) float64 {
	value, err := strconv.ParseFloat(strings.Replace(strings.Trim(field, " \x00"), ",", ".", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return formats.Finite(value)
}

func readHeader(file *io.SectionReader) (*header, error) {
	data, err := formats.ReadAt(file, 0, headerBytes)
	if err != nil {
		return nil, err
	}
	fixed := string(data)
	h := &header{width: 2, discontinuous: fixed[195:197] == "+D", seconds: number(fixed[244:252])}
	if words := strings.Fields(fixed[88:168]); len(words) > 4 {
		h.ours = words[4] == equipment
	}
	h.started = startOf(fixed[88:168], fixed[168:176], fixed[176:184])
	if fixed[0] == 0xff {
		h.width = 3
	}
	count := number(fixed[252:256])
	if !(count >= 1 && count <= emg.MaxChannels+8) {
		return nil, emg.Invalidf("its header gives %q signals, and the limit is %d", strings.TrimSpace(fixed[252:256]), emg.MaxChannels)
	}
	h.signals = make([]signal, int(count))
	if data, err = formats.ReadAt(file, headerBytes, h.size()-headerBytes); err != nil {
		return nil, err
	}
	for field, width := range fieldWidths {
		for i := range h.signals {
			h.signals[i].fields[field], data = strings.Trim(text.String(data[:width]), " \x00"), data[width:]
		}
	}
	for i := range h.signals {
		if err := h.place(&h.signals[i]); err != nil {
			return nil, err
		}
	}
	if h.recordBytes == 0 {
		return nil, emg.Invalidf("its header gives no signal any samples")
	}
	return h, h.countRecords(number(fixed[236:244]), file.Size()-h.size())
}

func (h *header) place(s *signal) error {
	samples := number(s.fields[samplesPerRecord])
	if samples == 0 {
		if !s.isAnnotations() {
			h.warnings = append(h.warnings, s.fields[label]+" has no samples, and was left out")
		}
		return nil
	}
	if !(samples >= 1 && float64(h.recordBytes)+samples*float64(h.width) <= maxRecordBytes) {
		return emg.Invalidf("its header gives %q samples a record for %s; a record has some, and is at most %d MB", s.fields[samplesPerRecord], s.fields[label], maxRecordBytes>>20)
	}
	s.offset, s.samples = h.recordBytes, int(samples)
	h.recordBytes += s.samples * h.width
	low, lowest := number(s.fields[physicalMin]), number(s.fields[digitalMin])
	s.gain = formats.Finite((number(s.fields[physicalMax]) - low) / (number(s.fields[digitalMax]) - lowest))
	if s.zero = formats.Finite(low - s.gain*lowest); (s.gain == 0 || math.IsNaN(s.zero)) && !s.isAnnotations() {
		h.warnings = append(h.warnings, s.fields[label]+" has no usable range in the header, so it is read as counts")
		s.gain, s.zero, s.fields[dimension] = 1, 0, formats.Counts
	}
	return nil
}

func (h *header) countRecords(claimed float64, bytes int64) error {
	h.records = bytes / int64(h.recordBytes)
	switch {
	case claimed == -1, claimed == 0 && h.records > 0:
		h.warnings = append(h.warnings, "the recorder never closed this file, so its length is taken from its size")
	case !(claimed >= 0 && claimed <= float64(h.records)):
		return emg.Invalidf("it is cut short: its header promises %.0f records, and it holds %d", claimed, h.records)
	case int64(claimed) < h.records:
		h.records, h.warnings = int64(claimed), append(h.warnings, "it goes on past the length that its header gives, and that part was left out")
	}
	return nil
}
