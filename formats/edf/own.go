package edf

import (
	"io"
	"math"
	"strings"

	"sinew/formats"
)

// IsOwn reports whether Sinew wrote the file that starts so.
func IsOwn(head []byte) bool {
	if !EDF.Detect(head) && !BDF.Detect(head) {
		return false
	}
	words := strings.Fields(string(head[88:168]))
	return len(words) > 4 && words[4] == equipment
}

// OwnStart returns the Start of the signal that Sinew wrote a file from. The header has its whole seconds, and the
// first record the rest.
func OwnStart(file *io.SectionReader) (float64, error) {
	h, err := readHeader(file)
	if err != nil {
		return 0, err
	}
	clock, err := formats.ReadAt(file, 176, 8)
	if err != nil {
		return 0, err
	}
	start := 3600*number(string(clock[:2])) + 60*number(string(clock[3:5])) + number(string(clock[6:]))
	last := h.signals[len(h.signals)-1]
	notes, err := formats.ReadAt(file, h.size()+int64(last.offset), int64(last.samples*h.width))
	fraction, _ := parseAnnotations(notes)
	if math.IsNaN(start + fraction) {
		return 0, err
	}
	return start + fraction, err
}
