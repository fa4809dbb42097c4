package segment

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Hold finds where a movement stops reaching and where it starts to return, from its joints' angles.
// The angles are by joint, evenly spaced from onset to offset, and unwrapped. The results are positions in them.
// It reports false if the joints did not go anywhere.
func Hold(angles [][]float64, rateHz float64) (from, to int, ok bool) {
	const (
		leastDegrees     = 5
		smoothingSeconds = 0.1
		stillShare       = 0.12 // of the peak speed
	)
	if len(angles) == 0 || len(angles[0]) < 4 {
		return 0, 0, false
	}
	distance := make([]float64, len(angles[0]))
	for _, joint := range angles {
		for i, angle := range joint {
			distance[i] = math.Hypot(distance[i], angle-joint[0])
		}
	}
	farthest := floats.Max(distance)
	if floats.HasNaN(distance) || farthest < leastDegrees {
		return 0, 0, false
	}
	half, last := max(1, int(smoothingSeconds*rateHz)), len(distance)-1
	speed := func(i int) float64 { return distance[min(last, i+half)] - distance[max(0, i-half)] }

	// The limb is fastest about halfway out and halfway back. From there, go toward the hold until it is nearly still.
	for distance[from] < farthest/2 {
		from++
	}
	for peak := speed(from); from < last && (speed(from) > stillShare*peak || distance[from] < 0.7*farthest); from++ {
		peak = max(peak, speed(from))
	}
	for to = last; distance[to] < farthest/2; {
		to--
	}
	for peak := -speed(to); to > from && to < last && (-speed(to) > stillShare*peak || distance[to] < 0.7*farthest); to-- {
		peak = max(peak, -speed(to))
	}
	return min(from, to), to, true
}
