package wire

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sinew/emg"
)

const (
	version = 1

	// MaxBytes is how much of what is sent and received an exchange keeps.
	MaxBytes = 32 << 20

	maxFileBytes = 8 * MaxBytes
)

// Exchange is what passed between a driver and its device. As a file it is a line of JSON, and one for each event.
type Exchange struct {
	Version int     `json:"sinew_exchange"`
	Source  string  `json:"source"`        // the URL that opens the driver
	Seconds float64 `json:"seconds"`       // for which samples were listened to
	Cut     bool    `json:"cut,omitempty"` // at MaxBytes

	events []event
}

type action string

const (
	opened   action = "opened" // or, with an error, not
	sent     action = "sent"
	received action = "received"
	lost     action = "lost"
)

type event struct {
	Time   float64 `json:"time"`
	Link   int     `json:"link"` // connections count from 1
	Action action  `json:"action"`
	Name   string  `json:"name,omitempty"`
	Error  string  `json:"error,omitempty"`

	// Text that can be read stays so, for whoever checks the file before sending it.
	Text  string `json:"text,omitempty"`
	Bytes []byte `json:"bytes,omitempty"`
}

func (e *event) setData(data []byte) {
	unreadable := func(r rune) bool { return !unicode.IsPrint(r) && !unicode.IsSpace(r) }
	if text := string(data); utf8.ValidString(text) && !strings.ContainsFunc(text, unreadable) {
		e.Text = text
	} else {
		e.Bytes = []byte(text)
	}
}

func (e event) data() []byte { return append([]byte(e.Text), e.Bytes...) }

// Reached lists what was connected to, or answered.
func (x Exchange) Reached() (names []string) {
	for _, e := range x.events {
		if e.Action == opened && e.Error == "" && !slices.Contains(names, e.Name) {
			names = append(names, e.Name)
		}
	}
	return names
}

// Received counts the bytes that came.
func (x Exchange) Received() (bytes int) {
	for _, e := range x.events {
		if e.Action == received {
			bytes += len(e.Text) + len(e.Bytes)
		}
	}
	return bytes
}

// Empty reports whether the driver did not even try to connect, as those with no device do not.
func (x Exchange) Empty() bool { return len(x.events) == 0 }

// Write writes the file.
func (x Exchange) Write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	encoder.SetEscapeHTML(false)
	x.Version = version
	err := encoder.Encode(x)
	for i := 0; err == nil && i < len(x.events); i++ {
		err = encoder.Encode(x.events[i])
	}
	return errors.Join(err, buffered.Flush())
}

// Read reads the file.
func Read(r io.Reader) (x Exchange, err error) {
	decoder := json.NewDecoder(io.LimitReader(r, maxFileBytes))
	if err := decoder.Decode(&x); err != nil || x.Version == 0 {
		return x, emg.Invalidf("it is not an exchange that sinew probe saved")
	} else if x.Version > version {
		return x, emg.Invalidf("a later Sinew saved it, in format %d; update this one", x.Version)
	}
	for decoder.More() {
		var e event
		if err := decoder.Decode(&e); err != nil {
			return x, emg.Invalidf("line %d is damaged, or past the limit of %d MB: %w", len(x.events)+2, maxFileBytes>>20, err)
		}
		x.events = append(x.events, e)
	}
	return x, nil
}
