package acquisition

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
)

// EulerNames names what Euler returns.
var EulerNames = []string{"roll", "pitch", "yaw"}

// Euler returns a unit quaternion's angles in degrees, such that it turns by Rz(yaw)·Ry(pitch)·Rx(roll).
func Euler(q quat.Number) []float64 {
	const degrees = 180 / math.Pi
	w, x, y, z := q.Real, q.Imag, q.Jmag, q.Kmag
	return []float64{
		degrees * math.Atan2(2*(w*x+y*z), 1-2*(x*x+y*y)),
		degrees * math.Asin(min(1, max(-1, 2*(w*y-z*x)))),
		degrees * math.Atan2(2*(w*z+x*y), 1-2*(y*y+z*z)),
	}
}
