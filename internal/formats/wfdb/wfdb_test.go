package wfdb

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

var nan = math.NaN()

func record(data ...string) formats.Format {
	files := map[string][]byte{}
	for i, content := range data {
		files[[]string{"r.dat", "r_2.dat"}[i]] = []byte(content)
	}
	return readertest.Among(Gather, "r.hea", files)
}

func words(samples ...int16) string {
	data, _ := binary.Append(nil, little, samples)
	return string(data)
}

// The bytes are worked out from the format's description.
func TestEveryFormatGivesItsSamples(t *testing.T) {
	for format, c := range map[string]struct {
		data string
		want []float64
	}{
		"16":  {"\x01\x02\xfe\xff\x00\x80", []float64{513, -2, nan}},
		"61":  {"\x02\x01\xff\xfe\x80\x00", []float64{513, -2, nan}},
		"160": {"\x01\x82\xfe\x7f\x00\x00", []float64{513, -2, nan}},
		"80":  {"\x85\x7e\x00", []float64{5, -2, nan}},
		"24":  {"\x01\x02\x03\xfe\xff\xff\x00\x00\x80", []float64{0x030201, -2, nan}},
		"32":  {"\x01\x02\x03\x04\xfe\xff\xff\xff\x00\x00\x00\x80", []float64{0x04030201, -2, nan}},
		"212": {"\x23\xf1\xfe\x00\x08", []float64{0x123, -2, nan}},
		"310": {"\x46\x2a\xfc\x1f\x00\x04", []float64{0x123, -2, 0x65, nan}},
		"311": {"\x23\xf9\x5f\x06\x00\x1e\x00", []float64{0x123, -2, 0x65, nan, 7}},
		"8":   {"\x00\x05\x80\x80", []float64{10, 15, -113, -241}},
	} {
		header := fmt.Sprintf("r 1 1000\nr.dat %s 1/uV 12 0 10\n", format)
		got := readertest.MustRead(t, record(c.data), []byte(header))
		if !emgtest.Same(got.Values[0], c.want) || len(got.Warnings) > 0 {
			t.Errorf("format %s: read %v, want %v; %q", format, got.Values[0], c.want, got.Warnings)
		}
	}
}

func TestHeadersOfEveryShape(t *testing.T) {
	for name, c := range map[string]struct {
		header string
		data   []string
		want   string
	}{
		"gain, baseline and unit": {
			"# a comment\r\nr 2 500/10(3) 2\r\nr.dat 16 2(10)/uV 16 7 0 26 0 Left biceps\r\nr.dat 16 4/deg 16 8 0 0 0 Knee\r\n",
			[]string{words(12, 12, 14, 0)},
			"[{Signals at 500 Hz 500 [{Left biceps emg µV} {Knee kinematic deg}]}] [[1 1 2 -2]] []",
		},
		"two files, one with a prologue": {
			"r 2 100 2\nr.dat 16+3 1\nr_2.dat 80 1\n", []string{"abc" + words(1, 2), "\x83\x84"},
			"[{Signals at 100 Hz 100 [{Channel 1 emg mV} {Channel 2 emg mV}]}] [[1 3 2 4]] []",
		},
		"two rates": {
			"r 2 100 2\nr.dat 16x2 1\nr.dat 16 1\n", []string{words(1, 2, 7, 3, 4, 8)},
			"[{Signals at 200 Hz 200 [{Channel 1 emg mV}]} {Signals at 100 Hz 100 [{Channel 2 emg mV}]}] [[1 2 3 4] [7 8]] []",
		},
		"skew":           {"r 2 100 3\nr.dat 16 1\nr.dat 16:1 1\n", []string{words(1, 0, 2, 7, 3, 8)}, "[[1 7 2 8 3 NaN]] []"},
		"no rate":        {"r 1\nr.dat 16 1\n", []string{words(1)}, "default of 250 Hz"},
		"no gain":        {"r 1 100\nr.dat 16\n", []string{words(400)}, "[[2]] [its header gives no gain"},
		"wrong checksum": {"r 1 100 2\nr.dat 16 1 16 0 1 4 0 EMG\n", []string{words(1, 2)}, "EMG do not add up"},
		"too long":       {"r 1 100 2\nr.dat 16 1\n", []string{strings.Repeat("ab", 3000)}, "goes on past the record's 2"},
	} {
		got := readertest.MustRead(t, record(c.data...), []byte(c.header))
		if said := fmt.Sprint(got.Streams, got.Values, got.Warnings); !strings.Contains(said, c.want) {
			t.Errorf("%s: read %s", name, said)
		}
	}
}

func TestPackedGroupsRunAcrossFramesAndBlocks(t *testing.T) {
	const frames = 3 * formats.BlockValues
	var data []byte
	var want []float64
	for i := 0; i < 5*frames; i += 2 {
		a, b := i%2000, (i+1)%2000
		data, want = append(data, byte(a), byte(a>>8|b>>8<<4), byte(b)), append(want, float64(a), float64(b))
	}
	got := readertest.MustRead(t, record(string(data)), []byte("r 5 100\n"+strings.Repeat("r.dat 212 1\n", 5)))
	if !emgtest.Same(got.Values[0], want) {
		t.Error("the samples differ")
	}
}

func TestTheDateIsDayFirst(t *testing.T) {
	got := readertest.MustRead(t, record(words(1)), []byte("r 1 100 1 9:05:00.25 03/04/2019\nr.dat 16 1\n"))
	if want := time.Date(2019, 4, 3, 9, 5, 0, 250e6, time.Local); !got.Started.Equal(want) {
		t.Errorf("it began at %v", got.Started)
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	for header, want := range map[string]string{
		"":                                "does not begin as a WFDB header",
		"r/2 1 100\na 5\nb 5\n":           "several segments",
		"r 1 100\nr.dat 516\n":            "format 516",
		"r 1 100\nother.dat 16\n":         `"other.dat", which must be beside it`,
		"r 1 100\n../r.dat 16\n":          "must be beside it",
		"r 1 100 3\nr.dat 16\n":           "promises 3 samples, and it holds 2",
		"r 2 100\nr.dat 16\n":             "promises 2 signals",
		"r 2 100\nr.dat 16\nr.dat 80\n":   "another format",
		"r 1 fast\nr.dat 16\n":            `"fast" for the rate`,
		"r 1 100\nr.dat 16 high\n":        "not a number",
		"r 2000 100\n":                    "the limit is 1024",
		"r 1 100\nr.dat 16x9999999\n":     "samples in a frame",
		"r 1 1 999999999999999\nr.dat 16": "cut short",
	} {
		_, err := readertest.Read(t, record(words(1, 2)), []byte(header))
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestAnOversizedHeaderIsRefusedUnread(t *testing.T) {
	file := formats.File{Name: "r.hea", Size: 1 << 30, Open: func() (io.ReadCloser, error) {
		t.Error("it was opened")
		return nil, io.EOF
	}}
	_, err := Gather(file, nil, nil).Open(nil)
	emgtest.Refused(t, err, emg.ErrInvalid, "larger than 1 MB")
}

func FuzzHeader(f *testing.F) {
	readertest.Fuzz(f, record(strings.Repeat("\x01\x80\xff", 67), "\x00\x80\x07"),
		[]byte("r 3 500 2 9:05:00 03/04/2019\nr.dat 212x2:1+3 2(10)/uV 12 7 0 26 0 EMG\nr.dat 212\nr_2.dat 8 0\n"),
		[]byte("r 2 100\nr.dat 310x5 1\nr_2.dat 311:2 1e3/V\n"))
}
