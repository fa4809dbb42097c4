package rig_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/labtest"
	"sinew/lab/rig"
)

func preview(t *testing.T, spec rig.Spec) *rig.Rig {
	t.Helper()
	r, err := labtest.Open(t).Rack.Preview(t.Context(), spec)
	emgtest.Check(t, err)
	return r
}

func await(t *testing.T, r *rig.Rig, seconds float64) {
	t.Helper()
	last := len(r.Streams) - 1
	emgtest.Eventually(t, "samples", func() bool { return r.Clock(last).Time(r.Latest(last, 1).First) > seconds })
}

func TestTheTapTestRecoversAnInjectedLag(t *testing.T) {
	t.Parallel()
	measure := func(source string) rig.TapResult {
		r := preview(t, rig.Spec{Sources: []string{source}, Speed: 100})
		defer r.Close()
		await(t, r, 12)
		result, err := r.TapTest(1)
		emgtest.Check(t, err)
		return result
	}
	for seed, lag := range []float64{48, 48, 48, 0, -120} {
		result := measure(fmt.Sprintf("sim:?channels=2&taps=1&seed=%d&lag=%g", seed, lag))
		left := measure(result.Address)
		t.Logf("%g ms was measured as %.1f ms from %d taps, and %.1f ms was left", lag, 1000*result.Seconds, result.Taps, 1000*left.Seconds)
		if math.Abs(1000*result.Seconds-lag) > 10 || math.Abs(left.Seconds) > 0.01 {
			t.Errorf("%g ms was not recovered to within a motion sample", lag)
		}
	}
	r := preview(t, rig.Spec{Sources: []string{"sim:?channels=2"}, Speed: 100})
	await(t, r, 12)
	_, err := r.TapTest(1)
	emgtest.Refused(t, err, emg.ErrConflict, "0 taps")
}

func TestEachInjectedFaultIsNamedWithinTwoSeconds(t *testing.T) {
	t.Parallel()
	r := preview(t, rig.Spec{Sources: []string{"sim:?faults=flat:1,clipped:2,nan:3,mains:4,noisy:5,weak:6&mains=60&faults_from=1"}})
	expect := func(since float64, want ...string) {
		t.Helper()
		// Time is that of the samples, so that a loaded machine cannot fail this.
		var got []string
		var judged float64
		for late := false; !slices.Equal(got, want); await(t, r, judged+0.21) {
			if late {
				t.Fatalf("got %q, want %q", got, want)
			}
			judged, got = r.Clock(0).Time(r.Latest(0, 1).First), nil
			for _, health := range r.Health()[0][:len(want)] {
				got = append(got, string(health.Fault))
			}
			late = judged-since > 1.75
		}
		t.Logf("%q after %.2f s", want, judged-since)
	}
	expect(1, "flat", "clipped", "missing", "mains", "noisy", "", "", "")
	await(t, r, 2.5)
	if hz := r.Health()[0][3].MainsHz; hz != 60 {
		t.Errorf("the hum is at %g Hz", hz)
	}
	r.Expect(true)
	expect(r.Timer.Now(), "flat", "clipped", "missing", "mains", "noisy", "weak")
}

func TestAnglesAreMountedAndZeroed(t *testing.T) {
	spec := rig.Spec{Sources: []string{"sim:?channels=1&joints=-elbow_flexion"}, Speed: 1, Zeros: [][]float64{nil, {179.5, 0, -30}}}
	r := preview(t, spec)
	await(t, r, 0.5)
	if pose := r.Pose(); math.Abs(pose["elbow_flexion"]) < 178 || math.Abs(pose["elbow_flexion"]) > 180 || math.Abs(pose["middle_mcp"]-30) > 2 {
		t.Errorf("with zeros, the pose is %v", pose)
	}
	zeros, err := r.Zero()
	emgtest.Check(t, err)
	if len(zeros[0]) != 0 || math.Abs(zeros[1][0]) > 2 || math.Abs(zeros[1][2]) > 2 {
		t.Errorf("an arm at rest is zeroed at %v", zeros)
	}
	first := func(source string) float64 {
		r := preview(t, rig.Spec{Sources: []string{source}})
		await(t, r, 0)
		return r.Latest(1, 2000).Values[0]
	}
	if plain, reversed := first("sim:"), first("sim:?joints=-"); plain == 0 || reversed != -plain {
		t.Errorf("%g° reversed is %g°", plain, reversed)
	}
	spec.Zeros = [][]float64{{1}, nil}
	_, err = labtest.Open(t).Rack.Preview(t.Context(), spec)
	emgtest.Refused(t, err, emg.ErrInvalid, "zero the angles again")
}
