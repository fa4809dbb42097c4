// Package c3d reads the analog channels, angles and events of motion capture's C3D files.
package c3d

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

const blockBytes = 512

// Format has a single byte for a signature, so it also asks that the file is not text.
var Format = formats.Format{
	Name: "c3d",
	Detect: func(head []byte) bool {
		return len(head) >= blockBytes && head[0] > 1 && head[1] == 0x50 && !text.Is(head)
	},
	OpenAt: open,
}

type reader struct {
	processor
	parameters
	contents formats.Contents
	file     *io.SectionReader

	data, frames int64 // where the frames begin, and how many
	frameHz      float64
	firstFrame   float64 // counted from 0
	points       int
	values       int     // analog ones in a frame
	width        int     // bytes in a value
	pointScale   float64 // negative if the values are floats

	offsets, scales []float64 // by analog channel
	unsigned        bool
	angles          []int // points

	next    int64
	pending []emg.Block // by stream, for the last ones
}

func open(file *io.SectionReader) (formats.Reader, error) {
	header, err := formats.ReadAt(file, 0, blockBytes)
	if err != nil {
		return nil, err
	}
	at := (int64(header[0]) - 1) * blockBytes
	section, err := formats.ReadAt(file, at, max(4, min(file.Size()-at, 255*blockBytes)))
	if err != nil {
		return nil, err
	}
	r := &reader{file: file, processor: processor(section[3])}
	if r.processor < intel || r.processor > mips {
		return nil, emg.Invalidf("it is not a C3D file from an Intel, DEC or MIPS processor (its type is %d)", section[3])
	}
	r.data = (int64(r.word(header[16:])) - 1) * blockBytes
	if r.data >= at+4 && r.data-at < int64(len(section)) {
		section = section[:r.data-at]
	}
	if r.parameters, err = r.readParameters(section[4:]); err != nil {
		return nil, err
	}
	if err := r.measure(header); err != nil {
		return nil, err
	}
	if err := r.describeAnalog(int(r.word(header[18:]))); err != nil {
		return nil, err
	}
	r.checkRate("POINT:RATE", r.frameHz)
	r.describeAngles()
	r.readEvents(header)
	if len(r.contents.Streams) == 0 {
		return nil, emg.Invalidf("it has marker positions only, and no analog channels or angles")
	}
	return r, nil
}

func (r *reader) frameBytes() int64 { return int64((4*r.points + r.values) * r.width) }

func (r *reader) measure(header []byte) error {
	r.points, r.values, r.width = int(r.word(header[2:])), int(r.word(header[4:])), 2
	if r.pointScale, r.frameHz = r.float(header[12:]), r.float(header[20:]); r.pointScale < 0 {
		r.width = 4
	}
	// A float of 32 bits holds 59.94 as 59.939999.
	r.frameHz, _ = strconv.ParseFloat(strconv.FormatFloat(r.frameHz, 'g', -1, 32), 64)
	first, last := float64(r.word(header[6:])), float64(r.word(header[8:]))
	if start, end := r.parameters["TRIAL:ACTUAL_START_FIELD"], r.parameters["TRIAL:ACTUAL_END_FIELD"]; end.unsigned(1, 0) > 0 {
		first, last = start.unsigned(0, first)+65536*start.unsigned(1, 0), end.unsigned(0, 0)+65536*end.unsigned(1, 0)
	}
	frames := last - first + 1
	if last == math.MaxUint16 {
		frames = max(frames, r.parameters["POINT:LONG_FRAMES"].number(0, 0), r.parameters["POINT:FRAMES"].number(0, 0))
	}
	if !(r.frameHz > 0) || r.frameBytes() == 0 || r.data <= 0 || frames < 1 {
		return emg.Invalidf("its header gives no frames, or no rate for them")
	} else if held := (r.file.Size() - r.data) / r.frameBytes(); frames > float64(held) {
		return emg.Invalidf("it is cut short: its header promises %.0f frames, and it holds %d", frames, max(0, held))
	}
	r.frames, r.firstFrame = int64(frames), max(0, first-1)
	return r.lookPastLastFrame(last == math.MaxUint16 && frames <= last)
}

