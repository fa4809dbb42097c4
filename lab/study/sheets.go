package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/study/fold"
)

// Sheet is a table as it is printed, whether in a terminal, on a page or in LaTeX. Its first column names the rows.
type Sheet struct {
	Title  string
	Header []string
	Rows   [][]string
	Foot   []string // a last row that sums up, if any
	Note   string
}

const (
	missing      = "–"
	significance = 0.05
)

// Metric finds one of the study's metrics. With no name, it is the usual one.
func (d Design) Metric(name string) (Metric, error) {
	var names []string
	for _, metric := range d.Metrics() {
		if names = append(names, metric.Name); name == "" || strings.EqualFold(name, metric.Name) {
			return metric, nil
		}
	}
	return Metric{}, emg.Invalidf("the study has no metric %.40q; choose from %s", name, strings.Join(names, ", "))
}

// Format writes a score as papers do.
func (m Metric) Format(score *float64) string {
	if score == nil {
		return missing
	} else if m.Percent {
		return fmt.Sprintf("%.2f", 100**score)
	}
	return fmt.Sprintf("%.3f", *score)
}

// Label is the metric's title with its unit.
func (m Metric) Label() string {
	if m.Percent {
		return m.Title + " (%)"
	}
	return m.Title
}

func titleOf(scenario string, noise *float64) string {
	found, _ := findScenario(scenario)
	if noise != nil {
		return fmt.Sprintf("%s, noise at %g dB", found.Title, *noise)
	}
	return found.Title
}

// Title names the table's scenario and noise.
func (t Table) Title() string { return titleOf(t.Scenario, t.Noise) }

// Title is the study's name, or else its number.
func (s Status) Title() string { return cmp.Or(s.Design.Name, fmt.Sprint("Study ", s.ID)) }

// TablesOf returns the tables of one metric.
func (s *Study) TablesOf(m Metric) []Table {
	return slices.DeleteFunc(slices.Clone(s.Tables), func(t Table) bool { return t.Metric != m.Name })
}

// TransfersOf returns the transfer matrices behind a table, if it is of a pairwise scenario.
func (s *Study) TransfersOf(t Table) []Transfer {
	return slices.DeleteFunc(slices.Clone(s.Transfers), func(other Transfer) bool {
		return other.Metric != t.Metric || titleOf(other.Scenario, other.Noise) != t.Title()
	})
}

// Warnings lists what a reader of the scores must know.
func (s *Study) Warnings() (all []string) {
	if s.Simulated {
		all = append(all, "These scores come from simulated subjects. They say nothing about how well people can be decoded.")
	}
	for _, d := range s.Duplicates {
		all = append(all, d.String()+map[bool]string{true: " That inflates scores.", false: " No scenario here trains on one and tests on the other."}[d.Leaks])
	}
	all = append(all, s.ofSessions...)
	if len(s.Bad) > 0 {
		all = append(all, fmt.Sprintf("Dead or marked bad in some session, and left out of every fold that reads it: %s.", strings.Join(s.Bad, ", ")))
	}
	if s.Erased {
		all = append(all, "A subject was erased, and with them every fold that read their data. Resume the study to finish it without them.")
	}
	if s.Stale {
		all = append(all, "Labels have changed since the study ran. Resume it to redo the folds that they touch.")
	}
	const afresh = "To compute them afresh, use Change and run with Redo folds, or --again."
	if builds := strings.Join(s.Builds, ", "); len(s.Builds) > 1 {
		all = append(all, fmt.Sprintf("These scores mix folds of different Sinews (%s), which may score differently. %s", builds, afresh))
	} else if builds != "" && builds != fold.Build() {
		all = append(all, fmt.Sprintf("These scores come from another Sinew (%s); this one (%s) may score differently. %s", builds, fold.Build(), afresh))
	}
	return all
}

func (s *Study) header(first string) []string {
	header := []string{first}
	for _, scheme := range s.Schemes {
		header = append(header, scheme.Name)
	}
	return header
}

func (m Metric) row(name string, scores []*float64) []string {
	row := []string{name}
	for _, score := range scores {
		row = append(row, m.Format(score))
	}
	return row
}

func (m Metric) meanRow(name string, t Table) []string {
	row := m.row(name, t.Means)
	for i, sd := range t.SDs {
		if sd != nil {
			row[i+1] += " ± " + m.Format(sd)
		}
	}
	return row
}

// Summary has a row for each scenario.
func (s *Study) Summary(m Metric) Sheet {
	sheet := Sheet{Title: m.Label() + ", mean ± SD over subjects", Header: append(s.header("Scenario"), "Subjects")}
	for _, t := range s.TablesOf(m) {
		sheet.Rows = append(sheet.Rows, append(m.meanRow(t.Title(), t), fmt.Sprint(len(t.Subjects))))
	}
	if smoothers := s.Design.Smoothers; slices.Contains(smoothers, ownSmoother) {
		sheet.Note = "By default each decoder has its own smoothing: " + map[decoding.Target]string{
			decoding.Movement: "for most, a vote over 5 windows.", decoding.Kinematics: "for most, none.",
		}[s.Design.Target]
	} else if len(smoothers) == 1 {
		sheet.Note = "Smoothing: " + smoothers[0] + "."
	}
	return sheet
}

