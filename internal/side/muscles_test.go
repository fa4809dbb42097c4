package side

import (
	"slices"
	"strings"
	"testing"
)

func TestMusclesAreKnownByTheirUsualNames(t *testing.T) {
	for name, want := range map[string]string{
		"LTIB": "left tibialis anterior", "TA": "tibialis anterior", "RTA": "right tibialis anterior",
		"Voltage.EMG 3 L_TA": "left tibialis anterior", "TIB.ANT. LT": "left tibialis anterior",
		"BICEPS FEM. RT": "right biceps femoris", "BICEPS BR. RT": "right biceps brachii",
		"GLUT. MED. RT": "right gluteus medius", "MED. GASTRO LT": "left gastrocnemius medialis",
		"RF": "rectus femoris", "RRF": "right rectus femoris", "LRF": "left rectus femoris",
		"LG": "gastrocnemius lateralis", "RLG": "right gastrocnemius lateralis", "GM": "gastrocnemius medialis",
		"ME": "gluteus medius", "MA": "gluteus maximus", "FL": "tensor fasciae latae", "PL": "peroneus longus",
		"RA": "rectus abdominis", "UPPER TRAP. LT": "left trapezius descendens", "LUMBAR ES RT": "right erector spinae",
		"Triceps surae": "triceps surae", "Anterior deltoid": "deltoideus anterior",
		"EMG 14": "", "Rest": "", "Load": "",
	} {
		m := Parse([]string{name})[0]
		if got := strings.TrimSpace(string(m.Side) + " " + m.Anatomy().Title); got != want {
			t.Errorf("%q is %q, want %q", name, got, want)
		}
	}
}

func TestEveryMuscleIsKnownByItsTitleAndOpposesKnownOnes(t *testing.T) {
	for _, a := range muscles {
		if got := (Muscle{Name: a.Title}).Anatomy().Title; got != a.Title {
			t.Errorf("%q is taken for %q", a.Title, got)
		}
		for _, title := range a.opposes {
			if !slices.ContainsFunc(muscles, func(other Anatomy) bool { return other.Title == title }) {
				t.Errorf("%s opposes the unknown %q", a.Title, title)
			}
		}
	}
}

func TestAnUnknownAbbreviationHasASideOnlyBesideItsTwin(t *testing.T) {
	want := []Muscle{{Left, "grf"}, {Right, "grf"}, {None, "lxyz"}}
	if got := Parse([]string{"LGRF", "RGRF", "LXYZ"}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMusclesAreMatchedAcrossSpellings(t *testing.T) {
	for name, c := range map[string]struct {
		some, others []string
		want         []int
	}{
		"abbreviated":      {[]string{"LTIB", "RTIB"}, []string{"TIB.ANT. RT", "TIB.ANT. LT"}, []int{1, 0}},
		"without its side": {[]string{"RF"}, []string{"Soleus", "Right rectus femoris"}, []int{1}},
		"either side":      {[]string{"RF"}, []string{"LRF", "RRF"}, []int{-1}},
		"the other side":   {[]string{"LRF"}, []string{"RRF"}, []int{-1}},
		"two electrodes":   {[]string{"TA 1", "TA 2"}, []string{"TA 2"}, []int{-1, 0}},
		"unknown":          {[]string{"EMG 1", "EMG 2"}, []string{"emg_2", "EMG 3"}, []int{-1, 0}},
	} {
		if got := Match(Parse(c.some), Parse(c.others)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
