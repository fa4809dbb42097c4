package measures

import (
	"slices"
	"testing"
)

func TestLongusIsNotASide(t *testing.T) {
	names := []string{"Right ECR-L", "Left ECR-L", "ECR-L", "Right FCR", "Left FCR", "FCR", "Right ECR"}
	if got, want := Sides(names), []Pair{{1, 0}, {4, 3}}; !slices.Equal(got, want) {
		t.Errorf("sides %v, want %v", got, want)
	}
	if got, want := Antagonists(names), []Pair{{3, 0}, {3, 6}, {4, 1}, {5, 2}}; !slices.Equal(got, want) {
		t.Errorf("antagonists %v, want %v", got, want)
	}
}
