package web

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sinew/analysis/measures"
	"sinew/internal/cycles"
	"sinew/internal/plot"
	"sinew/internal/side"
	"sinew/lab/report"
)

// The style sheet has this many colours, and then one for text. The first two are also right and left.
const (
	colours   = 6
	inkColour = colours
)

// gallery is some plots under one heading, with a key to their colours.
type gallery struct {
	title, note string
	keys        map[int]string
	plots       []plot.Plot
}

func (g gallery) colours() []int { return slices.Sorted(maps.Keys(g.keys)) }

func sideColour(s side.Side) int { return map[side.Side]int{side.Left: 1}[s] }

func plain(numbers []report.Number) []float64 {
	values := make([]float64, len(numbers))
	for i, n := range numbers {
		values[i] = float64(n)
	}
	return values
}

func meanAndBand(means, sds []report.Number, colour int) plot.Series {
	s := plot.Series{X: plot.Steps(0, 100, len(means)), Y: plain(means), Colour: colour}
	// The band of an amplitude stops at zero, as the amplitude does.
	signed := slices.ContainsFunc(means, func(n report.Number) bool { return n < 0 })
	for i, mean := range means {
		low := mean - sds[i]
		if !signed {
			low = max(0, low)
		}
		s.Low, s.High = append(s.Low, float64(low)), append(s.High, float64(mean+sds[i]))
	}
	return s
}

func percentOf(over report.Over) plot.Axis {
	labels := map[report.Over]string{report.OverCycles: "% of the cycle", report.OverRecording: "% of the recording"}
	return plot.Axis{Label: cmp.Or(labels[over], "% from onset to offset"), Include: []float64{0, 100}}
}

// overlay draws a course over any others of that title and unit.
func (g *gallery) overlay(title string, c report.Course, colour int, dashed bool) {
	at := slices.IndexFunc(g.plots, func(p plot.Plot) bool { return p.Title == title && p.Y.Label == c.Unit })
	if at < 0 {
		at = len(g.plots)
		y := plot.Axis{Label: c.Unit, Include: []float64{0}}
		g.plots = append(g.plots, plot.Plot{Size: plot.Third, Title: title, X: percentOf(c.Over), Y: y})
	}
	p, series := &g.plots[at], meanAndBand(c.Means, c.SDs, colour)
	series.Dashed = dashed
	p.Series, p.Marks = append(p.Series, series), append(p.Marks, plot.Mark{X: float64(c.FootOff), Colour: colour})
}

// widened lets a few plots fill the page's width.
func (g gallery) widened() gallery {
	switch len(g.plots) {
	case 1:
		g.plots[0].Size = plot.Full
	case 2:
		g.plots[0].Size, g.plots[1].Size = plot.Half, plot.Half
	}
	return g
}

func footOffNote(courses []report.Course) string {
	if slices.ContainsFunc(courses, func(c report.Course) bool { return c.FootOff.Known() }) {
		return "mean ± SD; the upright line is foot off"
	}
	return "mean ± SD"
}

func profileGallery(r report.Report) gallery {
	courses := slices.DeleteFunc(r.Courses(), func(c report.Course) bool { return c.Over != report.OverCycles })
	g := gallery{title: "Profiles", note: footOffNote(courses), keys: map[int]string{}}
	names := make([]string, len(courses))
	for i, c := range courses {
		names[i] = c.Of
	}
	titles := slices.Clone(names)
	for _, pair := range measures.Sides(names) {
		titles[pair[0]] = names[pair[0]] + " / " + names[pair[1]]
		titles[pair[1]] = titles[pair[0]]
	}
	for i, c := range courses {
		g.overlay(channelTitle(titles[i]), c, sideColour(c.Side), c.Side == side.Left && titles[i] != c.Of)
		if c.Side != side.None {
			g.keys[sideColour(c.Side)] = string(c.Side)
		}
	}
	return g.widened()
}

func movementTitle(r report.Report, movement string) string {
	return cmp.Or(r.Detail.Titles[movement], movement)
}

