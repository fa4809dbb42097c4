package measures

import (
	"slices"
	"testing"
)

func TestMusclesArePairedByName(t *testing.T) {
	names := []string{"BICEPS BR. LT", "Triceps_L", "Biceps br. RT", "Biceps Femoral", "Recto femoral", "Flexor carpi ulnaris", "Ext carpi uln", "Lateral triceps"}
	if got, want := Antagonists(names), []Pair{{0, 1}, {4, 3}, {5, 6}}; !slices.Equal(got, want) {
		t.Errorf("antagonists %v, want %v", got, want)
	}
	if got := Sides(names); !slices.Equal(got, []Pair{{0, 2}}) {
		t.Errorf("sides %v", got)
	}
}
