package lsl

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	tagDeduced   = 1
	tagStamped   = 2
	patternStamp = 123456.789
	maxTextBytes = 1 << 16
)

// valueSizes are in bytes. Text has no fixed size, and liblsl gives that of its own string type.
var valueSizes = map[string]int{"float32": 4, "double64": 8, "int8": 1, "int16": 2, "int32": 4, "int64": 8, "string": 32}

// sample holds numbers or texts, by the stream's format.
type sample struct {
	stamp   float64
	deduced bool // the stamp was not sent, but follows from the one before
	numbers []float64
	texts   []string
}

// pattern returns one of the two samples that open a feed, by which an inlet knows that it decodes rightly.
func pattern(i info, offset int) sample {
	s := sample{stamp: patternStamp}
	for k := range i.ChannelCount {
		sign := int64(1 - 2*(k%2))
		if i.Format == "string" {
			s.texts = append(s.texts, strconv.FormatInt(sign*int64(10+k), 10))
			continue
		}
		n := int64(offset + k)
		s.numbers = append(s.numbers, float64(sign*map[string]int64{
			"float32": n, "double64": 1<<24 + 1 + n, "int8": (1 + n) % 127, "int16": (257 + n) % 32767, "int32": 65537 + n, "int64": 1<<31 + 1 + n,
		}[i.Format]))
	}
	return s
}

var patternOffsets = []int{4, 2}

// appendSample writes numbers as double64.
func appendSample(data []byte, s sample) []byte {
	data = binary.LittleEndian.AppendUint64(append(data, tagStamped), math.Float64bits(s.stamp))
	for _, number := range s.numbers {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(number))
	}
	for _, text := range s.texts {
		if len(text) <= math.MaxUint8 {
			data = append(data, 1, byte(len(text)))
		} else {
			data = binary.LittleEndian.AppendUint32(append(data, 4), uint32(len(text)))
		}
		data = append(data, text...)
	}
	return data
}

// sampleReader decodes a feed. After its first error it reads only zeros.
type sampleReader struct {
	from    *bufio.Reader
	info    info
	order   binary.ByteOrder
	stamp   float64
	scratch [8]byte
	err     error
}

func (r *sampleReader) unsigned(size int) uint64 {
	b := r.scratch[:size]
	if r.err == nil {
		_, r.err = io.ReadFull(r.from, b)
	}
	switch {
	case r.err != nil:
		return 0
	case size == 1:
		return uint64(b[0])
	case size == 2:
		return uint64(r.order.Uint16(b))
	case size == 4:
		return uint64(r.order.Uint32(b))
	}
	return r.order.Uint64(b)
}

func (r *sampleReader) number() float64 {
	size := valueSizes[r.info.Format]
	bits := r.unsigned(size)
	switch r.info.Format {
	case "float32":
		return float64(math.Float32frombits(uint32(bits)))
	case "double64":
		return math.Float64frombits(bits)
	}
	spare := 64 - 8*size
	return float64(int64(bits<<spare) >> spare)
}

func (r *sampleReader) text() string {
	width := int(r.unsigned(1))
	if r.err == nil && !slices.Contains([]int{1, 2, 4, 8}, width) {
		r.err = errors.New("the feed is garbled")
	}
	if r.err != nil {
		return ""
	}
	length := r.unsigned(width)
	if length > maxTextBytes {
		r.err = fmt.Errorf("a marker has %d bytes, and the most is %d", length, maxTextBytes)
	}
	if r.err != nil {
		return ""
	}
	text := make([]byte, length)
	_, r.err = io.ReadFull(r.from, text)
	return string(text)
}

// next reads a sample. Its stamp is 0 until the feed has given one.
func (r *sampleReader) next() (s sample, err error) {
	tag := r.unsigned(1)
	switch {
	case r.err != nil:
	case tag == tagStamped:
		r.stamp = math.Float64frombits(r.unsigned(8))
	case tag != tagDeduced:
		r.err = errors.New("the feed is garbled")
	case r.info.RateHz > 0 && r.stamp != 0:
		r.stamp += 1 / r.info.RateHz
	}
	for range r.info.ChannelCount {
		if r.info.Format == "string" {
			s.texts = append(s.texts, r.text())
		} else {
			s.numbers = append(s.numbers, r.number())
		}
	}
	s.stamp, s.deduced = r.stamp, tag == tagDeduced
	return s, r.err
}

func (r *sampleReader) checkPatterns() error {
	for _, offset := range patternOffsets {
		got, err := r.next()
		if want := pattern(r.info, offset); err != nil {
			return err
		} else if got.stamp != want.stamp || !slices.Equal(got.numbers, want.numbers) || !slices.Equal(got.texts, want.texts) {
			return errors.New("the outlet's test pattern is not what its format should give")
		}
	}
	r.stamp = 0
	return nil
}

// readHeaders reads lines of names and values up to an empty line, in lower case as liblsl does.
func readHeaders(from *bufio.Reader) (map[string]string, error) {
	const most = 100
	headers := map[string]string{}
	for range most {
		line, err := readLine(from)
		if err != nil || line == "" {
			return headers, err
		}
		line, _, _ = strings.Cut(strings.ToLower(line), ";")
		name, value, _ := strings.Cut(line, ":")
		headers[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return nil, errors.New("there are too many headers")
}

// readLine fails on a line longer than the reader's buffer.
func readLine(from *bufio.Reader) (string, error) {
	line, err := from.ReadSlice('\n')
	return strings.TrimSpace(string(line)), err
}