// curveGalleries overlay as many movements as there are colours.
func curveGalleries(r report.Report) (all []gallery) {
	courses := r.Courses()
	for movements := range slices.Chunk(r.Measures.Movements, colours) {
		g := gallery{title: "Curves", note: "mean ± SD", keys: map[int]string{}}
		for colour, m := range movements {
			g.keys[colour] = fmt.Sprintf("%s (n = %d)", movementTitle(r, m.Movement), m.Trials)
			for _, c := range courses {
				if c.Over != report.OverCycles && c.Movement == m.Movement {
					g.overlay(channelTitle(c.Of), c, colour, false)
				}
			}
		}
		all = append(all, g.widened())
	}
	return all
}

func timingGallery(r report.Report) gallery {
	const shortName = 12 // letters, which leave room for bars in half a page
	g := gallery{title: "On and off"}
	switch {
	case r.Cycles == nil || len(r.Cycles.Timings) == 0:
	case r.Cycles.Timings[0].Trial == 0:
		g.note = "in the mean cycle"
		g.plots = []plot.Plot{{Size: plot.Full, X: percentOf(report.OverCycles), Rows: cycleRows(r.Cycles)}}
	default:
		g.note = "the first on and last off of bursts that overlap the movement, as means over n trials"
		for i, m := range r.Measures.Movements {
			p := plot.Plot{Size: plot.Half, Title: movementTitle(r, m.Movement)}
			p.Rows = trialRows(r, m.Movement, i%colours)
			p.X = plot.Axis{Label: "Time from the onset (s)", Include: []float64{0}}
			if slices.ContainsFunc(p.Rows, func(row plot.Row) bool { return len(row.Name) > shortName }) {
				p.Size = plot.Full
			}
			if slices.ContainsFunc(p.Rows, func(row plot.Row) bool { return row.Bars != nil }) {
				g.plots = append(g.plots, p)
			}
		}
	}
	return g
}

