package arrays

import (
	"fmt"
	"io"

	"sinew/emg"
	"sinew/formats"
)

// reader reads signals side by side, as one stream.
type reader struct {
	*File
	contents formats.Contents

	all     []*signal
	lead    *signal   // the likeliest, or the one that was asked for
	signals []*signal // those that are read, the lead among them
	gaps    []gap
	scales  []scale

	piece   int
	inPiece int64 // rows read of that piece
	row     int64 // rows read in all
	passed  int   // gaps
}

// layouts are the programs whose files say more than the names of their arrays do. Each reports whether it knows
// the file, and if so has described it.
var layouts = []func(*reader) (bool, error){(*reader).bioPatRec, (*reader).labChart, (*reader).openSignals}

func newReader(file *File, wanted string) (*reader, error) {
	file.sortGroups()
	all, err := file.signals()
	if err != nil {
		return nil, err
	}
	file.occupied = placesOf(substantial(where(all, (*signal).isCandidate)))
	r := &reader{File: file, all: all}
	if err := r.choose(wanted); err != nil {
		return nil, err
	}
	if err := r.describe(); err != nil {
		return nil, err
	}
	if file.comparisons > maxComparisons {
		return nil, emg.Invalidf("it has too many arrays of one name to tell which belong together")
	}
	stream := r.contents.Streams[0]
	formats.NameApart(stream.Channels)
	r.contents.Part = r.lead.path
	r.contents.Values = r.lead.length() * int64(len(stream.Channels))
	for _, span := range r.lead.spans()[1:] {
		r.contents.Takes = append(r.contents.Takes, r.sampleAt(span.Start))
	}
	r.contents.Trials = formats.MapSpans(r.contents.Trials, func(rows emg.Span) emg.Span {
		return emg.Span{Start: r.sampleAt(rows.Start), End: r.sampleAt(rows.End-1) + 1}
	})
	return r, nil
}

func (r *reader) describe() error {
	for _, layout := range layouts {
		if known, err := layout(r); known || err != nil {
			return err
		}
	}
	if err := r.checkSize(); err != nil {
		return err
	}
	var channels []emg.Channel
	for _, s := range r.signals {
		r.readScales(s, len(channels))
		channels = append(channels, r.channelsOf(s)...)
	}
	if r.lead.guess != "" {
		r.warn("%s", r.lead.guess)
	}
	rates, err := r.readTimes(r.statedRates(r.lead))
	if err != nil {
		return err
	}
	r.setStream(channels, rates)
	return r.readTrials()
}

func (r *reader) setStream(channels []emg.Channel, rates []statedRate) {
	r.contents.Streams = []emg.Stream{{Name: "Signals", RateHz: r.settleRate(rates), Channels: channels}}
}

// checkSize refuses too much before any of it is read. An HDF5 file can claim values that it never stored.
func (r *reader) checkSize() error {
	var channels int64
	var bytes float64
	for _, s := range r.signals {
		channels += s.channels()
		bytes += s.values() * float64(s.array.Number.Size)
		if channels > emg.MaxChannels {
			return emg.Invalidf("with %.80q it has more than %d channels, which is the limit; %s",
				s.path, emg.MaxChannels, howToChoose)
		}
	}
	if len(r.lead.pieces) > formats.MaxTrials {
		return emg.Invalidf("%.80s has more than %d takes, which is the limit", r.lead.path, formats.MaxTrials)
	}
	return r.Admit(bytes)
}

func (r *reader) warn(format string, args ...any) {
	r.contents.Warnings = append(r.contents.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) Next() (int, emg.Block, error) {
	if r.piece == len(r.lead.pieces) {
		return 0, emg.Block{}, io.EOF
	}
	width := int64(len(r.contents.Streams[0].Channels))
	length := r.lead.pieces[r.piece].length
	count := min(length-r.inPiece, max(512, 4*formats.BlockValues/width))
	for r.passed < len(r.gaps) && r.gaps[r.passed].row <= r.row {
		r.passed++
	}
	if r.passed < len(r.gaps) {
		count = min(count, r.gaps[r.passed].row-r.row)
	}
	block := emg.Block{First: r.sampleAt(r.row), Channels: int(width), Values: make([]float64, count*width)}
	rows := block.Values
	for _, s := range r.signals {
		if err := s.pieces[r.piece].fill(rows, width, r.inPiece, count); err != nil {
			return 0, emg.Block{}, err
		}
		rows = rows[s.channels():]
	}
	r.rescale(block)
	r.row += count
	r.inPiece += count
	if r.inPiece == length {
		r.piece, r.inPiece = r.piece+1, 0
	}
	return 0, block, nil
}

func (r *reader) Contents() formats.Contents { return r.contents }