// lookPastLastFrame minds that the header counts frames in 16 bits. Some writers let the count of a long trial stick at
// its greatest, and some let it wrap round. The frames are padded with zeros to a whole block.
func (r *reader) lookPastLastFrame(isStuck bool) error {
	const wrap = 1 << 16
	end := r.file.Size()
	if rotations := int64(r.parameters["ROTATION:DATA_START"].unsigned(0, 0)-1) * blockBytes; rotations > r.data {
		end = min(end, rotations)
	}
	spare := (end-r.data)/r.frameBytes() - r.frames
	padding := (blockBytes - 1) / r.frameBytes()
	switch {
	case spare <= padding:
		return nil
	case isStuck:
		tail, err := formats.ReadAt(r.file, r.data+(r.frames+spare-padding)*r.frameBytes(), padding*r.frameBytes())
		if err != nil {
			return err
		}
		zeros := len(tail) - len(bytes.TrimRight(tail, "\x00"))
		r.frames += spare - int64(zeros)/r.frameBytes()
	case spare%wrap <= padding:
		r.frames += spare / wrap * wrap
	default:
		r.warn("it goes on past the %d frames that its header gives, and that part was left out", r.frames)
		return nil
	}
	r.warn("it is longer than its header can count, so its %d frames are counted from its size", r.frames)
	return nil
}

// checkRate says so if a parameter gives another rate than the frames have.
func (r *reader) checkRate(parameter string, rateHz float64) {
	const tolerance = 0.005
	if stated := r.parameters[parameter].number(0, 0); stated > 0 && math.Abs(stated/rateHz-1) > tolerance {
		r.warn("its header gives %.6g Hz and %s says %.6g Hz; the first is taken", rateHz, parameter, stated)
	}
}

func (r *reader) warn(format string, args ...any) {
	r.contents.Warnings = append(r.contents.Warnings, fmt.Sprintf(format, args...))
}

func (r *reader) describeAnalog(perFrame int) error {
	if r.values == 0 {
		return nil
	}
	count := int(r.parameters["ANALOG:USED"].number(0, float64(r.values/max(1, perFrame))))
	if count < 1 || count > emg.MaxChannels || r.values%count != 0 {
		return emg.Invalidf("it gives %d analog channels for %d values a frame; the limit is %d", count, r.values, emg.MaxChannels)
	}
	stream := emg.Stream{Name: "Analog", RateHz: r.frameHz * float64(r.values/count)}
	r.checkRate("ANALOG:RATE", stream.RateHz)
	labels, notes, units := r.list("ANALOG:LABELS"), r.list("ANALOG:DESCRIPTIONS"), r.list("ANALOG:UNITS")
	offsets, scales := r.list("ANALOG:OFFSET"), r.list("ANALOG:SCALE")
	format := r.parameters["ANALOG:FORMAT"].text(0)
	r.unsigned = strings.EqualFold(format, "UNSIGNED")
	// Files from before that parameter show an unsigned 16-bit converter only by its zero, which is near 32768.
	if format == "" && slices.ContainsFunc(offsets.numbers, func(zero float64) bool { return math.Abs(zero) > 30000 }) {
		r.unsigned = true
		r.warn("it does not say whether its analog values have a sign; by their offsets they are read as unsigned")
	}
	var descriptions []string
	for c := range count {
		offset := offsets.number(c, 0)
		if r.unsigned {
			offset = offsets.unsigned(c, 0)
		}
		r.offsets, r.scales = append(r.offsets, offset), append(r.scales, scales.number(c, 1)*r.parameters["ANALOG:GEN_SCALE"].number(0, 1))
		stream.Channels, descriptions = append(stream.Channels, formats.NewChannel(labels.text(c), units.text(c))), append(descriptions, labels.text(c)+notes.text(c))
	}
	formats.TrustEMGNames(stream.Channels, descriptions)
	r.add(stream, int64(r.values))
	return nil
}

