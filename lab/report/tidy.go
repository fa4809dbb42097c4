package report

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/lab/review"
	"sinew/storage"
)

// Tidy is many sessions' results as one long table, with a value in each row.
type Tidy struct {
	Sessions []int64  `json:"sessions"`
	Columns  []string `json:"columns"`
	Warnings []string `json:"warnings"`

	visits     []Report
	conditions []string
}

// Tidy gathers some sessions, or with none every finished session of a subject, or of all subjects.
func (r *Reporter) Tidy(ctx context.Context, ids []int64, subject string) (*Tidy, error) {
	if len(ids) > 0 && subject != "" {
		return nil, emg.Invalidf("give sessions or a subject, not both")
	}
	if len(ids) == 0 {
		sessions, err := r.store.Sessions(ctx)
		if err != nil {
			return nil, err
		}
		for _, s := range sessions {
			if s.State != storage.Recording && (subject == "" || s.Subject == subject) {
				ids = append(ids, s.ID)
			}
		}
	}
	if len(ids) == 0 && subject != "" {
		return nil, emg.NotFoundf("the subject %.40q has no finished session", subject)
	}
	t := &Tidy{Sessions: slices.Compact(slices.Sorted(slices.Values(ids))), Warnings: []string{}}
	conditions := map[string]bool{}
	for _, id := range t.Sessions {
		visit, err := r.Visit(ctx, id)
		if err != nil {
			return nil, err
		}
		t.visits = append(t.visits, visit)
		for _, warning := range visit.Warnings() {
			t.Warnings = append(t.Warnings, fmt.Sprintf("Session %d: %s", id, warning))
		}
		for _, trial := range visit.Detail.Attempts {
			for name := range trial.Conditions {
				conditions[name] = true
			}
		}
	}
	t.conditions = slices.Sorted(maps.Keys(conditions))
	t.Columns = []string{
		"session", "subject", "group", "date", "simulated", "signed_off",
		"kind", "over", "movement", "number", "channel", "measure", "unit", "percent", "value", "processing",
	}
	for _, name := range t.conditions {
		t.Columns = append(t.Columns, formats.Cell("condition_"+name))
	}
	return t, nil
}

// Rows yields each row's cells.
func (t *Tidy) Rows(yield func([]string) bool) {
	for _, visit := range t.visits {
		d := visit.Detail
		session := []string{
			fmt.Sprint(d.ID), formats.Cell(d.Subject), formats.Cell(visit.Subject.Group),
			d.Started.Local().Format(time.DateOnly), fmt.Sprint(d.Simulated), fmt.Sprint(d.SignedOff),
		}
		for _, o := range visit.observations() {
			number := ""
			if o.number > 0 {
				number = strconv.Itoa(o.number)
			}
			row := append(slices.Clip(session), o.kind, string(o.over), formats.Cell(o.movement), number,
				formats.Cell(o.channel), o.measure, formats.Cell(o.unit), o.percent,
				strconv.FormatFloat(float64(o.value), 'g', 8, 64), formats.Cell(d.SettingsSummary))
			for _, name := range t.conditions {
				row = append(row, formats.Cell(o.conditions[name]))
			}
			if !yield(row) {
				return
			}
		}
	}
}

// WriteCSV writes the table row by row.
func (t *Tidy) WriteCSV(w io.Writer) error {
	if err := formats.WriteCSV(w, [][]string{t.Columns}); err != nil {
		return err
	}
	table := csv.NewWriter(w)
	for row := range t.Rows {
		if err := table.Write(row); err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

// place is the cycle or trial that a value belongs to, or with no number all those of a movement.
type place struct {
	over       Over
	movement   string
	number     int
	conditions map[string]string
}

type observation struct {
	place
	kind, channel, measure, unit, percent string
	value                                 Number
}

func (r Report) observations() (all []observation) {
	add := func(at place, kind, channel, measure, unit string, value Number) {
		all = append(all, observation{at, kind, channel, measure, unit, "", value})
	}
	m := r.Measures
	for _, row := range m.Trials {
		at := r.placeOf(m.Over, row.Movement, row.Number)
		for i, column := range m.Columns {
			add(at, "measure", column.Of, m.Keys[i], column.Unit, row.Values[i])
		}
	}
	for i, c := range r.Cycles.Cycles {
		if c.LeftOut {
			continue
		}
		at := r.placeOf(OverCycles, cycleName(r.Cycles.Set, c.Side), i+1)
		add(at, "cycle", "", "start", "s", Number(c.Start))
		add(at, "cycle", "", "duration", "s", Number(c.Seconds()))
		if c.FootOff != nil {
			add(at, "cycle", "", "stance", "%", Number(100*(*c.FootOff-c.Start)/c.Seconds()))
		}
	}
	for _, t := range r.Cycles.Timings {
		at := r.placeOf(OverCycles, cycleName(r.Cycles.Set, t.Side), 0)
		if t.Trial != 0 {
			at = r.placeOf(OverTrials, r.Trial(t.Trial).Movement, t.Trial)
		}
		for i, burst := range t.Bursts {
			add(at, "timing", t.Channel, fmt.Sprint("on_", i+1), t.Unit, Number(burst.On))
			add(at, "timing", t.Channel, fmt.Sprint("off_", i+1), t.Unit, Number(burst.Off))
		}
	}
	for _, f := range m.Fatigue {
		at := r.placeOf(m.Over, f.Movement, f.Trial)
		add(at, "fatigue", f.Of, "slope", "Hz/s", f.Slope)
		add(at, "fatigue", f.Of, "r", "", f.R)
	}
	for _, c := range r.Courses() {
		at := r.placeOf(c.Over, c.Movement, 0)
		for point, mean := range c.Means {
			percent := strconv.Itoa(point)
			all = append(all,
				observation{at, "curve", c.Of, "mean", c.Unit, percent, mean},
				observation{at, "curve", c.Of, "sd", c.Unit, percent, c.SDs[point]})
		}
	}
	return slices.DeleteFunc(all, func(o observation) bool { return !o.value.Known() })
}

// placeOf gives a place the conditions that all of its trials share.
func (r Report) placeOf(over Over, movement string, number int) place {
	belongs := func(review.Trial) bool { return true }
	switch {
	case over == OverCycles && number > 0 && number <= len(r.Cycles.Cycles):
		c := r.Cycles.Cycles[number-1]
		belongs = func(t review.Trial) bool { return t.Start < c.End && c.Start < t.End }
	case over == OverCycles || over == OverRecording:
	case number > 0:
		over, belongs = OverTrials, func(t review.Trial) bool { return t.Number == number }
	default:
		over, belongs = OverTrials, func(t review.Trial) bool { return t.Movement == movement }
	}
	at := place{over: over, movement: movement, number: number}
	for _, trial := range r.Detail.Attempts {
		if trial.Outcome != emg.Complete || !belongs(trial) {
			continue
		}
		if at.conditions == nil {
			at.conditions = map[string]string{}
			maps.Copy(at.conditions, trial.Conditions)
		}
		maps.DeleteFunc(at.conditions, func(name, value string) bool { return trial.Conditions[name] != value })
	}
	return at
}
