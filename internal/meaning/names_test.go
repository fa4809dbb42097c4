package meaning_test

import (
	"strings"
	"testing"

	"sinew/emg"
	"sinew/internal/meaning"
)

func TestANameAndAUnitGiveAKind(t *testing.T) {
	for _, c := range []struct {
		unit  string
		want  emg.Kind
		names string
	}{
		{"mV", emg.KindEMG, "Biceps;EMG Add Mag;EMG Temp L;Add Mag R;Trial1_EMG;Deltoid pos;GlutMx;MS;Sensor X"},
		{"counts", emg.KindEMG, "Channel 1;Flex;GMAX;Index flexor;sEMG_3;Subject2 EMG;Triceps"},
		{"%MVC", emg.KindEMG, "EMG 1"},
		{"V", emg.KindOther, "EMG trigger;EMGTime;Fx1;Mag X;EMG 1 Mag X;Temp;EMG sensor 2 ACC Y;Force;ECG"},
		{"counts", emg.KindOther, "Thumb_tip_x;IndexTipY;fingertip 2;wrist.z;AccX;gyroz;qw;ax;packetCounter;index"},
		{"Hz", emg.KindOther, "EMG median frequency"},
		{"mm", emg.KindOther, "Heel"},
		{"deg", emg.KindKinematic, "Knee"},
		{"counts", emg.KindKinematic, "knee_flexion;Elbow angle;pitch"},
	} {
		for name := range strings.SplitSeq(c.names, ";") {
			got := meaning.ByName(name, c.unit)
			if got.Kind != c.want || got.Doubtful {
				t.Errorf("%s in %s: %+v, want %s", name, c.unit, got, c.want)
			}
		}
	}
}

func TestEMGInAnUnknownUnitIsInDoubt(t *testing.T) {
	got := meaning.ByName("EMG 1", "steps")
	if got.Kind != emg.KindEMG || !got.Doubtful {
		t.Errorf("got %+v", got)
	}
}

func TestNamesThatAnyDeviceMightGiveAreKnown(t *testing.T) {
	for name, want := range map[string]bool{
		"Channel 3": true, "emg_2": true, "EMG ch 1": true, "7": true, "A1": true, "data 12": true,
		"Biceps": false, "TA": false, "EMG Biceps": false, "二头肌": false,
	} {
		if meaning.IsNumbered(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
