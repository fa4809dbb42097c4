// Package formats says what readers and writers of recordings work with. Each file format is a subfolder that provides a Format.
package formats

import (
	"cmp"
	"io"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sinew/emg"
)

// File is something to read, on disk or in an archive.
type File struct {
	Name string
	Size int64
	Open func() (io.ReadCloser, error)
	Set  *Set // if the file stands for a recording in several
}

// Format recognises and reads one kind of file.
type Format struct {
	Name string

	// Detect looks at the start of a file, up to HeadBytes of it.
	Detect func(head []byte) bool

	// Open reads as far as it must to describe the streams.
	Open func(r io.Reader) (Reader, error)

	// OpenAt takes the place of Open in a format that cannot be read front to back.
	OpenAt func(file *io.SectionReader) (Reader, error)

	// SideBySide says that each file holds one channel of a recording, not one take.
	SideBySide bool
}

// HeadBytes is how much of a file Detect is shown.
const HeadBytes = 16 << 10

// Reader reads one recording from start to end, without holding it all in memory.
// One that is also an io.Closer must be closed.
type Reader interface {
	// Next returns the next samples of a stream, or io.EOF. Samples that it passes over are a gap.
	Next() (stream int, block emg.Block, err error)

	// Contents describes the recording. Its channels are known from the start, and the rest once Next has returned io.EOF.
	Contents() Contents
}

// Contents is all of a recording but its samples.
type Contents struct {
	// KindsStated says that the file gives each channel's kind in so many words, so that values do not overrule it.
	KindsStated bool

	Streams  []emg.Stream // with a rate of 0 where the file does not give one
	Clocks   []emg.Clock  // by stream, known from the start; none if all begin together and keep their rates
	Trials   []emg.Trial
	Events   []Event
	Warnings []string // what was left out or had to be interpreted
	Doubt    string   // why the file cannot be stored until the user gives each channel's rate
	Values   int64    // in all streams together; a reader from OpenAt gives it from the start, to measure progress by

	Takes       []int64     // the samples, counted as the trials are, at which the recording was started afresh
	Conditions  []Condition // in order of time
	Remarks     []Remark
	Simulated   bool
	Group, Side string // of the subject

	// Started is when the recording began, or zero. A file that names no time zone is taken to be in time.Local.
	// A reader gives what the file says: the import itself passes over placeholders such as 1 January 1985.
	Started time.Time
	Axis    Axis

	// Parts are the sheets or arrays that a user can choose from, and Part is the one that is read.
	Parts []string
	Part  string
}

// Axis is how a file itself tells the time, as another file that refers to it will too. The zero value is seconds
// from the start.
type Axis struct {
	Start   float64 // what it reads at time 0 of the recording's clock, in its own unit
	Seconds float64 // in that unit; 0 leaves it to Step
	Step    float64 // from one sample to the next; 0 too if the unit is the second
}

// Clock returns the clock of a stream.
func (c Contents) Clock(stream int) emg.Clock {
	if stream < len(c.Clocks) {
		return c.Clocks[stream]
	}
	return emg.Clock{RateHz: c.Streams[stream].RateHz}
}

// Event is a marker or a note, in seconds on the recording's clock.
type Event struct {
	Time float64
	Text string
}

// Limits on one file, beyond those on a stream.
const (
	MaxBytes   = 8 << 30 // after decompressing
	MaxStreams = 64
	MaxTrials  = 20_000
	MaxEvents  = 100_000
	MaxGap     = 10_000_000 // samples; it stops a mistyped time from making a recording that lasts for years
)

// ErrNoSignal refuses a file that is sound, but has no samples.
var ErrNoSignal = emg.Invalidf("it holds annotations or events but no signal")

// CheckExpansion refuses what would decompress beyond reason. Recordings pack to a third or so.
func CheckExpansion(packed int64, whole float64) error {
	const maxExpansion, small = 200, 64 << 20
	if whole > small && whole > maxExpansion*float64(packed) {
		return emg.Invalidf("would grow more than %d times when unzipped, which is the limit", maxExpansion)
	} else if whole > MaxBytes {
		return emg.Invalidf("would grow past %d GB when unzipped, which is the limit", MaxBytes>>30)
	}
	return nil
}

// BlockValues is about how many values a reader puts in a block.
const BlockValues = 1 << 15

// NaturalOrder compares names so that 2 comes before 10.
func NaturalOrder(a, b string) int {
	for a != "" && b != "" {
		restA, restB := strings.TrimLeftFunc(a, isDigit), strings.TrimLeftFunc(b, isDigit)
		order := cmp.Compare(a[0], b[0])
		if len(restA) < len(a) && len(restB) < len(b) {
			x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
			order = cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		} else {
			restA, restB = a[1:], b[1:]
		}
		if order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return cmp.Compare(len(a), len(b))
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// Spellings makes one movement of labels such as "Rest", "rest" and "rest.", under the spelling that came first.
type Spellings map[string]string

// Of returns the label's first spelling.
func (s Spellings) Of(label string) string {
	label = strings.TrimFunc(norm.NFC.String(label), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	key := strings.ToLower(strings.TrimSuffix(label, "."))
	if _, seen := s[key]; !seen {
		s[key] = label
	}
	return s[key]
}
