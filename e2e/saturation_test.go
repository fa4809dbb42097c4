package e2e

import (
	"slices"
	"testing"

	"sinew/analysis/quality"
	"sinew/emg/emgtest"
	"sinew/lab/review"
)

func TestOnlyTheSaturatedChannelOfARealRecordingIsClipped(t *testing.T) {
	t.Parallel()
	for file, want := range map[string][]string{
		"formats/c3d/Qualisys.c3d":           {"EMG 14"},
		"formats/c3d/BTS.c3d":                nil,
		"../samples/clinic/noraxon/mvc.zip":  {"GLUT. MED. RT"},
		"../samples/clinic/noraxon/walk.zip": {"GLUT. MED. RT"},
	} {
		t.Run(file, func(t *testing.T) {
			s := newSinew(t)
			s.run(new(any), "import", emgtest.Data(t, file), "--subject", "S1")
			var got []string
			for _, channel := range s.serve().detail().Channels {
				if slices.ContainsFunc(channel.Faults, func(f review.FaultSpan) bool { return f.Fault == quality.FaultClipped }) {
					got = append(got, channel.Name)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("the clipped channels are %q", got)
			}
		})
	}
}
