// Package formats says what a reader of recordings is. Each file format is a subfolder that provides a Format.
package formats

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sinew/emg"
)

// File is something to read, on disk or in an archive.
type File struct {
	Name string
	Size int64
	Open func() (io.ReadCloser, error)
}

// Format recognises and reads one kind of file.
type Format struct {
	Name string

	// Detect looks at the start of a file, up to HeadBytes of it.
	Detect func(head []byte) bool

	// Open reads as far as it must to describe the streams.
	Open func(r io.Reader) (Reader, error)
}

// HeadBytes is how much of a file Detect is shown.
const HeadBytes = 16 << 10

// Reader reads one recording from start to end, without holding it all in memory.
type Reader interface {
	// Next returns the next samples of a stream, or io.EOF. Samples that it passes over are a gap.
	Next() (stream int, block emg.Block, err error)

	// Contents describes the recording. Its channels are known from the start, and the rest once Next has returned io.EOF.
	Contents() Contents
}

// Contents is all of a recording but its samples.
type Contents struct {
	Streams  []emg.Stream // with a rate of 0 where the file does not give one
	Trials   []emg.Trial
	Warnings []string // what was left out or had to be interpreted
}

// BlockValues is about how many values a reader puts in a block.
const BlockValues = 1 << 15

// HeldTrial returns a trial in which one movement is held throughout.
func HeldTrial(movement string, repetition int, span emg.Span) emg.Trial {
	return emg.Trial{
		Movement: movement, Repetition: repetition, Outcome: emg.Complete, Span: span,
		Labels: []emg.Label{{Layer: emg.LayerCued, Phase: emg.PhaseHold, Movement: movement, Trained: true, Span: span}},
	}
}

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
