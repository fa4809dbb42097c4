package study

import (
	"bytes"
	"fmt"
	"html"
	"slices"

	"sinew/internal/plot"
)

// Okabe and Ito's palette, less black and yellow, which one of the two backgrounds would swallow.
var colours = []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}

const (
	plotWidth, plotLeft, plotRight = 760.0, 210.0, 740.0
	plotRow, plotFoot              = 20.0, 44.0
)

// Plot draws one metric as SVG: for each scenario and scheme, a dot for each subject, and the mean with its SD.
func (s *Study) Plot(m Metric) []byte {
	tables, scale := s.TablesOf(m), 1.0
	if m.Percent {
		scale = 100
	}
	ticks := ticksOver(tables, scale)
	x := func(score float64) float64 {
		return plotLeft + (plotRight-plotLeft)*(scale*score-ticks[0])/(ticks[len(ticks)-1]-ticks[0])
	}
	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	bottom, label := plotRow*float64(len(tables)*(len(s.Schemes)+1))+plotRow/2, m.Label()
	if s.Simulated {
		label += ", simulated data"
	}
	draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %g %g" role="img" aria-label="%s of each subject, with mean and SD" `+
		`font-family="Inter, sans-serif" font-size="12" fill="currentColor">`, plotWidth, bottom+plotFoot, label)
	for _, tick := range ticks {
		draw(`<path d="M%.1f %gV%g" stroke="currentColor" opacity="0.14"/><text x="%.1[1]f" y="%[4]g" text-anchor="middle">%.6g</text>`, x(tick/scale), plotRow, bottom, bottom+16, tick)
	}
	draw(`<text x="%g" y="%g" text-anchor="middle">%s</text>`, (plotLeft+plotRight)/2, bottom+36, label)
	y := -plotRow / 2
	for _, t := range tables {
		y += plotRow
		draw(`<text x="0" y="%g" font-weight="600">%s</text>`, y+6, html.EscapeString(t.Title()))
		for j, scheme := range s.Schemes {
			y += plotRow
			name := html.EscapeString(plot.Shortened(scheme.Name, 30))
			draw(`<text x="%g" y="%g" text-anchor="end">%s</text>`, plotLeft-12, y+4, name)
			for i, subject := range t.Subjects {
				if score := t.Scores[i][j]; score != nil {
					draw(`<circle cx="%.1f" cy="%g" r="4" fill="%s" opacity="0.7"><title>%s: %s</title></circle>`,
						x(*score), y, colours[j/len(s.Design.Smoothers)%len(colours)], html.EscapeString(subject), m.Format(score))
				}
			}
			if mean, sd := t.Means[j], t.SDs[j]; sd != nil {
				draw(`<path d="M%.1f %gH%.1f" stroke="currentColor"/>`, x(*mean-*sd), y, x(*mean+*sd))
				draw(`<path d="M%.1f %gv14" stroke="currentColor" stroke-width="2"/>`, x(*mean), y-7)
			}
		}
	}
	draw(`</svg>`)
	return svg.Bytes()
}

// ticksOver returns round numbers that take in every score and SD.
func ticksOver(tables []Table, scale float64) []float64 {
	var values []float64
	for _, t := range tables {
		for _, score := range slices.Concat(t.Scores...) {
			if score != nil {
				values = append(values, scale**score)
			}
		}
		for j, sd := range t.SDs {
			if sd != nil {
				values = append(values, scale*(*t.Means[j]-*sd), scale*(*t.Means[j]+*sd))
			}
		}
	}
	if len(values) == 0 {
		values = []float64{0, scale}
	}
	high := slices.Max(values)
	low := min(slices.Min(values), high-scale/100)
	return plot.Ticks(low, high, 10)
}
