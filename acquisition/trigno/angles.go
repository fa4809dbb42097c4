package trigno

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/emg"
)

// unconfirmed is the default of a setting on which the utility's clients disagree, or are silent.
const unconfirmed = "unknown"

// motionSettings say how the auxiliary port is read.
type motionSettings struct {
	angles     bool
	columns    string // what places a sensor's nine columns
	quaternion string // the order of its parts
}

// firstColumn returns where a sensor's channels begin in a frame of the auxiliary port.
func (m motionSettings) firstColumn(s sensor) int {
	if m.columns == "slot" {
		return (s.slot - 1) * auxPerSlot
	}
	return (s.startIndex - 1) * auxPerSlot
}

// angleReader makes one sensor's roll, pitch and yaw of a sample of its port's raw channels.
type angleReader func(raw []float64) []float64

// addAngles puts angles after all the raw channels, which thus keep their places, and notes what it could not do.
func (l *layout) addAngles() {
	for _, p := range []*dataPort{&l.current.aux, &l.legacy.aux} {
		first := 0
		for _, s := range p.sensors {
			l.addAnglesOf(s, p, first)
			first += len(s.units)
		}
	}
}

// addAnglesOf takes a sensor whose channels begin at first among the port's.
func (l *layout) addAnglesOf(s sensor, p *dataPort, first int) {
	if p == &l.current.aux && s.slot != s.startIndex && l.motion.columns == unconfirmed {
		p.doubts.keepRaw(s, "the slot and the start index differ, so the channels may be another sensor's. "+
			"Turn one, and set aux_columns to startindex or slot, whichever follows it")
		return
	}
	if !l.motion.angles {
		return
	}
	obstacle := s.obstacle()
	if obstacle != "" {
		p.doubts.keepRaw(s, obstacle)
		return
	}
	if s.contentByUnits() == orientation {
		p.angles = append(p.angles, fromQuaternion(first+s.quaternionAt(), l.motion.quaternion == "xyzw"))
		p.doubts.guessedQuaternion = l.motion.quaternion == unconfirmed
	} else {
		filter := fusion.Of(fmt.Sprint("Trigno ", l.utility, " sensor ", s.slot))
		p.angles = append(p.angles, fused(filter, first+s.accelerometerAt(), first+s.gyroscopeAt(), p.stream.RateHz))
	}
	for _, name := range acquisition.EulerNames {
		acquisition.AddChannel(&p.stream, fmt.Sprint("Sensor ", s.slot, " ", name), emg.KindKinematic, "deg")
	}
}

func fromQuaternion(at int, scalarLast bool) angleReader {
	return func(raw []float64) []float64 {
		q := raw[at:]
		if scalarLast {
			return acquisition.Euler(quat.Number{Real: q[3], Imag: q[0], Jmag: q[1], Kmag: q[2]})
		}
		return acquisition.Euler(quat.Number{Real: q[0], Imag: q[1], Jmag: q[2], Kmag: q[3]})
	}
}

func fused(filter *fusion.Filter, accelerometerAt, gyroscopeAt int, rateHz float64) angleReader {
	vector := func(v []float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
	return func(raw []float64) []float64 {
		force, rate := vector(raw[accelerometerAt:]), vector(raw[gyroscopeAt:])
		// Columns that no sensor fills read zero, which must not pass for lying still.
		if force == (r3.Vec{}) && rate == (r3.Vec{}) {
			return []float64{math.NaN(), math.NaN(), math.NaN()}
		}
		return filter.Step(force, rate, 1/rateHz)
	}
}

// withAngles returns a block of the port's raw channels with their angles.
func (p *dataPort) withAngles(raw emg.Block) emg.Block {
	if len(p.angles) == 0 {
		return raw
	}
	block := emg.Block{First: raw.First, Channels: len(p.stream.Channels)}
	for i := range raw.Len() {
		block.Values = append(block.Values, raw.Row(i)...)
		for _, read := range p.angles {
			block.Values = append(block.Values, read(raw.Row(i))...)
		}
	}
	return block
}