// BySubject has a row for each subject.
func (s *Study) BySubject(m Metric, t Table) Sheet {
	sheet := Sheet{Title: t.Title() + ": " + m.Label(), Header: s.header("Subject"), Foot: m.meanRow("Mean ± SD", t)}
	for i, subject := range t.Subjects {
		sheet.Rows = append(sheet.Rows, m.row(subject, t.Scores[i]))
	}
	return sheet
}

func pValue(p float64) string {
	if p < 0.001 {
		return "< 0.001"
	}
	return fmt.Sprintf("%.3f", p)
}

// Tests returns the tests over all schemes and those of each pair, or nothing if the table has no statistics.
func (s *Study) Tests(t Table) []Sheet {
	if t.Statistics == nil {
		return nil
	}
	overall := Sheet{
		Title: t.Title() + ": repeated-measures ANOVA and Friedman's test", Header: []string{"Effect", "Statistic", "p", "Corrected p", "Partial η²"},
		Note: "The correction is Greenhouse and Geisser's.",
	}
	for _, e := range t.Statistics.ANOVA {
		row := []string{e.Factor, fmt.Sprintf("F(%d, %d) = %.2f", e.DF, e.ErrorDF, e.F), pValue(e.P), pValue(e.CorrectedP), fmt.Sprintf("%.3f", e.PartialEtaSquared)}
		if e.NoVariance {
			row = []string{e.Factor, "not testable", missing, missing, missing}
		}
		overall.Rows = append(overall.Rows, row)
	}
	ranks := t.Statistics.Friedman
	overall.Rows = append(overall.Rows, []string{"ranks of all columns", fmt.Sprintf("χ²(%d) = %.2f", ranks.DF, ranks.ChiSquared), pValue(ranks.P), missing, missing})
	pairs := Sheet{Title: t.Title() + ": Wilcoxon signed-rank tests", Header: []string{"Pair", "W", "n", "p", "Corrected p"}, Note: "Two-sided. The correction is Bonferroni's."}
	for _, p := range t.Statistics.Wilcoxon {
		pairs.Rows = append(pairs.Rows, []string{s.Schemes[p.A].Name + " against " + s.Schemes[p.B].Name, fmt.Sprint(p.W), fmt.Sprint(p.N), pValue(p.P), pValue(p.CorrectedP)})
	}
	if subjects := len(t.Subjects); subjects < 30 && float64(2*len(pairs.Rows))/float64(int(1)<<subjects) > significance {
		pairs.Note += fmt.Sprintf(" With %d subjects no corrected p could fall below %g, whatever the scores.", subjects, significance)
	}
	return []Sheet{overall, pairs}
}

func (s *Study) transferSheet(m Metric, t Transfer) Sheet {
	sheet := Sheet{
		Title: fmt.Sprintf("%s: %s of %s", titleOf(t.Scenario, t.Noise), m.Label(), t.Scheme), Header: append([]string{"Trained on"}, s.Subjects...),
		Note: "Each column is the subject tested.",
	}
	for i, subject := range s.Subjects {
		sheet.Rows = append(sheet.Rows, m.row(subject, t.Scores[i]))
	}
	return sheet
}

// Times has a row for each scenario and decoder.
func (s *Study) Times() Sheet {
	sheet := Sheet{
		Title: "Training time and latency", Header: []string{"Scenario and decoder", "Training (s)", "Fine-tuning (s)", "Latency (ms)"},
		Note: "Means, on one thread of the machine that ran each fold. Latency is the computing of one decision, without the window's length.",
	}
	for _, t := range s.Timings {
		tuning := missing
		if t.Tuning > 0 {
			tuning = fmt.Sprintf("%.2f", t.Tuning)
		}
		sheet.Rows = append(sheet.Rows, []string{titleOf(t.Scenario, nil) + ": " + t.Decoder, fmt.Sprintf("%.2f", t.Training), tuning, fmt.Sprintf("%.3f", 1000*t.Latency)})
	}
	return sheet
}

// Sheets returns all that the study has to say in one metric.
func (s *Study) Sheets(m Metric) []Sheet {
	if s.Folds.Done == 0 {
		return nil
	}
	sheets := []Sheet{s.Summary(m)}
	for _, t := range s.TablesOf(m) {
		sheets = append(append(sheets, s.BySubject(m, t)), s.Tests(t)...)
		for _, transfer := range s.TransfersOf(t) {
			sheets = append(sheets, s.transferSheet(m, transfer))
		}
	}
	return append(sheets, s.Times())
}
