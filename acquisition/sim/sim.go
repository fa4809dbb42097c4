// Package sim is a simulated subject who follows the cues. It is for trying and testing Sinew:
// how well a decoder does on it says nothing about people.
package sim

import (
	"cmp"
	"context"
	"fmt"
	"net/url"

	"sinew/acquisition"
	"sinew/emg"
)

// Cues tells the subject what was being asked of them at a session time that has passed.
type Cues func(t float64) emg.Cue

type source struct {
	subject     subject
	emg, angles emg.Stream
	mainsHz     float64
	mishaps     mishaps
}

// Open returns the subject that a URL such as sim:?channels=8&rate=1000&seed=1&day=0 describes.
// What the URL leaves out comes from the montage.
func Open(address *url.URL, montage emg.Montage, cues Cues) (acquisition.Source, error) {
	options := acquisition.ReadOptions(address)
	s, channels, err := readSettings(options, montage)
	if err = cmp.Or(options.Err(), err); err != nil {
		return nil, err
	}
	if address.Opaque != "" || address.Host != "" || address.Path != "" {
		return nil, emg.Invalidf("its settings go after a question mark, as in sim:?channels=8&seed=2")
	}
	s.subject.cues = cues
	for c := range channels {
		name := fmt.Sprintf("EMG %d", c+1)
		if channels == len(montage.Muscles) {
			name = montage.Muscles[c]
		}
		s.emg.Channels = append(s.emg.Channels, emg.Channel{Name: name, Kind: emg.KindEMG, Unit: "µV"})
	}
	joints := montage.Joints
	if len(joints) == 0 {
		joints = []string{"wrist_flexion", "pronation", "middle_mcp"}
	}
	for _, joint := range joints {
		s.angles.Channels = append(s.angles.Channels, emg.Channel{Name: joint, Kind: emg.KindKinematic, Unit: "deg"})
	}
	return s, nil
}

func (s source) Streams() []emg.Stream { return []emg.Stream{s.emg, s.angles} }

func (source) Close() error { return nil }

func (s source) Run(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	joints := s.angles.Names()
	electrodes := newElectrodes(s.subject, s.emg, s.mainsHz)
	samplers := []func(t float64, row []float64){
		func(t float64, row []float64) {
			electrodes.sample(t, row)
			s.mishaps.spoil(t, cmp.Or(s.mainsHz, 50), row)
		},
		func(t float64, row []float64) {
			s.subject.angles(t-s.mishaps.lag, joints, row)
			s.mishaps.tap(t-s.mishaps.lag, tapDegrees, row)
		},
	}
	next := make([]int64, len(samplers))
	timer.Pace(ctx, func(until float64) bool {
		for i, stream := range s.Streams() {
			clock := emg.Clock{RateHz: stream.RateHz}
			span := emg.Span{Start: next[i], End: clock.Index(until)}
			if span.Len() == 0 {
				continue
			}
			block := emg.MissingBlock(span, len(stream.Channels))
			for row := range block.Len() {
				samplers[i](clock.Time(span.Start+int64(row)), block.Row(row))
			}
			deliver(acquisition.Packet{Stream: i, Block: block, Time: clock.Time(span.End - 1)})
			next[i] = span.End
		}
		return true
	})
	return nil
}
