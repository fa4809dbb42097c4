// Package edf reads and writes the European Data Format and BioSemi's 24-bit variant, with the annotations of EDF+ and BDF+.
package edf

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

const (
	edfMagic = "0       "
	bdfMagic = "\xffBIOSEMI"
)

// The two formats differ in the width of a sample.
var (
	EDF = formats.Format{Name: "edf", Detect: startsWith(edfMagic), OpenAt: open}
	BDF = formats.Format{Name: "bdf", Detect: startsWith(bdfMagic), OpenAt: open}
)

// A table padded with spaces can start with a zero too, but it has line ends. Writers leave the date blank, or get the
// size of the header wrong, but not both.
func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool {
		if len(head) < headerBytes || bytes.ContainsAny(head[168:headerBytes], "\r\n") {
			return false
		}
		version := strings.ReplaceAll(string(head[:len(magic)]), "\x00", " ")
		size, signals := number(string(head[184:192])), number(string(head[252:256]))
		hasDate := !math.IsNaN(size) && strings.ContainsAny(string(head[170:171]), ".:-/")
		return version == magic && (hasDate || size == headerBytes*(1+signals))
	}
}

type reader struct {
	*header
	file    *io.SectionReader
	streams []emg.Stream
	members [][]signal // by stream

	read        int64 // records
	record      []byte
	slot        float64 // where the record belongs, in records, counting pauses
	start       float64 // of the first record
	next        int     // the stream to hand out
	annotations []annotation
	status      int
}

func open(file *io.SectionReader) (formats.Reader, error) {
	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	r := &reader{header: h, file: file, slot: -1}
	signals := slices.DeleteFunc(slices.Clone(h.signals), func(s signal) bool { return s.isAnnotations() || s.samples == 0 })
	if len(signals) == 0 {
		return nil, formats.ErrNoSignal
	} else if !(h.seconds > 0) {
		return nil, emg.Invalidf("its header gives no duration for a record, so it has no sampling rate")
	}
	for i, channel := range h.channels(signals) {
		rate := float64(signals[i].samples) / h.seconds
		at := slices.IndexFunc(r.streams, func(s emg.Stream) bool { return s.RateHz == rate })
		if at < 0 {
			at, r.members = len(r.streams), append(r.members, nil)
			r.streams = append(r.streams, emg.Stream{Name: fmt.Sprintf("Signals at %.6g Hz", rate), RateHz: rate})
		}
		r.streams[at].Channels, r.members[at] = append(r.streams[at].Channels, channel), append(r.members[at], signals[i])
	}
	r.next = len(r.streams)
	return r, nil
}

func (h *header) channels(signals []signal) (channels []emg.Channel) {
	var descriptions []string
	for _, s := range signals {
		channel := formats.NewChannel(s.fields[label], s.fields[dimension])
		if kind := emg.Kind(s.fields[transducer]); h.ours && (kind == emg.KindEMG || kind == emg.KindKinematic || kind == emg.KindOther) {
			channel.Kind = kind
		}
		channels, descriptions = append(channels, channel), append(descriptions, s.fields[label]+s.fields[transducer])
	}
	formats.TrustEMGNames(channels, descriptions)
	formats.NameApart(channels)
	return channels
}

func (r *reader) Next() (int, emg.Block, error) {
	if r.next == len(r.streams) {
		if err := r.readRecord(); err != nil {
			return 0, emg.Block{}, err
		}
		r.next = 0
	}
	signals := r.members[r.next]
	samples, lowest := signals[0].samples, -1<<(8*r.width-1)
	block := emg.Block{First: int64(math.Floor(r.slot*float64(samples) + 0.5)), Channels: len(signals), Values: make([]float64, samples*len(signals))}
	for c, s := range signals {
		for i := range samples {
			value := r.sample(s, i)
			if block.Values[i*len(signals)+c] = float64(value)*s.gain + s.zero; r.ours && value == lowest {
				block.Values[i*len(signals)+c] = math.NaN()
			}
		}
	}
	if r.next++; r.read == r.records {
		block = formats.TrimMissing(block)
	}
	return r.next - 1, block, nil
}

func (r *reader) sample(s signal, i int) int {
	b := r.record[s.offset+i*r.width:]
	if r.width == 2 {
		return int(b[0]) | int(int8(b[1]))<<8
	}
	return int(b[0]) | int(b[1])<<8 | int(int8(b[2]))<<16
}

func (r *reader) readRecord() (err error) {
	if r.read == r.records {
		return io.EOF
	}
	if r.record, err = formats.ReadAt(r.file, r.size()+r.read*int64(r.recordBytes), int64(r.recordBytes)); err != nil {
		return err
	}
	time, longest := math.NaN(), 0
	for _, s := range r.signals {
		if longest = max(longest, s.samples); s.isAnnotations() {
			first, found := parseAnnotations(r.record[s.offset:][:s.samples*r.width])
			if r.annotations = append(r.annotations, found...); math.IsNaN(time) {
				time = first
			}
		}
	}
	if r.read++; r.read == 1 && !math.IsNaN(time) {
		r.start = time
	}
	if r.slot++; r.discontinuous {
		if err := r.skipPause(time, longest); err != nil {
			return err
		}
	}
	r.readTriggers()
	if len(r.annotations) > formats.MaxEvents {
		return emg.Invalidf("it has more than %d annotations, which is the limit", formats.MaxEvents)
	}
	return nil
}

// skipPause moves a record of an interrupted recording to its own time.
func (r *reader) skipPause(time float64, samples int) error {
	late := ((time-r.start)/r.seconds - r.slot) * float64(samples)
	if !(late > -1 && late < formats.MaxGap) {
		return emg.Invalidf("record %d is timed at %g s, which does not follow from the one before", r.read, time)
	}
	// Binary fractions of a record add up exactly, so that no stream's samples overlap.
	const grain = 1 << 24
	if late >= 0.5 {
		r.slot += math.Round(late/float64(samples)*grain) / grain
	}
	return nil
}

// readTriggers notes the codes in the low bits of BioSemi's status channel.
func (r *reader) readTriggers() {
	for _, s := range r.signals {
		if r.width != 3 || r.ours || s.fields[label] != "Status" {
			continue
		}
		for i := range s.samples {
			code := r.sample(s, i) & 0xffff
			if code != r.status && code != 0 {
				onset := r.start + (r.slot+float64(i)/float64(s.samples))*r.seconds
				r.annotations = append(r.annotations, annotation{onset: onset, text: fmt.Sprint("Trigger ", code)})
			}
			r.status = code
		}
	}
}

func (r *reader) Contents() formats.Contents {
	contents := formats.Contents{Streams: r.streams, Warnings: r.warnings, Started: r.started, KindsStated: r.ours}
	for _, signals := range r.members {
		contents.Values += r.records * int64(len(signals)*signals[0].samples)
	}
	// Our own gaps are already in the samples.
	annotations := slices.DeleteFunc(slices.Clone(r.annotations), func(a annotation) bool { return r.ours && a.text == gapText })
	contents.Trials, contents.Events = interpret(annotations, r.start, contents.Clock(emg.Reference(r.streams)))
	return contents
}
