package acquisition

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
)

// EulerNames names what Euler returns.
var EulerNames = []string{"roll", "pitch", "yaw"}

// Euler returns a unit quaternion's angles in degrees, such that it turns by Rz(yaw)·Ry(pitch)·Rx(roll).
// It forgives rounding. A quaternion far from unit length is no orientation, and its angles are missing.
func Euler(q quat.Number) []float64 {
	const degrees, slack = 180 / math.Pi, 0.1
	length := quat.Abs(q)
	if !(math.Abs(length-1) <= slack) {
		return []float64{math.NaN(), math.NaN(), math.NaN()}
	}
	q = quat.Scale(1/length, q)
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	return []float64{
		degrees * math.Atan2(2*(w*x+y*z), 1-2*(x*x+y*y)),
		degrees * math.Asin(min(1, max(-1, 2*(w*y-z*x)))),
		degrees * math.Atan2(2*(w*z+x*y), 1-2*(y*y+z*z)),
	}
}
