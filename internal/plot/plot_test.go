package plot

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTicksAreRoundAndTakeInTheRange(t *testing.T) {
	for name, c := range map[string]struct {
		low, high float64
		want      []float64
	}{
		"a cycle":        {0, 100, []float64{0, 20, 40, 60, 80, 100}},
		"about zero":     {-130, 70, []float64{-150, -100, -50, 0, 50, 100}},
		"without an end": {0, math.Inf(1), []float64{0, 1}},
	} {
		if got := Ticks(c.low, c.high, 5); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestAPlotLeavesHolesAndKeepsTextAsText(t *testing.T) {
	line := Series{X: Steps(0, 4, 5), Y: []float64{1, 1, math.NaN(), 1, 1}}
	svg := Plot{Size: Half, Title: `"><b>`, Y: Axis{Label: "<b>"}, Series: []Series{line}}.SVG()
	if lines := strings.Count(svg, "<polyline"); lines != 2 {
		t.Errorf("it has %d lines", lines)
	}
	for _, unwanted := range []string{"<b>", "NaN", "Inf"} {
		if strings.Contains(svg, unwanted) {
			t.Errorf("it has %s in it: %s", unwanted, svg)
		}
	}
}
