// Package wav reads sound files of integers or floats, which sound cards and Backyard Brains' recorders write.
package wav

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/raw"
)

const (
	codecPCM        = 1
	codecFloat      = 3
	codecExtensible = 0xfffe

	headerBytes = 12
	maxChunks   = 1000 // before the samples
)

// Format also reads RIFX, which is big-endian, and RF64, which may pass 4 GB.
var Format = formats.Format{Name: "wav", Detect: detect, OpenAt: open}

func detect(head []byte) bool {
	return len(head) >= headerBytes && string(head[8:12]) == "WAVE" &&
		slices.Contains([]string{"RIFF", "RIFX", "RF64", "BW64"}, string(head[:4]))
}

// header is what the chunks before the samples say.
type header struct {
	order     binary.ByteOrder
	layout    raw.Layout
	rateHz    float64
	longBytes int64 // of the samples, in RF64
}

func open(file *io.SectionReader) (formats.Reader, error) {
	head, err := formats.ReadAt(file, 0, headerBytes)
	if err != nil {
		return nil, err
	}
	h := header{order: binary.LittleEndian}
	if string(head[:4]) == "RIFX" {
		h.order = binary.BigEndian
	}
	at := int64(headerBytes)
	for range maxChunks {
		tag, err := formats.ReadAt(file, at, 8)
		if err != nil {
			return nil, err
		}
		at += 8
		name, size := string(tag[:4]), int64(h.order.Uint32(tag[4:]))
		if name == "data" {
			return h.samples(file, at, size)
		}
		const longestRead = 40
		body, err := formats.ReadAt(file, at, min(size, longestRead))
		if err == nil && name == "fmt " {
			err = h.readFormat(body)
		} else if name == "ds64" && len(body) >= 16 {
			h.longBytes = int64(min(h.order.Uint64(body[8:]), math.MaxInt64))
		}
		if err != nil {
			return nil, err
		}
		at += size + size%2
	}
	return nil, emg.Invalidf("it has more than %d chunks before its samples, which is the limit", maxChunks)
}

func (h *header) readFormat(body []byte) error {
	if len(body) < 16 {
		return emg.Invalidf("it is damaged: its description of the samples has only %d bytes", len(body))
	}
	codec, channels := uint32(h.order.Uint16(body)), int(h.order.Uint16(body[2:]))
	sampleBytes, bits := int(h.order.Uint16(body[12:])), int(h.order.Uint16(body[14:]))
	if codec == codecExtensible && len(body) >= 28 {
		codec = h.order.Uint32(body[24:])
	}
	if codec != codecPCM && codec != codecFloat {
		return emg.Invalidf("its sound is compressed (codec %#x); save it as PCM or floating point", codec)
	} else if channels < 1 || channels > emg.MaxChannels {
		return emg.Invalidf("it has %d channels, and the limit is %d", channels, emg.MaxChannels)
	}
	size := sampleBytes / channels
	number := formats.NumberOf(fmt.Sprint("int", 8*size), h.order)
	if codec == codecFloat {
		number = formats.NumberOf(fmt.Sprint("float", 8*size), h.order)
	} else if size == 1 {
		number.Read = func(b []byte) float64 { return float64(b[0]) - 128 } // only these are stored without a sign
	}
	if number.Size == 0 || sampleBytes%channels != 0 || bits > 8*size {
		return emg.Invalidf("its samples have %d bytes for %d channels of %d bits, which Sinew cannot read",
			sampleBytes, channels, bits)
	}
	h.layout, h.rateHz = raw.Layout{Number: number, Channels: channels}, float64(h.order.Uint32(body[4:]))
	return nil
}

func (h *header) samples(file *io.SectionReader, at, size int64) (formats.Reader, error) {
	held := file.Size() - at
	if size == math.MaxUint32 && h.longBytes > 0 {
		size = h.longBytes
	}
	// A recorder writes one of these sizes first, and the true one when it stops.
	isUnclosed := size == 0 || (size > held && (size == math.MaxUint32 || size>>16 == 0x7fff))
	switch {
	case h.layout.Channels == 0:
		return nil, emg.Invalidf("it is damaged: its samples come before their description")
	case isUnclosed:
		size = held
	case size > held:
		return nil, emg.Invalidf("it is cut short: its header promises %d bytes of samples, and it holds %d",
			size, held)
	}
	r := raw.NewReader(io.NewSectionReader(file, at, size), h.layout, h.rateHz)
	if isUnclosed {
		r.Warn("the recorder never closed this file, so its length is taken from its size")
	}
	return r, nil
}
