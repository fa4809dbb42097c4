// Package fusion makes angles of an accelerometer and a gyroscope.
package fusion

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"sinew/acquisition"
)

// Filter follows a sensor's orientation with a complementary filter: the gyroscope turns it, and gravity slowly
// pulls its tilt right. Nothing corrects its yaw, which drifts.
type Filter struct {
	mu          sync.Mutex
	orientation quat.Number // zero until the first sample
}

var filters sync.Map

// Of returns the same filter for the same sensor, so that a yaw zeroed in Set-up still holds when it is recorded.
func Of(sensor string) *Filter {
	f, _ := filters.LoadOrStore(sensor, &Filter{})
	return f.(*Filter)
}

// Step takes in an acceleration in g and an angular rate in degrees a second, and returns Euler angles.
func (f *Filter) Step(acceleration, rate r3.Vec, seconds float64) []float64 {
	const (
		pullSeconds = 0.5
		mostSwingG  = 0.3 // further than this from 1 g, the accelerometer shows the movement rather than gravity
		largest     = 1e6
	)
	f.mu.Lock()
	defer f.mu.Unlock()
	steady := math.Abs(r3.Norm(acceleration)-1) < mostSwingG
	if !(r3.Norm(rate) < largest) || (f.orientation == quat.Number{} && !steady) {
		return []float64{math.NaN(), math.NaN(), math.NaN()}
	}
	if f.orientation == (quat.Number{}) {
		roll, pitch := math.Atan2(acceleration.Y, acceleration.Z), -math.Asin(r3.Unit(acceleration).X)
		f.orientation = quat.Mul(turn(r3.Vec{Y: pitch}), turn(r3.Vec{X: roll}))
		return acquisition.Euler(f.orientation)
	}
	q := quat.Mul(f.orientation, turn(r3.Scale(seconds*math.Pi/180, rate)))
	if steady {
		up := r3.Rotation(quat.Conj(q)).Rotate(r3.Vec{Z: 1})
		q = quat.Mul(q, turn(r3.Scale(min(1, seconds/pullSeconds), r3.Cross(r3.Unit(acceleration), up))))
	}
	f.orientation = quat.Scale(1/quat.Abs(q), q)
	return acquisition.Euler(f.orientation)
}

// turn returns the rotation about a vector by its length in radians.
func turn(v r3.Vec) quat.Number {
	return quat.Exp(quat.Number{Imag: v.X / 2, Jmag: v.Y / 2, Kmag: v.Z / 2})
}
