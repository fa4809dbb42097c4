package formats

import (
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"unicode"

	"sinew/emg"
)

// Signal is a stream to be written, with all that is laid over it counted in its own samples.
type Signal struct {
	emg.Stream
	Start  float64 // seconds after the session's earliest stream
	Length int64
	Filter string // what was applied to the EMG channels, such as "HP:20Hz LP:450Hz N:50Hz"; empty if nothing
	Trials []emg.Trial
	Events []Event  // timed from the first sample
	Bad    []string // the channels that were marked bad

	// As the session has them. RateHz and Start are adjusted for formats that have no clocks.
	NominalHz float64
	Clock     emg.Clock

	// Scan visits all samples in order, with NaN for those that are missing. It may be called again.
	Scan func(visit func(emg.Block) error) error
}

// AppendNumber writes a value with the fewest digits that read back the same.
func AppendNumber(to []byte, value float64, missing string) []byte {
	switch size := max(value, -value); {
	case size == 0 || (size >= 1e-9 && size < 1e15):
		return strconv.AppendFloat(to, value, 'f', -1, 64)
	case size > 0:
		return strconv.AppendFloat(to, value, 'g', -1, 64)
	}
	return append(to, missing...)
}

// Only returns the signal narrowed to some of its channels.
func (s Signal) Only(keep func(emg.Channel) bool) Signal {
	narrowed := s
	narrowed.Channels = nil
	var columns []int
	for i, channel := range s.Channels {
		if keep(channel) {
			narrowed.Channels, columns = append(narrowed.Channels, channel), append(columns, i)
		}
	}
	if len(columns) < len(s.Channels) {
		narrowed.Scan = func(visit func(emg.Block) error) error {
			return s.Scan(func(block emg.Block) error { return visit(block.Select(columns)) })
		}
	}
	return narrowed
}

// Output is a file to be written.
type Output struct {
	Name   string // with slashes, below the export's folder
	Scans  int64  // how many samples writing it scans, to measure progress by
	Shared bool   // among exports, so one that is already there is left alone
	Aside  bool   // it is not listed, since programs take each file listed for one of the format
	Write  func(*os.File) error
}

// JSONOutput returns a file that holds a value as JSON.
func JSONOutput(name string, value any) Output {
	return Output{Name: name, Write: func(file *os.File) error {
		encoder := json.NewEncoder(file)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	}}
}

// Slug makes a part of a file's name, of ASCII letters and digits alone, so that no text becomes a path.
func Slug(text string) string {
	var slug strings.Builder
	for _, r := range text {
		if isPart := unicode.IsLetter(r) || unicode.IsNumber(r); isPart && r <= unicode.MaxASCII {
			slug.WriteRune(r)
		} else if isPart {
			slug.WriteString("u" + strconv.FormatInt(int64(r), 16))
		}
	}
	return slug.String()[:min(slug.Len(), 64)]
}
