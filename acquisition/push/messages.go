package push

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"sinew/acquisition"
	"sinew/emg"
)

const maxStreamsEach = 8

type hello struct {
	Rate      float64
	Channels  []emg.Channel
	More      []emg.Stream // further streams of the same device
	Run       string       // names the numbering; a connection that gives the same carries it on
	Uncounted bool         // the indices count what the sender got, which may not be all that the device took

	streams []emg.Stream
}

func checkName(name string) error {
	if !validName.MatchString(name) {
		return emg.Invalidf("a pushed stream's name has 1 to 40 letters, digits, dots, hyphens and underscores, as in push:armband")
	}
	return nil
}

func decode(message []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(message))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

func readHello(name string, message []byte) (h hello, err error) {
	if err := checkName(name); err != nil {
		return h, err
	} else if err := decode(message, &h); err != nil {
		return h, emg.Invalidf("the first message must be JSON with rate and channels: %w", err)
	} else if len(h.More) >= maxStreamsEach {
		return h, emg.Invalidf("more lists %d streams, and may list %d", len(h.More), maxStreamsEach-1)
	}
	first := emg.Stream{RateHz: h.Rate, Channels: h.Channels}
	for i, given := range append([]emg.Stream{first}, h.More...) {
		stream, err := readStream(given)
		if err != nil {
			return h, err
		}
		stream.Name = name
		if i > 0 {
			stream.Name += " " + cmp.Or(acquisition.Label(given.Name), strconv.Itoa(i+1))
		}
		h.streams = append(h.streams, stream)
	}
	return h, nil
}

func readStream(given emg.Stream) (emg.Stream, error) {
	stream, count := emg.Stream{RateHz: given.RateHz}, len(given.Channels)
	if !(given.RateHz >= 0.1 && given.RateHz <= emg.MaxRateHz) || count < 1 || count > emg.MaxChannels {
		return stream, emg.Invalidf("give a rate from 0.1 to %d Hz, and 1 to %d channels",
			emg.MaxRateHz, emg.MaxChannels)
	}
	for _, c := range given.Channels {
		kind := cmp.Or(c.Kind, emg.KindEMG)
		if !slices.Contains([]emg.Kind{emg.KindEMG, emg.KindKinematic, emg.KindOther}, kind) {
			return stream, emg.Invalidf("a channel's kind is emg, kinematic or other, not %.40q", kind)
		}
		acquisition.AddChannel(&stream, c.Name, kind, c.Unit)
	}
	return stream, nil
}

func (h hello) continues(before hello) bool {
	same := func(a, b emg.Stream) bool { return a.RateHz == b.RateHz && slices.Equal(a.Channels, b.Channels) }
	return h.Run != "" && h.Run == before.Run && slices.EqualFunc(h.streams, before.streams, same)
}

func readSamples(message []byte, streams []emg.Stream) (acquisition.Packet, error) {
	const largestIndex = 1 << 53
	var none acquisition.Packet
	var m struct {
		Stream  int
		First   *int64
		Samples [][]*float64
	}
	if err := decode(message, &m); err != nil {
		return none, emg.Invalidf("samples must be JSON with first and samples, and null for a missing value: %w", err)
	} else if m.First == nil || *m.First < 0 || *m.First > largestIndex {
		return none, emg.Invalidf("first must be the index of the first sample, from 0 to 2^53")
	} else if m.Stream < 0 || m.Stream >= len(streams) {
		return none, emg.Invalidf("there is no stream %d; the first message described 0 to %d", m.Stream, len(streams)-1)
	}
	block := emg.Block{First: *m.First, Channels: len(streams[m.Stream].Channels)}
	for i, row := range m.Samples {
		if len(row) != block.Channels {
			return none, emg.Invalidf("sample %d has %d values, but the stream has %d channels",
				block.First+int64(i), len(row), block.Channels)
		}
		for _, value := range row {
			if value == nil {
				value = new(math.NaN())
			}
			block.Values = append(block.Values, *value)
		}
	}
	return acquisition.Packet{Stream: m.Stream, Block: block}, nil
}