func cycleRows(c *report.Cycles) (rows []plot.Row) {
	for _, t := range c.Timings {
		row := plot.Row{Name: t.Channel, Colour: sideColour(t.Side)}
		var times []string
		for _, b := range t.Bursts {
			times = append(times, fmt.Sprintf("%.0f–%.0f%%", b.On, b.Off))
			if b.Off < b.On {
				row.Bars, b.On = append(row.Bars, [2]float64{b.On, 100}), 0
			}
			row.Bars = append(row.Bars, [2]float64{b.On, b.Off})
		}
		row.Text = cmp.Or(strings.Join(times, ", "), t.Note, "never on")
		if t.Edited {
			row.Text += " (edited)"
		}
		for _, p := range c.Profiles {
			if p.Key == t.Key {
				row.Marks = []plot.Mark{{X: float64(p.FootOff), Colour: inkColour}}
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func trialRows(r report.Report, movement string, colour int) (rows []plot.Row) {
	ons, offs, edited := map[string][]float64{}, map[string][]float64{}, map[string]string{}
	for _, t := range r.Cycles.Timings {
		trial := r.Trial(t.Trial)
		// A trial may begin with the end of the movement before it.
		apart := func(b cycles.Burst) bool { return b.Off <= trial.Onset || b.On >= trial.Offset }
		bursts := slices.DeleteFunc(slices.Clone(t.Bursts), apart)
		if trial.Movement != movement || len(bursts) == 0 {
			continue
		}
		ons[t.Key] = append(ons[t.Key], bursts[0].On-trial.Onset)
		offs[t.Key] = append(offs[t.Key], bursts[len(bursts)-1].Off-trial.Onset)
		if t.Edited {
			edited[t.Key] = ", edited"
		}
	}
	for _, t := range r.Cycles.Timings {
		if t.Trial != r.Cycles.Timings[0].Trial {
			break
		}
		row := plot.Row{Name: t.Channel, Text: "none found", Colour: colour}
		if n := len(ons[t.Key]); n > 0 {
			on, _ := measures.MeanSD(ons[t.Key])
			off, _ := measures.MeanSD(offs[t.Key])
			row.Bars = [][2]float64{{on, off}}
			row.Text = fmt.Sprintf("%.2f to %.2f, n = %d%s", on, off, n, edited[t.Key])
		}
		rows = append(rows, row)
	}
	return rows
}

func fatigueGallery(r report.Report) gallery {
	const most = 18
	g, lines := gallery{title: "Fatigue", note: "median frequency, with its least-squares line"}, r.Measures.Fatigue
	if len(lines) > most {
		g.note += fmt.Sprintf("; the %d steepest falls of %d lines", most, len(lines))
		bySlope := func(a, b report.Fatigue) int { return cmp.Compare(a.Slope, b.Slope) }
		lines = slices.SortedStableFunc(slices.Values(lines), bySlope)[:most]
	}
	for _, f := range lines {
		p := plot.Plot{Size: plot.Third, Title: f.Of, X: plot.Axis{Label: "Time (s)"}, Y: plot.Axis{Label: "Hz"}}
		p.Note = fmt.Sprintf("%s Hz/s, r = %s; %s", figure(f.Slope), figure(f.R), movementTitle(r, f.Movement))
		if f.Trial != 0 && r.Measures.Over != report.OverRecording {
			p.Note += fmt.Sprint(", trial ", f.Trial)
		}
		line := plot.Series{X: f.Times, Colour: inkColour}
		for _, t := range f.Times {
			line.Y = append(line.Y, float64(f.Intercept)+float64(f.Slope)*t)
		}
		p.Series = []plot.Series{{X: f.Times, Y: f.Hz, Dots: true}, line}
		g.plots = append(g.plots, p)
	}
	return g.widened()
}

func excerptGallery(r report.Report) gallery {
	e := cmp.Or(r.Excerpt, &report.Excerpt{})
	g := gallery{title: "Raw EMG", note: fmt.Sprintf("as stored, from %.1f to %.1f s", e.Start, e.End)}
	var strikes []plot.Mark
	for _, event := range r.Detail.Cycles.Events {
		if event.Kind == cycles.Strike && event.Time >= e.Start && event.Time <= e.End {
			strikes = append(strikes, plot.Mark{X: event.Time, Colour: sideColour(event.Side)})
		}
	}
	if len(strikes) > 0 {
		g.note += "; an upright line is the start of a cycle"
	}
	for _, t := range e.Traces {
		trace := plot.Series{X: plot.Steps(e.Start, e.End, len(t.Least)), Low: plain(t.Least), High: plain(t.Greatest)}
		trace.Colour = inkColour
		g.plots = append(g.plots, plot.Plot{
			Size: plot.Strip, Title: t.Channel, Series: []plot.Series{trace}, Marks: strikes,
			X: plot.Axis{Label: "Time (s)", Tight: true}, Y: plot.Axis{Label: t.Unit},
		})
	}
	return g.widened()
}

// synergyGallery has each synergy's weights beside its activation, and then the curve of R².
func synergyGallery(r report.Report) gallery {
	s := r.Synergies
	if s == nil {
		return gallery{}
	}
	g := gallery{title: "Synergies", keys: map[int]string{}}
	g.note = fmt.Sprintf("%d, with an R² of %.3f", s.Count, s.R2[s.Count-1])
	if movements := len(s.Activations) / s.Count; movements > colours {
		g.note += fmt.Sprintf("; activations in the first %d of %d movements", colours, movements)
	}
	for i, weights := range s.Weights {
		bars := plot.Plot{Size: plot.Half, Title: fmt.Sprint("Synergy ", i+1)}
		bars.X = plot.Axis{Label: "Weight", Include: []float64{0, 1}}
		for m, weight := range weights {
			row := plot.Row{Name: s.Muscles[m], Bars: [][2]float64{{0, weight}}, Colour: inkColour}
			bars.Rows = append(bars.Rows, row)
		}
		course := plot.Plot{Size: plot.Half, Title: "Its activation", X: percentOf(s.Over)}
		course.Y = plot.Axis{Label: "Relative to the peak", Include: []float64{0}}
		for _, a := range s.Activations {
			if colour := len(course.Series); a.Synergy == i+1 && colour < colours {
				course.Series = append(course.Series, meanAndBand(a.Mean, a.SD, colour))
				g.keys[colour] = movementTitle(r, a.Movement)
			}
		}
		g.plots = append(g.plots, bars, course)
	}
	line := plot.Series{X: plot.Steps(1, float64(len(s.R2)), len(s.R2)), Y: s.R2, Colour: inkColour}
	dots := line
	dots.Dots = true
	g.plots = append(g.plots, plot.Plot{
		Size: plot.Half, Title: "Variance explained", Series: []plot.Series{line, dots},
		X: plot.Axis{Label: "Synergies", Include: []float64{0, 6}}, Y: plot.Axis{Label: "R²", Include: []float64{0, 1}},
		Marks: []plot.Mark{{X: float64(s.Count), Colour: inkColour}},
	})
	return g
}
