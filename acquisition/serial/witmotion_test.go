//go:build unix

package serial

import (
	"os"
	"testing"

	"sinew/acquisition/sourcetest"
)

func TestAWitMotionAt125HzIsTakenForThat(t *testing.T) {
	t.Parallel()
	_, source := plugIn(t, "format=witmotion", func(d *sourcetest.Device, wire *os.File) {
		d.Play(wire, 125*1.01, func(n int64) []byte { return witFrame(witAngles, n) })
	})
	defer source.Close()
	if rate := source.Streams()[0].RateHz; rate != 125 {
		t.Errorf("the rate was taken for %g Hz", rate)
	}
}
