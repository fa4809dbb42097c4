package segment

import (
	"math"
	"testing"
)

// A joint rests at 0° for a second, and is then at 90° for two, three times over.
func TestWhichEndOfARangeIsRest(t *testing.T) {
	const rateHz = 20
	for name, c := range map[string]struct {
		effort, seconds float64 // at 90°, where that at 0° is 1
		first           float64 // when the first movement starts
		clear           bool
	}{
		"the muscles work to bend it":     {5, 10, 1, true},
		"they work to straighten it":      {0.2, 10, 0, true},
		"standing takes a little more":    {0.9, 10, 1, true},
		"and the recording ends half way": {0.9, 8, 0, false},
	} {
		var loudness, angle []float64
		for i := range int(c.seconds * rateHz) {
			bent := min(1, float64(i/rateHz%3))
			waver := 1 + 0.3*math.Sin(2*math.Pi*float64(i)/rateHz)
			loudness, angle = append(loudness, waver*(1+bent*(c.effort-1))), append(angle, 90*bent)
		}
		spans, _ := Repetitions(loudness, angle, rateHz)
		start, sure := float64(spans[0].Start)/rateHz, RestIsClear(loudness, angle, rateHz)
		if math.Abs(start-c.first) > 0.2 || sure != c.clear {
			t.Errorf("%s: the first starts at %g s, and the rest is clear: %t", name, start, sure)
		}
	}
}
