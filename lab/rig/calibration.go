package rig

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"sinew/acquisition"
	"sinew/emg"
)

// MaxLatency is in seconds, either way.
const MaxLatency = 1.0

// Calibration is what is taken off a stream as it comes.
type Calibration struct {
	Latency float64   // seconds
	Zeros   []float64 // by channel; nil if the stream was not zeroed
}

// calibrated is a source with its latency and zeros taken off, and its angles and sensors as they are mounted.
type calibrated struct {
	acquisition.Source
	latency     float64 // of its markers
	streams     []emg.Stream
	adjustments []*adjustment
}

type adjustment struct {
	latency  float64
	channels []emg.Channel
	reversed []int
	sensors  []sensor
	zeros    atomic.Pointer[[]float64]
}

func hasEMG(stream emg.Stream) bool { return emg.FirstWith([]emg.Stream{stream}, emg.KindEMG) == 0 }

func (c *calibrated) Streams() []emg.Stream { return c.streams }

func (c *calibrated) Run(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	return c.Source.Run(ctx, timer, func(p acquisition.Packet) {
		if p.Block.Len() == 0 {
			p.Time -= c.latency
		} else {
			a := c.adjustments[p.Stream]
			p.Time, p.Block = p.Time-a.latency, a.adjust(p.Block)
		}
		deliver(p)
	})
}

func (a *adjustment) adjust(block emg.Block) emg.Block {
	zeros := a.zeros.Load()
	if zeros == nil && len(a.reversed)+len(a.sensors) == 0 {
		return block
	}
	block.Values = slices.Clone(block.Values)
	for i := range block.Len() {
		row := block.Row(i)
		for _, s := range a.sensors {
			row[s.column] = (row[s.column] - s.zero) * s.scale
		}
		for _, c := range a.reversed {
			row[c] = -row[c]
		}
		for c := 0; zeros != nil && c < len(row); c++ {
			if zero := (*zeros)[c]; zero != 0 {
				row[c] = wrapped(row[c]-zero, a.channels[c].Unit)
			}
		}
	}
	return block
}

var fullTurn = map[string]float64{"deg": 360, "rad": 2 * math.Pi}

// wrapped brings an angle within half a turn of zero.
func wrapped(value float64, unit string) float64 {
	if turn, isAngle := fullTurn[unit]; isAngle {
		return math.Remainder(value, turn)
	}
	return value
}

// Calibration returns what is being taken off a stream.
func (r *Rig) Calibration(stream int) Calibration {
	c := Calibration{Latency: r.adjustments[stream].latency}
	if zeros := r.adjustments[stream].zeros.Load(); zeros != nil {
		c.Zeros = *zeros
	}
	return c
}

func (r *Rig) setZeros(zeros [][]float64) error {
	misfit := emg.Invalidf("the zeros were measured with other sources; zero the angles again")
	if len(zeros) > 0 && len(zeros) != len(r.Streams) {
		return misfit
	}
	for i, own := range zeros {
		if len(own) == 0 {
			continue
		} else if len(own) != len(r.Streams[i].Channels) {
			return misfit
		}
		for c, zero := range own {
			if zero != 0 && r.Streams[i].Channels[c].Kind != emg.KindKinematic {
				return misfit
			}
		}
		r.adjustments[i].zeros.Store(&own)
	}
	return nil
}

// Zero makes the pose of the last half second read 0, and returns the zeros for a Spec. It is for a preview.
func (r *Rig) Zero() ([][]float64, error) {
	if r.slot != ForPreview {
		return nil, emg.Conflictf("angles are zeroed in Set-up, before they are recorded or decoded")
	} else if emg.FirstWith(r.Streams, emg.KindKinematic) < 0 {
		return nil, emg.Conflictf("none of the sources has angles")
	} else if notices := r.dropoutNotices(); len(notices) > 0 {
		return nil, emg.Conflictf("%s", notices[0])
	}
	r.checking.Lock()
	defer r.checking.Unlock()
	zeros := make([][]float64, len(r.Streams))
	for i, stream := range r.Streams {
		_, columns := stream.Only(emg.KindKinematic)
		block := r.Latest(i, max(1, int64(stream.RateHz/2)))
		if len(columns) == 0 {
			continue
		} else if block.Len() == 0 || (r.zeroedAt > 0 && r.Clock(i).Time(block.First)+r.adjustments[i].latency < r.zeroedAt) {
			return nil, emg.Conflictf("hold the pose for a second, and zero again")
		}
		zeros[i] = make([]float64, len(stream.Channels))
		copy(zeros[i], r.Calibration(i).Zeros)
		for _, c := range columns {
			unit := stream.Channels[c].Unit
			zeros[i][c] = wrapped(zeros[i][c]+meanAngle(block.Select([]int{c}).Values, unit), unit)
		}
	}
	r.zeroedAt = r.Timer.Now()
	return zeros, r.setZeros(zeros)
}

// meanAngle is right for angles on either side of half a turn. It is 0 if there are none.
func meanAngle(angles []float64, unit string) (mean float64) {
	for n, angle := range slices.DeleteFunc(angles, math.IsNaN) {
		mean += wrapped(angle-mean, unit) / float64(n+1)
	}
	return mean
}
