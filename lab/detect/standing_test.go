package detect_test

import (
	"math"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

// The first curl's middle and the counts are model-labelled, from plots of the knee angle.
// 5A begins with the knee bent.
func TestStandingCurlsAreTheRightWayUp(t *testing.T) {
	l := labtest.Open(t)
	for name, want := range map[string]struct {
		middle float64
		count  int
	}{
		"11A": {2, 4}, "11N": {2.3, 2}, "1A": {2.8, 2}, "1N": {2.3, 4}, "3A": {4, 3}, "3N": {1.5, 4},
		"5A": {1.2, 5}, "5N": {1.7, 5}, "7A": {4.5, 2}, "7N": {2.7, 4}, "9A": {4.8, 5}, "9N": {2.4, 5},
	} {
		found := trials(t, l, labtest.Import(t, l, emgtest.Data(t, "knee/"+name+"pie.txt"), ingest.Options{RateHz: 1000}))
		middle := (found[0].Onset + found[0].Offset) / 2
		if len(found) != want.count || math.Abs(middle-want.middle) > 0.6 {
			t.Errorf("%s: %d curls, the first around %.1f s; want %+v", name, len(found), middle, want)
		}
	}
}
