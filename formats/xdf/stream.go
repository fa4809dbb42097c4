package xdf

import (
	"cmp"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

// stream is one outlet of the Lab Streaming Layer, as its header describes it.
type stream struct {
	Name     string  `xml:"name"`
	Type     string  `xml:"type"`
	Count    int     `xml:"channel_count"`
	RateHz   float64 `xml:"nominal_srate"`
	Format   string  `xml:"channel_format"`
	Channels []struct {
		Label string `xml:"label"`
		Unit  string `xml:"unit"`
		Type  string `xml:"type"`
	} `xml:"desc>channels>channel"`

	number   formats.Number // of size 0 for text
	offsets  []offset
	eras     []era
	stamp    float64  // the latest, on the stream's own clock
	timeline timeline // of a signal
	markers  []formats.Event

	typedAsMarkers, isSignal bool

	position int // among the streams handed out
	read     int64
	run      int
}

func newStream(header []byte) (*stream, error) {
	s := &stream{}
	if err := xml.Unmarshal([]byte(text.String(header)), s); err != nil {
		return nil, emg.Invalidf("a stream's header cannot be read: %s", err.Error())
	}
	s.number = formats.NumberOf(strings.Replace(s.Format, "double", "float", 1), binary.LittleEndian)
	switch {
	case s.number.Size == 0 && s.Format != "string":
		return nil, emg.Invalidf("%.40q holds values of the unknown type %.20q", s.Name, s.Format)
	case s.Count < 1 || s.Count > emg.MaxChannels:
		return nil, emg.Invalidf("%.40q has %d channels, and the limit is %d", s.Name, s.Count, emg.MaxChannels)
	case s.RateHz != 0 && !(s.RateHz > 1e-4 && s.RateHz <= emg.MaxRateHz):
		return nil, emg.Invalidf("%.40q has a rate of %g Hz, and the limit is %d Hz", s.Name, s.RateHz, emg.MaxRateHz)
	}
	s.timeline, s.typedAsMarkers = newTimeline(s.RateHz), markerType.MatchString(s.Type)
	return s, nil
}

var markerType = regexp.MustCompile(`(?i)marker|event|trigger`)

// time takes in the stamps of a chunk. Whether numbers are a signal or markers is known only at the end,
// so both readings are kept.
func (s *stream) time(data []byte, at int64) error {
	return s.eachSample(data, func(stamp float64, values []byte) error {
		s.stamp += s.timeline.nominalPeriod
		if !math.IsNaN(stamp) {
			s.stamp = stamp
		}
		time := correct(s.eras, s.stamp, at)
		mayBeMarkers := s.number.Size == 0 || s.RateHz == 0 || s.typedAsMarkers
		if mayBeMarkers && len(s.markers) <= formats.MaxEvents {
			s.markers = append(s.markers, formats.Event{Time: time, Text: s.markerText(values)})
		}
		if s.number.Size == 0 || (s.RateHz == 0 && s.timeline.isScattered()) {
			return nil
		}
		return s.timeline.add(time)
	})
}

// settle decides, once all stamps are in, whether the stream is a signal.
func (s *stream) settle() {
	const fewestSamples, slowestHz, mostDoubt = 100, 10, 0.01
	s.timeline.finish()
	fit := s.timeline.fit
	switch {
	case s.timeline.count() == 0:
	case s.RateHz == 0:
		// Programs that do not know their device's rate declare none.
		paced := s.timeline.count() >= fewestSamples && fit.RateHz(1) >= slowestHz && fit.Doubt < mostDoubt
		s.isSignal = paced && !s.typedAsMarkers && !s.timeline.isScattered()
	case s.typedAsMarkers:
		// Some declare the rate of the clock that times them.
		s.isSignal = s.timeline.fills(0.5)
	default:
		s.isSignal = true
	}
	if s.isSignal {
		s.markers = nil
	}
}

func (s *stream) markerText(values []byte) string {
	var parts []string
	for range min(s.Count, 8) {
		if s.number.Size > 0 {
			parts, values = append(parts, fmt.Sprint(s.number.Read(values))), values[s.number.Size:]
		} else {
			n, rest, _ := cutLength(values)
			parts, values = append(parts, text.String(rest[:n])), rest[n:]
		}
	}
	return fmt.Sprintf("%.500s", strings.Join(parts, " "))
}

func (s *stream) describe(rateHz float64) emg.Stream {
	described := emg.Stream{Name: cmp.Or(s.Name, "Signals"), RateHz: rateHz}
	for c := range s.Count {
		name, unit, kind := fmt.Sprint(described.Name, " ", c+1), "", s.Type
		if c < len(s.Channels) {
			name, unit, kind = cmp.Or(s.Channels[c].Label, name), s.Channels[c].Unit, cmp.Or(s.Channels[c].Type, kind)
		}
		channel := formats.NewChannel(name, unit)
		if kind = strings.ToUpper(kind); channel.Kind == emg.KindEMG && kind != "" && kind != "EXG" && !strings.Contains(kind+strings.ToUpper(name), "EMG") {
			channel.Kind = emg.KindOther
		}
		described.Channels = append(described.Channels, channel)
	}
	formats.NameApart(described.Channels)
	return described
}

// blocks returns a chunk's samples, cut where a break falls among them.
func (s *stream) blocks(data []byte) (blocks []emg.Block, err error) {
	runs := s.timeline.runs
	err = s.eachSample(data, func(_ float64, values []byte) error {
		broken := s.run+1 < len(runs) && runs[s.run+1].Row == s.read
		if broken {
			s.run++
		}
		if broken || len(blocks) == 0 {
			blocks = append(blocks, emg.Block{First: runs[s.run].Sample + s.read - runs[s.run].Row, Channels: s.Count})
		}
		block := &blocks[len(blocks)-1]
		for c := range s.Count {
			block.Values = append(block.Values, s.number.Read(values[c*s.number.Size:]))
		}
		s.read++
		return nil
	})
	return blocks, err
}
