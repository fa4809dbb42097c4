package push

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"sinew/acquisition"
	"sinew/emg"
)

type hello struct {
	Rate      float64
	Channels  []emg.Channel
	Run       string // names the numbering; a connection that gives the same carries it on
	Uncounted bool   // the indices count what the sender got, which may not be all that the device took

	stream emg.Stream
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
	} else if !(h.Rate >= 0.1 && h.Rate <= emg.MaxRateHz) || len(h.Channels) < 1 || len(h.Channels) > emg.MaxChannels {
		return h, emg.Invalidf("give a rate from 0.1 to %d Hz, and 1 to %d channels", emg.MaxRateHz, emg.MaxChannels)
	}
	h.stream = emg.Stream{Name: name, RateHz: h.Rate}
	for _, c := range h.Channels {
		if c.Kind = cmp.Or(c.Kind, emg.KindEMG); !slices.Contains([]emg.Kind{emg.KindEMG, emg.KindKinematic, emg.KindOther}, c.Kind) {
			return h, emg.Invalidf("a channel's kind is emg, kinematic or other, not %.40q", c.Kind)
		}
		acquisition.AddChannel(&h.stream, c.Name, c.Kind, c.Unit)
	}
	return h, nil
}

func (h hello) continues(before hello) bool {
	return h.Run != "" && h.Run == before.Run && h.Rate == before.Rate && slices.Equal(h.Channels, before.Channels)
}

func readSamples(message []byte, channels int) (emg.Block, error) {
	const largestIndex = 1 << 53
	var m struct {
		First   *int64
		Samples [][]*float64
	}
	if err := decode(message, &m); err != nil {
		return emg.Block{}, emg.Invalidf("samples must be JSON with first and samples, and null for a missing value: %w", err)
	} else if m.First == nil || *m.First < 0 || *m.First > largestIndex {
		return emg.Block{}, emg.Invalidf("first must be the index of the first sample, from 0 to 2^53")
	}
	block := emg.Block{First: *m.First, Channels: channels}
	for i, row := range m.Samples {
		if len(row) != channels {
			return emg.Block{}, emg.Invalidf("sample %d has %d values, but the stream has %d channels", block.First+int64(i), len(row), channels)
		}
		for _, value := range row {
			if value == nil {
				value = new(math.NaN())
			}
			block.Values = append(block.Values, *value)
		}
	}
	return block, nil
}
