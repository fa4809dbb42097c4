package sourcetest

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// TrignoSensor is a further Avanti sensor, which turns as TrignoPose says.
type TrignoSensor struct {
	Slot       int
	StartIndex int      // its slot, unless set
	Mode       string   // the answer to MODE?
	Units      []string // of its auxiliary channels: Q, g and ?/s are measured, and any other reads 0
}

func (s TrignoSensor) startIndex() int { return cmp.Or(s.StartIndex, s.Slot) }

// TrignoPose returns the roll, pitch and yaw of a turning sensor, in degrees, at a sample of the auxiliary port.
func TrignoPose(sample float64) (roll, pitch, yaw float64) {
	seconds := sample * trignoInterval / 2
	return 20 + 40*math.Sin(3*seconds), -30 + 20*math.Sin(2*seconds), 70 + 30*math.Sin(4*seconds)
}

func trignoRotation(sample float64) quat.Number {
	about := func(axis r3.Vec, degrees float64) quat.Number {
		return quat.Number(r3.NewRotation(degrees*math.Pi/180, axis))
	}
	roll, pitch, yaw := TrignoPose(sample)
	return quat.Mul(about(r3.Vec{Z: 1}, yaw), quat.Mul(about(r3.Vec{Y: 1}, pitch), about(r3.Vec{X: 1}, roll)))
}

// fillMotion writes the turning sensors' channels into a frame of the auxiliary port.
func (options Trigno) fillMotion(frame []float64, sample int64) {
	// Orientation is measured at half the port's rate.
	q := trignoRotation(float64(sample - sample%2))
	parts := []float64{q.Real, q.Imag, q.Jmag, q.Kmag}
	if options.ScalarLast {
		parts = []float64{q.Imag, q.Jmag, q.Kmag, q.Real}
	}
	now := trignoRotation(float64(sample))
	gravity := r3.Rotation(quat.Conj(now)).Rotate(r3.Vec{Z: 1})
	halfTurn := quat.Log(quat.Mul(quat.Conj(trignoRotation(float64(sample-1))), now))
	rate := quat.Scale(2*180/math.Pi/(trignoInterval/2), halfTurn)

	for _, sensor := range options.Turning {
		readings := map[string][]float64{
			"Q": parts, "g": {gravity.X, gravity.Y, gravity.Z}, "?/s": {rate.Imag, rate.Jmag, rate.Kmag},
		}
		place := sensor.startIndex()
		if options.AuxBySlot {
			place = sensor.Slot
		}
		for c, unit := range sensor.Units {
			if left := readings[unit]; len(left) > 0 {
				frame[(place-1)*9+c], readings[unit] = left[0], left[1:]
			}
		}
	}
}
