// Package mat reads and writes MATLAB's version 5 files (what -v6 and -v7 save), and knows Ninapro's fields.
package mat

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Format also recognises version 7.3, to say how to save it again.
var Format = formats.Format{Name: "mat", Detect: func(head []byte) bool { return byteOrder(head) != nil }, OpenAt: open}

func byteOrder(head []byte) binary.ByteOrder {
	if len(head) < headerBytes || !bytes.HasPrefix(head, []byte("MATLAB")) {
		return nil
	}
	return map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(head[126:128])]
}

// kinds says what Ninapro's fields measure.
var kinds = map[string]emg.Kind{
	"emg": emg.KindEMG, "glove": emg.KindKinematic, "inclin": emg.KindKinematic, "angles": emg.KindKinematic,
}

type reader struct {
	*workspace
	contents     formats.Contents
	signals      []variable
	next, length int64
}

func open(file *io.SectionReader) (formats.Reader, error) {
	head, err := formats.ReadAt(file, 0, headerBytes)
	if err != nil {
		return nil, err
	}
	r := &reader{workspace: &workspace{order: byteOrder(head)}}
	if r.order == nil {
		return nil, emg.Invalidf("it is not a MATLAB file")
	} else if r.order.Uint16(head[124:]) != 0x0100 {
		return nil, emg.Invalidf("it is a MATLAB v7.3 (HDF5) file; in MATLAB, load it and save it again with save('name.mat', '-v7')")
	}
	if err = r.list(file); err == nil {
		err = r.describe()
	}
	if err == nil {
		err = r.readTrials()
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Samples run along a matrix's longer side, except in a field of Ninapro's, where they always run down.
func (v variable) runsDown() bool {
	return v.rows >= v.columns || (kinds[v.name] != "" && v.columns <= 64 && v.rows > 16)
}

func (v variable) size() (samples, channels int64) {
	if v.runsDown() {
		return v.rows, v.columns
	}
	return v.columns, v.rows
}

// describe makes one stream of the matrices that are as long as the EMG, or else as the longest.
func (r *reader) describe() error {
	candidates := slices.DeleteFunc(slices.Clone(r.variables), func(v variable) bool {
		return v.number.Size == 0 || v.rows*v.columns == 1 || slices.Contains(labelFields, strings.ToLower(v.name))
	})
	if len(candidates) == 0 {
		return emg.Invalidf("it holds no matrix of samples; save them as a plain numeric matrix, not in a cell array or a table")
	}
	isEMG := func(v variable) bool { return strings.EqualFold(v.name, "emg") }
	named := slices.IndexFunc(candidates, isEMG)
	if named >= 0 {
		first := candidates[named]
		candidates = slices.Insert(slices.Delete(candidates, named, named+1), 0, first)
		r.length, _ = first.size()
	} else {
		for _, v := range candidates {
			r.length = max(r.length, v.rows, v.columns)
		}
	}
	stream := emg.Stream{Name: "Signals", RateHz: r.scalar("frequency", "fs", "srate", "rate", "sampling_rate", "samplingrate", "sample_rate", "samplerate", "sfreq")}
	for _, v := range candidates {
		samples, channels := v.size()
		if samples != r.length {
			r.leftOut = append(r.leftOut, v.name)
			continue
		} else if int64(len(stream.Channels))+channels > emg.MaxChannels {
			return emg.Invalidf("with %.40q it has more than %d channels, which is the limit", v.name, emg.MaxChannels)
		}
		r.signals, stream.Channels = append(r.signals, v), append(stream.Channels, r.channels(v, int(channels), named >= 0)...)
	}
	if len(r.leftOut) > 0 {
		r.warn("these are not numeric matrices of %d samples, and were left out: %.200s", r.length, strings.Join(r.leftOut, ", "))
	}
	formats.NameApart(stream.Channels)
	r.contents.Streams, r.contents.Values = []emg.Stream{stream}, r.length*int64(len(stream.Channels))
	return nil
}

func (r *reader) channels(v variable, count int, hasEMGField bool) []emg.Channel {
	channels := make([]emg.Channel, count)
	names, units := r.find(v.name+"_names").text, r.find(v.name+"_units").text
	for i := range channels {
		name, unit := v.name, ""
		if len(names) == count {
			name = names[i]
		} else if count > 1 {
			name = fmt.Sprint(v.name, " ", i+1)
		}
		if len(units) == count {
			unit = units[i]
		}
		channels[i] = formats.NewChannel(name, unit)
		if kind := kinds[strings.ToLower(v.name)]; kind != "" || v.name == "t" || (hasEMGField && channels[i].Kind == emg.KindEMG) {
			channels[i].Kind = cmp.Or(kind, emg.KindOther)
		}
	}
	return channels
}

func (r *reader) warn(format string, args ...any) {
	r.contents.Warnings = append(r.contents.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) Next() (int, emg.Block, error) {
	width := int64(len(r.contents.Streams[0].Channels))
	count := min(r.length-r.next, max(512, 4*formats.BlockValues/width))
	if count == 0 {
		return 0, emg.Block{}, io.EOF
	}
	block := emg.Block{First: r.next, Channels: int(width), Values: make([]float64, count*width)}
	into := block.Values
	for _, v := range r.signals {
		if err := v.fill(into, width, r.next, count); err != nil {
			return 0, emg.Block{}, err
		}
		_, channels := v.size()
		into = into[channels:]
	}
	r.next += count
	return 0, block, nil
}

// fill copies samples into the first columns of rows of the given width.
func (v variable) fill(rows []float64, width, first, count int64) error {
	_, channels := v.size()
	if !v.runsDown() {
		values, err := v.read(first*channels, count*channels)
		for i := range int64(len(values)) / channels {
			copy(rows[i*width:], values[i*channels:][:channels])
		}
		return err
	}
	for c := range channels {
		values, err := v.read(c*v.rows+first, count)
		if err != nil {
			return err
		}
		for i, value := range values {
			rows[int64(i)*width+c] = value
		}
	}
	return nil
}

func (r *reader) Contents() formats.Contents { return r.contents }
