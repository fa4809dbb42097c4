package web

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/lab/report"
	"sinew/lab/review"
	"sinew/storage"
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

// textTable has a name and then figures in each row.
type textTable struct {
	head []string
	rows [][]string
}

func columnTitle(c report.Column) string {
	if c.Measure == "Fatigue slope" { // the plots have another, across the repetitions
		c.Measure += " within each repetition"
	}
	return fmt.Sprintf("%s (%s)", c.Measure, c.Unit)
}

// summary is a movement's mean and SD in a column, and says if some trials lack a value.
func summary(movement report.MovementMeasures, column int) string {
	text := meanSD(movement.Means[column], movement.SDs[column])
	if n := counted(movement, column); n > 0 && n < movement.Trials {
		text += fmt.Sprintf(" (n\u00a0=\u00a0%d)", n)
	}
	return text
}

// measureTables has, for each movement, a table for each kind of thing measured: muscles, pairs, joints and the timing.
func measureTables(r report.Report) (tables []textTable) {
	m := r.Measures
	for _, movement := range m.Movements {
		var kinds []string // each is known by its first measure
		kindOf, columns := map[string]string{}, map[string][]int{}
		for i, column := range m.Columns {
			inCycleTable := m.Over == report.OverCycles && column.Of == ""
			if !movement.Means[i].Known() || inCycleTable {
				continue
			}
			kind := cmp.Or(kindOf[column.Of], m.Keys[i])
			if columns[kind] == nil {
				kinds = append(kinds, kind)
			}
			kindOf[column.Of], columns[kind] = kind, append(columns[kind], i)
		}
		for _, kind := range kinds {
			table := pivot(m, movement, columns[kind])
			table.head[0] = fmt.Sprintf("%s (n = %d)", movementTitle(r, movement.Movement), movement.Trials)
			tables = append(tables, table)
		}
	}
	return tables
}

// pivot gives each thing of some columns a row, and each measure a column.
func pivot(m *report.Measures, movement report.MovementMeasures, columns []int) textTable {
	table := textTable{head: []string{""}}
	for _, i := range columns {
		if title := columnTitle(m.Columns[i]); !slices.Contains(table.head, title) {
			table.head = append(table.head, title)
		}
	}
	for _, i := range columns {
		name := cmp.Or(channelTitle(m.Columns[i].Of), "Timing")
		if len(table.rows) == 0 || table.rows[len(table.rows)-1][0] != name {
			table.rows = append(table.rows, append([]string{name}, slices.Repeat([]string{"–"}, len(table.head)-1)...))
		}
		table.rows[len(table.rows)-1][slices.Index(table.head, columnTitle(m.Columns[i]))] = summary(movement, i)
	}
	return table
}

func spread(s *cycles.Spread) string {
	switch {
	case s == nil:
		return "–"
	case s.SD == nil:
		return figure(report.Number(s.Mean))
	}
	return meanSD(report.Number(s.Mean), report.Number(*s.SD))
}

// cycleTables has one table if there are cycles, without the columns that no side has.
func cycleTables(set cycles.Set) []textTable {
	if len(set.Sides) == 0 {
		return nil
	}
	table := textTable{head: []string{"Side", "Cycles", "Left out", "Duration (s)", "Cycles a minute"}}
	if set.Gait {
		table.head[1], table.head[4] = "Strides", "Steps a minute"
	}
	stance := slices.ContainsFunc(set.Sides, func(s cycles.Summary) bool { return s.Stance != nil })
	if stance {
		table.head = append(table.head, "Stance (%)")
	}
	for _, s := range set.Sides {
		row := []string{
			cmp.Or(string(s.Side), "not known"), fmt.Sprint(s.Cycles), fmt.Sprint(s.LeftOut),
			spread(&s.Seconds), figure(report.Number(s.Cadence)), spread(s.Stance),
		}
		table.rows = append(table.rows, row[:len(table.head)])
	}
	return []textTable{table}
}

// channelTables lists the placements and references, if there are any.
func channelTables(r report.Report) []textTable {
	d, table := r.Detail, textTable{head: []string{"EMG channel", "Placement and reference"}}
	for s, stream := range d.Streams {
		for c := range stream.Channels {
			name := d.ChannelName(s, c)
			texts := []string{d.Details[storage.ChannelKey(s, c)], referenceOf(r.Measures, name)}
			texts = slices.DeleteFunc(texts, func(text string) bool { return text == "" })
			if len(texts) > 0 {
				table.rows = append(table.rows, []string{name, strings.Join(texts, "; ")})
			}
		}
	}
	if len(table.rows) == 0 {
		return nil
	}
	return []textTable{table}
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
			source := fmt.Sprintf("the greatest of %s in session %d", plural(len(r.Trials), "trial"), r.Session)
			text := fmt.Sprintf("100%% is %s %s, %s", figure(report.Number(r.Peak)), r.Unit, cmp.Or(r.Source, source))
			if r.At != nil {
				text += fmt.Sprintf(", at %.1f s", *r.At)
			}
			return text
		}
	}
	return ""
}

// visitDate keeps the moment of an import from passing for that of the visit.
func visitDate(d review.Detail) string {
	if d.Undated {
		return "undated, imported on " + date(d.Started.Time)
	}
	return date(d.Started.Time)
}

// runningHead says on every printed page whose it is.
func runningHead(d review.Detail) string {
	return fmt.Sprintf("%s, session %d (%s)", d.Subject, d.ID, visitDate(d))
}

// Signed reports keep their notes as plain text, so advice is known by its wording: a last clause that gives an order.
var closingAdvice = regexp.MustCompile(`(?i)(^A fatigue slope within a row|\. The strides are under|` +
	`[.;] (choose|give|mark|normalise|reopen|restore|run|split|turn on)) [^.]*\.$`)

// splitAdvice parts what a note finds from what it says about using Sinew, which is without its full stop.
func splitAdvice(note string) (finding, advice string) {
	advice = closingAdvice.FindString(note)
	return strings.TrimSuffix(note, advice), strings.TrimSuffix(advice, ".")
}
