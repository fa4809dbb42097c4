package wav

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

// sound has two channels at 8000 Hz, after a chunk of odd length.
type sound struct {
	mark        string
	codec, bits uint16
	extensible  bool
	samples     string
}

func (s sound) file() []byte {
	var order binary.ByteOrder = binary.LittleEndian
	if s.mark == "RIFX" {
		order = binary.BigEndian
	}
	fields := func(values ...any) (data []byte) {
		for _, value := range values {
			data, _ = binary.Append(data, order, value)
		}
		return data
	}
	chunk := func(name string, body []byte) []byte {
		return fields([]byte(name), uint32(len(body)), body, make([]byte, len(body)%2))
	}
	format := fields(s.codec, uint16(2), uint32(8000), uint32(0), s.bits/4, s.bits)
	if s.extensible {
		format = fields(uint16(codecExtensible), format[2:], uint16(22), s.bits, uint32(3), uint32(s.codec), [12]byte{})
	}
	first, data := chunk("JUNK", []byte("odd")), chunk("data", []byte(s.samples))
	if s.mark == "RF64" {
		first = chunk("ds64", fields(uint64(0), uint64(len(s.samples))))
		order.PutUint32(data[4:], math.MaxUint32)
	}
	return slices.Concat([]byte(s.mark+"\x00\x00\x00\x00WAVE"), first, chunk("fmt ", format), data, chunk("LIST", nil))
}

var plain = sound{"RIFF", codecPCM, 16, false, "\x01\x00\xfe\xff"}

func TestEveryWayToStoreOneAndMinusTwo(t *testing.T) {
	for name, s := range map[string]sound{
		"8 bits":            {"RIFF", codecPCM, 8, false, "\x81\x7e"},
		"16 bits":           plain,
		"24 bits":           {"RIFF", codecPCM, 24, false, "\x01\x00\x00\xfe\xff\xff"},
		"32 bits":           {"RIFF", codecPCM, 32, false, "\x01\x00\x00\x00\xfe\xff\xff\xff"},
		"floats":            {"RIFF", codecFloat, 32, false, "\x00\x00\x80\x3f\x00\x00\x00\xc0"},
		"extensible":        {"RIFF", codecPCM, 24, true, "\x01\x00\x00\xfe\xff\xff"},
		"extensible floats": {"RIFF", codecFloat, 32, true, "\x00\x00\x80\x3f\x00\x00\x00\xc0"},
		"big-endian":        {"RIFX", codecPCM, 24, false, "\x00\x00\x01\xff\xff\xfe"},
		"with long sizes":   {"RF64", codecPCM, 16, false, plain.samples},
	} {
		t.Run(name, func(t *testing.T) {
			got := readertest.MustRead(t, Format, s.file())
			if !slices.Equal(got.Values[0], []float64{1, -2}) || got.Streams[0].RateHz != 8000 {
				t.Errorf("read %+v", got)
			}
			readertest.Noted(t, got.Warnings)
		})
	}
}

func TestAFileThatWasNeverClosed(t *testing.T) {
	empty := sound{"RIFF", codecPCM, 16, false, ""}.file()
	got := readertest.MustRead(t, Format, append(empty[:len(empty)-8], plain.samples...))
	if !slices.Equal(got.Values[0], []float64{1, -2}) {
		t.Errorf("read %v", got.Values)
	}
	readertest.Noted(t, got.Warnings, "never closed")
}

func TestWhatCannotBeReadSaysWhy(t *testing.T) {
	file := plain.file()
	for want, file := range map[string][]byte{
		"promises 4 bytes of samples, and it holds 3": file[:len(file)-9],
		"compressed (codec 0x7)":                      sound{"RIFF", 7, 8, false, "ab"}.file(),
		"2 channels of 40 bits":                       sound{"RIFF", codecPCM, 40, false, ""}.file(),
		"more than 1000 chunks":                       slices.Concat(file[:headerBytes], make([]byte, 1<<14)),
	} {
		_, err := readertest.Read(t, Format, file)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func FuzzRead(f *testing.F) {
	readertest.Fuzz(f, Format, plain.file(), sound{"RF64", codecFloat, 32, true, "12345678"}.file())
}
