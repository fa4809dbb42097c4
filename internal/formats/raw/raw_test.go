package raw

import (
	"fmt"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

const six = "\x01\x00\xfe\xff\x00\x01"

func TestDescriptions(t *testing.T) {
	for description, want := range map[string]struct{ values, note string }{
		"int16:3":    {"[1 -2 256]", ""},
		"UInt16LE:1": {"[1 65534 256]", ""},
		"int16be:1":  {"[256 -257 1]", ""},
		"int24:2":    {"[-131071 65791]", ""},
		"int8:2:2":   {"[-2 -1 0 1]", ""},
		"int16:2":    {"[1 -2]", "last 2 bytes are not a whole sample"},
	} {
		t.Run(description, func(t *testing.T) {
			got := readertest.MustRead(t, Format(description), []byte(six))
			if fmt.Sprint(got.Values[0]) != want.values {
				t.Errorf("read %v", got.Values)
			}
			readertest.Noted(t, got.Warnings, want.note)
		})
	}
}

func TestRefusals(t *testing.T) {
	for description, want := range map[string]string{
		"int16":      "such as int16:8",
		"int12:8":    `not "int12"`,
		"int16:0":    "from 1 to 1024 channels",
		"int16:1025": "from 1 to 1024 channels",
		"int16:4":    "less than one sample",
		"int8:1:99":  "less than one sample",
	} {
		_, err := readertest.Read(t, Format(description), []byte(six))
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("int16be:2:1", []byte(six))
	f.Add("float32:1", []byte(six))
	f.Fuzz(func(t *testing.T, description string, data []byte) {
		_, _ = readertest.Read(t, Format(description), data) // it checks the refusal itself
	})
}