func (r *reader) describeAngles() {
	stream := emg.Stream{Name: "Angles", RateHz: r.frameHz}
	labels, angles := r.list("POINT:LABELS"), r.list("POINT:ANGLES").texts
	for point := range r.points {
		if label := labels.text(point); label != "" && slices.Contains(angles, label) {
			r.angles = append(r.angles, point)
			for _, axis := range []string{" X", " Y", " Z"} {
				stream.Channels = append(stream.Channels, formats.NewChannel(formats.WithoutSubject(label)+axis, cmp.Or(r.parameters["POINT:ANGLE_UNITS"].text(0), "deg")))
			}
		}
	}
	if len(r.angles) > 0 {
		r.add(stream, int64(len(stream.Channels)))
	}
	if markers := r.points - len(r.angles); markers > 0 {
		r.warn("%d points that are not angles, such as markers, were left out", markers)
	}
}

func (r *reader) add(stream emg.Stream, valuesPerFrame int64) {
	formats.NameApart(stream.Channels)
	r.contents.Streams, r.contents.Values = append(r.contents.Streams, stream), r.contents.Values+r.frames*valuesPerFrame
}

// readEvents takes them from the parameters, or else from the header. They are timed from frame 1, which may have been cropped.
func (r *reader) readEvents(header []byte) {
	r.contents.Axis.Start = r.firstFrame / r.frameHz
	add := func(seconds float64, name string) {
		if math.Abs(seconds) < 1e9 {
			r.contents.Events = append(r.contents.Events, formats.Event{Time: seconds - r.contents.Axis.Start, Text: strings.Trim(name, " \x00")})
		}
	}
	times, labels, sides := r.list("EVENT:TIMES"), r.list("EVENT:LABELS"), r.list("EVENT:CONTEXTS")
	for i := range min(len(times.numbers)/2, int(r.parameters["EVENT:USED"].number(0, formats.MaxEvents))) {
		add(60*times.numbers[2*i]+times.numbers[2*i+1], sides.text(i)+" "+labels.text(i))
	}
	if len(r.contents.Events) == 0 {
		for i := range min(18, int(r.word(header[300:]))) {
			add(r.float(header[304+4*i:]), text.String(header[396+4*i:][:4]))
		}
	}
}

func (r *reader) Next() (int, emg.Block, error) {
	if len(r.pending) == 0 {
		if err := r.readFrames(); err != nil {
			return 0, emg.Block{}, err
		}
	}
	stream, block := len(r.contents.Streams)-len(r.pending), r.pending[0]
	r.pending = r.pending[1:]
	return stream, block, nil
}

func (r *reader) readFrames() error {
	count := min(r.frames-r.next, 1+4*formats.BlockValues/r.frameBytes())
	if count == 0 {
		return io.EOF
	}
	data, err := formats.ReadAt(r.file, r.data+r.next*r.frameBytes(), count*r.frameBytes())
	if err != nil {
		return err
	}
	analog := emg.Block{First: r.next * int64(r.values/max(1, len(r.scales))), Channels: len(r.scales)}
	angles := emg.Block{First: r.next, Channels: 3 * len(r.angles)}
	for frame := range slices.Chunk(data, int(r.frameBytes())) {
		for i := range r.values {
			c := i % len(r.scales)
			analog.Values = append(analog.Values, (r.value(frame, 4*r.points+i, r.unsigned)-r.offsets[c])*r.scales[c])
		}
		for _, point := range r.angles {
			scale := 1.0
			if r.value(frame, 4*point+3, false) < 0 { // the point was not seen
				scale = math.NaN()
			} else if r.width == 2 {
				scale = r.pointScale
			}
			for axis := range 3 {
				angles.Values = append(angles.Values, scale*r.value(frame, 4*point+axis, false))
			}
		}
	}
	r.next += count
	r.pending = slices.DeleteFunc([]emg.Block{analog, angles}, func(b emg.Block) bool { return b.Channels == 0 })
	return nil
}

func (r *reader) value(frame []byte, i int, unsigned bool) float64 {
	if r.width == 4 {
		return r.float(frame[4*i:])
	} else if unsigned {
		return float64(r.word(frame[2*i:]))
	}
	return float64(int16(r.word(frame[2*i:])))
}

func (r *reader) Contents() formats.Contents { return r.contents }
