package web

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/lab/report"
)

// figure gives three significant digits, without an exponent.
func figure(n report.Number) string {
	if !n.Known() {
		return "–"
	}
	decimals := 0
	if n != 0 {
		decimals = min(4, max(0, 2-int(math.Floor(math.Log10(math.Abs(float64(n)))))))
	}
	return strings.Replace(strconv.FormatFloat(float64(n), 'f', decimals, 64), "-", "−", 1)
}

func meanSD(mean, sd report.Number) string {
	if !sd.Known() {
		return figure(mean)
	}
	return figure(mean) + " ± " + figure(sd)
}

// channelTitle spells out the name of a joint, and leaves a user's own names alone.
func channelTitle(name string) string {
	if !slices.ContainsFunc(emg.Joints(), func(joint emg.Joint) bool { return joint.Name == name }) {
		return name
	}
	words := strings.NewReplacer("_mcp", " MCP", "_pip", " PIP", "_ip", " IP", "_", " ").Replace(name)
	return strings.ToUpper(words[:1]) + words[1:]
}

// measureTable is one measure of as many things as fit across a page.
type measureTable struct {
	title   string
	columns []int
}

func measureTables(m *report.Measures) (tables []measureTable) {
	const across = 5
	var whole []measureTable
	for i, column := range m.Columns {
		title := fmt.Sprintf("%s (%s)", column.Measure, column.Unit)
		if column.Of == "" {
			title = "Timing (s)"
		}
		if at := slices.IndexFunc(whole, func(t measureTable) bool { return t.title == title }); at >= 0 {
			whole[at].columns = append(whole[at].columns, i)
		} else {
			whole = append(whole, measureTable{title, []int{i}})
		}
	}
	for _, table := range whole {
		parts := (len(table.columns) + across - 1) / across
		for columns := range slices.Chunk(table.columns, (len(table.columns)+parts-1)/parts) {
			tables = append(tables, measureTable{table.title, columns})
		}
	}
	return tables
}

// curvePlot is a curve as SVG points in a box of 100 by 50.
type curvePlot struct{ mean, band, scale string }

// plotCurve draws one of a movement's curves. All movements share its scale, so that they can be compared.
func plotCurve(m *report.Measures, movement, curve int) curvePlot {
	spread := func(c report.Curve, i int, sign float64) float64 {
		if !c.SDs[i].Known() {
			sign, c.SDs = 0, c.Means
		}
		return float64(c.Means[i]) + sign*float64(c.SDs[i])
	}
	own := m.Movements[movement].Curves[curve]
	low, high := 0.0, 0.0
	for _, other := range m.Movements {
		for i, mean := range other.Curves[curve].Means {
			if mean.Known() {
				low, high = min(low, float64(mean)), max(high, spread(other.Curves[curve], i, 1))
			}
		}
	}
	points := func(sign float64) (list []string) {
		for i, mean := range own.Means {
			if mean.Known() {
				list = append(list, fmt.Sprintf("%d,%.1f", i, 49-48*(spread(own, i, sign)-low)/max(1e-12, high-low)))
			}
		}
		return list
	}
	lower := points(-1)
	slices.Reverse(lower)
	return curvePlot{
		strings.Join(points(0), " "), strings.Join(append(points(1), lower...), " "),
		fmt.Sprintf("%s to %s %s", figure(report.Number(low)), figure(report.Number(high)), own.Unit),
	}
}

// counted returns how many of a movement's trials have a value in a column, or 0 if its measures do not say.
func counted(movement report.MovementMeasures, column int) int {
	if column >= len(movement.Counts) {
		return 0
	}
	return movement.Counts[column]
}

func referenceOf(m *report.Measures, muscle string) string {
	for _, r := range m.References {
		if r.Muscle == muscle {
			return fmt.Sprintf("%s %s, the greatest of %s in session %d",
				figure(report.Number(r.Peak)), r.Unit, plural(len(r.Trials), "trial"), r.Session)
		}
	}
	return "–"
}
