package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/internal/cycles"
	"sinew/internal/side"
	"sinew/lab/report"
)

// sameChannel gives two spellings of one muscle the same name, as in "L TA" and "Left tibialis anterior".
func sameChannel(name string) string {
	muscle := side.Parse([]string{name})[0]
	return string(muscle.Side) + " " + cmp.Or(muscle.Anatomy().Title, muscle.Name)
}

// sameMovement lets a "stride" whose side is not known stand for a "left stride" or a "right stride".
func sameMovement(over report.Over, a, b string) bool {
	return a == b || over == report.OverCycles && (strings.HasSuffix(a, " "+b) || strings.HasSuffix(b, " "+a))
}

// match returns the position of a name, or else of the only other name for its muscle, or −1.
func match[T any](among []T, name string, nameOf func(T) string) int {
	exact := slices.IndexFunc(among, func(other T) bool { return nameOf(other) == name })
	if exact >= 0 {
		return exact
	}
	found := -1
	for i, other := range among {
		if sameChannel(nameOf(other)) != sameChannel(name) {
			continue
		}
		if found >= 0 {
			return -1
		}
		found = i
	}
	return found
}

// overlaid draws the curves that two visits share, and says what stands in the way of comparing them.
func overlaid(visits [2]report.Report) (g gallery, warnings []string) {
	first, second := visits[0].Courses(), visits[1].Courses()
	g = gallery{title: "Curves", note: footOffNote(first), keys: map[int]string{}}
	for i, visit := range visits {
		g.keys[i] = fmt.Sprintf("Session %d, %s", visit.Detail.ID, visitDate(visit.Detail))
	}
	absolute := false
	for _, a := range first {
		alike := slices.DeleteFunc(slices.Clone(second), func(b report.Course) bool {
			return b.Over != a.Over || b.Unit != a.Unit || !sameMovement(a.Over, a.Movement, b.Movement)
		})
		at := match(alike, a.Of, func(c report.Course) string { return c.Of })
		if at < 0 {
			continue
		}
		title := channelTitle(a.Of) + ": " + movementTitle(visits[0], a.Movement)
		g.overlay(title, a, 0, false)
		g.overlay(title, alike[at], 1, true)
		absolute = absolute || a.Unit == "µV"
	}
	say := func(is bool, format string, args ...any) {
		if is {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	a, b := visits[0].Detail, visits[1].Detail
	say(a.Subject != b.Subject, "The sessions are of different subjects.")
	say(a.SettingsSummary != b.SettingsSummary,
		"The sessions were processed differently: %s, against %s.", a.SettingsSummary, b.SettingsSummary)
	say(len(g.plots) < max(len(first), len(second)),
		"Of their %d and %d curves, the sessions share %d. The others differ in channel, unit or movement.",
		len(first), len(second), len(g.plots))
	say(absolute, "Amplitudes in µV change whenever electrodes are put on again. Normalise both to compare them.")
	for _, visit := range visits {
		for _, text := range visit.Warnings() {
			say(true, "Session %d: %s", visit.Detail.ID, text)
		}
	}
	return g.widened(), warnings
}

// changeTables has a table for each movement that both visits measured.
func changeTables(visits [2]report.Report) (tables []textTable) {
	before, after := visits[0].Measures, visits[1].Measures
	for _, a := range before.Movements {
		at := slices.IndexFunc(after.Movements, func(b report.MovementMeasures) bool {
			return sameMovement(before.Over, a.Movement, b.Movement)
		})
		if at < 0 {
			continue
		}
		b := after.Movements[at]
		table := textTable{head: []string{
			movementTitle(visits[0], a.Movement),
			fmt.Sprintf("Session %d (n = %d)", visits[0].Detail.ID, a.Trials),
			fmt.Sprintf("Session %d (n = %d)", visits[1].Detail.ID, b.Trials),
			"Change",
		}}
		for i, column := range before.Columns {
			var alike []int
			for j, other := range after.Columns {
				if after.Keys[j] == before.Keys[i] && other.Unit == column.Unit && b.Means[j].Known() {
					alike = append(alike, j)
				}
			}
			found := match(alike, column.Of, func(j int) string { return after.Columns[j].Of })
			if found < 0 || !a.Means[i].Known() {
				continue
			}
			j, name := alike[found], strings.TrimPrefix(channelTitle(column.Of)+": "+columnTitle(column), ": ")
			change := figure(b.Means[j] - a.Means[i])
			table.rows = append(table.rows, []string{name, summary(a, i), summary(b, j), change})
		}
		if len(table.rows) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}

// cycleChanges compares the cycles' duration, stance and cadence. A side that is not known stands for either.
func cycleChanges(visits [2]report.Report) []textTable {
	before, after := visits[0].Detail, visits[1].Detail
	if before.Cycles.Gait != after.Cycles.Gait {
		return nil
	}
	duration, cadence := "Duration (s)", "Cycles a minute"
	if before.Cycles.Gait {
		duration, cadence = "Stride time (s)", "Steps a minute"
	}
	table := textTable{head: []string{
		"Side and measure", fmt.Sprint("Session ", before.ID), fmt.Sprint("Session ", after.ID), "Change",
	}}
	for _, a := range before.Cycles.Sides {
		for _, b := range after.Cycles.Sides {
			if a.Cycles == 0 || b.Cycles == 0 || a.Side != b.Side && a.Side != side.None && b.Side != side.None {
				continue
			}
			add := func(title string, from, to *cycles.Spread) {
				change := "–"
				if from != nil && to != nil {
					change = figure(report.Number(to.Mean - from.Mean))
				}
				name := strings.TrimPrefix(string(cmp.Or(a.Side, b.Side))+": "+title, ": ")
				table.rows = append(table.rows, []string{name, spread(from), spread(to), change})
			}
			add(duration, &a.Seconds, &b.Seconds)
			if a.Stance != nil || b.Stance != nil {
				add("Stance (%)", a.Stance, b.Stance)
			}
			add(cadence, &cycles.Spread{Mean: a.Cadence}, &cycles.Spread{Mean: b.Cadence})
		}
	}
	if len(table.rows) == 0 {
		return nil
	}
	return []textTable{table}
}
