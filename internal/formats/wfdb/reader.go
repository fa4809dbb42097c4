package wfdb

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// channel is a signal that is being read.
type channel struct {
	signal
	cursor *cursor
	place  int // of its first sample in a frame

	level int32 // the latest sample
	sum   int64
}

type reader struct {
	*header
	streams  []emg.Stream // one for each number of samples a frame
	members  [][]*channel // by stream
	cursors  []*cursor
	promised bool  // the header gives the length, and so checksums
	step     int64 // frames in a block

	frames emg.Span // that the cursors hold
	next   int      // stream to hand out
}

func open(h *header, named map[string]formats.File, files formats.Opener) (formats.Reader, error) {
	r := &reader{header: h, promised: h.length > 0}
	channels, data, err := layOut(h.signals, named)
	if err != nil {
		return nil, err
	}
	width := 0
	for _, file := range data {
		width += file.width
	}
	if width > maxFrameSamples {
		return nil, emg.Invalidf("it has %d samples in a frame, and the limit is %d", width, maxFrameSamples)
	}
	r.step = int64(max(1, formats.BlockValues/width))
	err = r.measure(data)
	if err == nil {
		err = r.openCursors(channels, data, files)
	}
	if err != nil {
		return nil, err
	}
	r.describe(channels)
	return r, nil
}

// layOut finds each signal's place in the frames of its file.
func layOut(signals []signal, named map[string]formats.File) (channels []*channel, data []*dataFile, err error) {
	for i, s := range signals {
		file, found := named[s.file]
		if !found {
			return nil, nil, emg.Invalidf("its samples are in %.80q, which must be beside it and is not", s.file)
		}
		at := slices.IndexFunc(data, func(d *dataFile) bool { return d.Name == file.Name })
		if at < 0 {
			at = len(data)
			data = append(data, &dataFile{File: file, packing: packings[s.format], format: s.format, offset: s.offset})
		}
		if s.format != data[at].format {
			return nil, nil, emg.Invalidf("signal %d has another format than the others in %s", i+1, s.file)
		}
		if s.format == differences && s.skew > 0 {
			return nil, nil, emg.Invalidf("signal %d has a skew in format 8, which is not read", i+1)
		}
		s.file = file.Name
		channels = append(channels, &channel{signal: s, place: data[at].width, level: int32(s.initial)})
		data[at].width += s.perFrame
	}
	return channels, data, nil
}

// measure holds the files to the header's length, or takes that of the shortest.
func (r *reader) measure(data []*dataFile) error {
	byLength := func(a, b *dataFile) int { return cmp.Compare(a.frames(), b.frames()) }
	shortest, longest := slices.MinFunc(data, byLength), slices.MaxFunc(data, byLength)
	if shortest.frames() < r.length {
		return emg.Invalidf("%s is cut short: the header promises %d samples, and it holds %d",
			shortest.Name, r.length, shortest.frames())
	}
	r.length = cmp.Or(r.length, shortest.frames())
	// Old files are padded to whole blocks, and skewed signals run on.
	const paddingBytes = 4096
	beyond := (longest.frames() - r.length) * int64(longest.width)
	isSkewed := slices.ContainsFunc(r.signals, func(s signal) bool { return s.skew > 0 })
	if beyond > longest.samplesIn(paddingBytes) && !isSkewed {
		r.warn(fmt.Sprintf("%s goes on past the record's %d samples, and that part was left out",
			longest.Name, r.length))
	}
	return nil
}

func (r *reader) openCursors(channels []*channel, data []*dataFile, files formats.Opener) (err error) {
	const maxSkews = 16 // each means reading the file again
	skews := map[string]int{}
	for i, c := range channels {
		at := slices.IndexFunc(channels[:i], func(o *channel) bool { return o.file == c.file && o.skew == c.skew })
		if at >= 0 {
			c.cursor = channels[at].cursor
			continue
		}
		skews[c.file]++
		if skews[c.file] > maxSkews {
			return emg.Invalidf("%s has more than %d different skews, which is the limit", c.file, maxSkews)
		}
		file := data[slices.IndexFunc(data, func(d *dataFile) bool { return d.Name == c.file })]
		c.cursor, err = newCursor(files, file, c.skew)
		if err != nil {
			return err
		}
		r.cursors = append(r.cursors, c.cursor)
	}
	return nil
}

func (r *reader) describe(channels []*channel) {
	described, descriptions := make([]emg.Channel, len(channels)), make([]string, len(channels))
	for i, c := range channels {
		described[i], descriptions[i] = formats.NewChannel(c.description, c.unit), c.description
	}
	formats.TrustEMGNames(described, descriptions)
	formats.NameApart(described)
	for i, c := range channels {
		at := slices.IndexFunc(r.members, func(stream []*channel) bool { return stream[0].perFrame == c.perFrame })
		if at < 0 {
			rate := r.rateHz * float64(c.perFrame)
			at, r.members = len(r.members), append(r.members, nil)
			r.streams = append(r.streams, emg.Stream{Name: fmt.Sprintf("Signals at %.6g Hz", rate), RateHz: rate})
		}
		r.members[at], r.streams[at].Channels = append(r.members[at], c), append(r.streams[at].Channels, described[i])
	}
	r.next = len(r.streams)
}

func (r *reader) Next() (int, emg.Block, error) {
	if r.next == len(r.streams) {
		if r.frames.End == r.length {
			return 0, emg.Block{}, io.EOF
		}
		r.frames = emg.Span{Start: r.frames.End, End: min(r.length, r.frames.End+r.step)}
		r.next = 0
		for _, c := range r.cursors {
			if err := c.advance(r.frames.Len()); err != nil {
				return 0, emg.Block{}, err
			}
		}
	}
	channels := r.members[r.next]
	perFrame := int64(channels[0].perFrame)
	block := emg.MissingBlock(emg.Span{Start: r.frames.Start * perFrame, End: r.frames.End * perFrame}, len(channels))
	for i, c := range channels {
		c.fill(block, i)
	}
	r.next++
	return r.next - 1, block, nil
}

// fill converts the samples that the channel's cursor holds into a column of the block.
func (c *channel) fill(block emg.Block, column int) {
	isSteps, invalid := c.format == differences, c.cursor.invalid()
	for frame := range slices.Chunk(c.cursor.frames, c.cursor.width) {
		for _, sample := range frame[c.place:][:c.perFrame] {
			if isSteps {
				sample += c.level
			}
			c.level = sample
			c.sum += int64(sample)
			if isSteps || sample != invalid {
				block.Values[column] = formats.Finite((float64(sample) - c.baseline) / c.gain)
			}
			column += block.Channels
		}
	}
}

// isDamaged compares the checksum. Many programs write 0 in its place.
func (c *channel) isDamaged() bool {
	return c.checksum != 0 && c.skew == 0 && uint16(c.checksum) != uint16(c.sum)
}

func (r *reader) Contents() formats.Contents {
	contents := formats.Contents{Streams: r.streams, Started: r.started, Warnings: slices.Clone(r.warnings)}
	var damaged []string
	for s, channels := range r.members {
		for i, c := range channels {
			if r.promised && r.frames.End == r.length && c.isDamaged() {
				damaged = append(damaged, r.streams[s].Channels[i].Name)
			}
		}
	}
	if len(damaged) > 0 {
		contents.Warnings = append(contents.Warnings, fmt.Sprintf(
			"the samples of %.200s do not add up to the header's checksum, so they may be damaged",
			strings.Join(damaged, ", ")))
	}
	return contents
}
