package noraxon

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/num/quat"

	"sinew/acquisition"
	"sinew/emg"
)

// signal is one of MR's channels, which may have three values a sample.
type signal struct {
	Name, Type, Units string
	SampleRate        float64
	Index             int

	stream  int
	width   int
	pending []float64
}

type samplesReply struct {
	Channels []struct {
		Index   int
		Samples []*float64
	}
}

// layout gathers the signals into streams: the EMG of each rate, and the rest of each rate.
type layout struct {
	signals []*signal
	streams []emg.Stream
	next    []int64
}

func readHeaders(body []byte) (*layout, error) {
	var reply struct{ Headers []signal }
	if err := json.Unmarshal(body, &reply); err != nil {
		return nil, fmt.Errorf("its list of channels cannot be read: %w", err)
	} else if len(reply.Headers) == 0 || len(reply.Headers) > emg.MaxChannels {
		return nil, fmt.Errorf("it lists %d channels, not 1 to %d", len(reply.Headers), emg.MaxChannels)
	}
	l := &layout{}
	for _, s := range reply.Headers {
		l.add(&s)
	}
	return l, nil
}

func (l *layout) add(s *signal) {
	name, kind, unit := "Noraxon motion", emg.KindOther, acquisition.Unit(s.Units)
	vector := strings.Contains(s.Type, "vector3")
	if !vector && (unit == "µV" || strings.Contains(strings.ToLower(s.Type), "emg")) {
		name, kind = "Noraxon EMG", emg.KindEMG
	} else if unit == "deg" || unit == "rad" {
		kind = emg.KindKinematic
	}
	if s.stream = slices.IndexFunc(l.streams, func(known emg.Stream) bool { return known.Name == name && known.RateHz == s.SampleRate }); s.stream < 0 {
		s.stream, l.streams, l.next = len(l.streams), append(l.streams, emg.Stream{Name: name, RateHz: s.SampleRate}), append(l.next, 0)
	}
	parts := []string{""}
	if s.isRotation() {
		parts, kind, unit = acquisition.EulerNames, emg.KindKinematic, "deg"
	} else if vector {
		parts = []string{"X", "Y", "Z"}
	}
	for _, part := range parts {
		acquisition.AddChannel(&l.streams[s.stream], s.Name+" "+part, kind, unit)
	}
	s.width, l.signals = len(parts), append(l.signals, s)
}

func (s *signal) isRotation() bool { return strings.Contains(s.Type, "vector3.rot") }

// take delivers the samples that every signal of a stream now has, and keeps the rest.
func (l *layout) take(reply samplesReply, arrived float64, deliver func(acquisition.Packet)) error {
	for _, channel := range reply.Channels {
		if i := slices.IndexFunc(l.signals, func(s *signal) bool { return s.Index == channel.Index }); i >= 0 {
			for _, value := range channel.Samples {
				if value == nil {
					value = new(math.NaN())
				}
				l.signals[i].pending = append(l.signals[i].pending, *value)
			}
		}
	}
	for stream := range l.streams {
		own := slices.DeleteFunc(slices.Clone(l.signals), func(s *signal) bool { return s.stream != stream })
		ready := math.MaxInt
		for _, s := range own {
			ready = min(ready, len(s.pending)/s.width)
		}
		block := emg.Block{First: l.next[stream], Channels: len(l.streams[stream].Channels)}
		for range ready {
			for _, s := range own {
				block.Values = append(block.Values, s.pop()...)
			}
		}
		if l.next[stream] += int64(ready); ready > 0 {
			deliver(acquisition.Packet{Stream: stream, Block: block, Time: arrived})
		}
		const mostAheadSeconds = 5
		for _, s := range own {
			if float64(len(s.pending)/s.width) > mostAheadSeconds*s.SampleRate {
				return fmt.Errorf("%.50q runs on while another channel of its rate has stopped", s.Name)
			}
		}
	}
	return nil
}

func (s *signal) pop() []float64 {
	v := s.pending[:s.width]
	if s.pending = s.pending[s.width:]; s.isRotation() {
		// MR leaves out the unit quaternion's real part.
		return acquisition.Euler(quat.Number{Real: math.Sqrt(max(0, 1-v[0]*v[0]-v[1]*v[1]-v[2]*v[2])), Imag: v[0], Jmag: v[1], Kmag: v[2]})
	}
	return v
}
