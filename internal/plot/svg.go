package plot

import (
	"fmt"
	"html"
	"strings"
)

const (
	top, foot, side = 6.0, 30.0, 10.0
	axisWidth       = 46.0
	rowHeight       = 13.0
	letterWidth     = 5.5
)

type canvas struct {
	strings.Builder
	x, y scale
}

func (c *canvas) draw(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) text(x, y float64, anchor, text string) {
	c.draw(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, html.EscapeString(text))
}

// SVG draws the plot, without its title and note. Every text is escaped.
func (p Plot) SVG() string {
	left, right := axisWidth, side
	if len(p.Rows) > 0 {
		left, p.Height = side, top+foot+rowHeight*float64(len(p.Rows))
	}
	room := func(text string) float64 { return min(p.Width/2, side+letterWidth*float64(len([]rune(text)))) }
	for _, row := range p.Rows {
		left, right = max(left, room(row.Name)), max(right, room(row.Text))
	}
	xs, ys := p.values()
	c := &canvas{y: p.Y.scale(ys, p.Height-foot, top, 22)}
	for i := 0; i < len(c.y.ticks) && len(p.Rows) == 0; i++ {
		left = max(left, side+room(number(c.y.ticks[i]))) // the axis's label stands beside them
	}
	c.x = p.X.scale(xs, left, p.Width-right, 32)
	c.draw(`<svg viewBox="0 0 %g %g" role="img" aria-label="%s">`, p.Width, p.Height, html.EscapeString(p.Title))
	c.axes(p)
	for _, s := range p.Series {
		c.band(s)
	}
	for _, s := range p.Series {
		c.line(s)
	}
	for i, row := range p.Rows {
		c.row(row, top+rowHeight*float64(i))
	}
	c.marks(p.Marks, top, c.y.from)
	return c.String() + "</svg>"
}

func number(tick float64) string { return strings.Replace(fmt.Sprintf("%.6g", tick), "-", "−", 1) }

func (c *canvas) axes(p Plot) {
	for _, tick := range c.x.ticks {
		c.draw(`<path class="grid" d="M%.1f %gV%g"/>`, c.x.at(tick), top, c.y.from+3)
		c.text(c.x.at(tick), c.y.from+13, "middle", number(tick))
	}
	c.text((c.x.from+c.x.to)/2, c.y.from+26, "middle", p.X.Label)
	c.draw(`<path class="axis" d="M%g %gV%gH%g"/>`, c.x.from, top, c.y.from, c.x.to)
	if len(p.Rows) > 0 {
		return
	}
	for _, tick := range c.y.ticks {
		c.draw(`<path class="grid" d="M%g %.1fH%g"/>`, c.x.from-3, c.y.at(tick), c.x.to)
		c.text(c.x.from-5, c.y.at(tick)+3, "end", number(tick))
	}
	c.draw(`<g transform="rotate(-90)">`)
	c.text(-(c.y.from+top)/2, 9, "middle", p.Y.Label)
	c.draw(`</g>`)
}

// runs lists the stretches of points that have all their values.
func runs(values ...[]float64) (all [][]int) {
	open := false
	for i := range values[0] {
		whole := true
		for _, v := range values {
			whole = whole && i < len(v) && finite(v[i])
		}
		if whole && !open {
			all = append(all, nil)
		}
		if whole {
			all[len(all)-1] = append(all[len(all)-1], i)
		}
		open = whole
	}
	return all
}

func (c *canvas) point(x, y float64) { c.draw("%.1f,%.1f ", c.x.at(x), c.y.at(y)) }

func (c *canvas) band(s Series) {
	class := "band"
	if s.Y == nil {
		class = "solid"
	}
	for _, run := range runs(s.X, s.Low, s.High) {
		c.draw(`<polygon class="%s c%d" points="`, class, s.Colour)
		for _, i := range run {
			c.point(s.X[i], s.High[i])
		}
		for i := run[len(run)-1]; i >= run[0]; i-- {
			c.point(s.X[i], s.Low[i])
		}
		c.draw(`"/>`)
	}
}

func (c *canvas) line(s Series) {
	class := "line"
	if s.Dashed {
		class = "line dashed"
	}
	for _, run := range runs(s.X, s.Y) {
		if s.Dots {
			for _, i := range run {
				c.draw(`<circle class="solid c%d" cx="%.1f" cy="%.1f" r="2"/>`, s.Colour, c.x.at(s.X[i]), c.y.at(s.Y[i]))
			}
			continue
		}
		c.draw(`<polyline class="%s c%d" points="`, class, s.Colour)
		for _, i := range run {
			c.point(s.X[i], s.Y[i])
		}
		c.draw(`"/>`)
	}
}

func (c *canvas) row(row Row, y float64) {
	c.text(c.x.from-5, y+10, "end", Shortened(row.Name, int((c.x.from-side)/letterWidth+0.5)))
	c.text(c.x.to+side, y+10, "start", row.Text)
	for _, bar := range row.Bars {
		from, to := c.x.at(bar[0]), c.x.at(bar[1])
		c.draw(`<path class="solid c%d" d="M%.1f %gH%.1fv8H%.1fz"/>`, row.Colour, from, y+2.5, to, from)
	}
	c.marks(row.Marks, y, y+rowHeight)
}

func (c *canvas) marks(marks []Mark, from, to float64) {
	for _, mark := range marks {
		if finite(mark.X) {
			c.draw(`<path class="mark c%d" d="M%.1f %gV%g"/>`, mark.Colour, c.x.at(mark.X), from, to)
		}
	}
}

// Shortened keeps both ends of a name that has more letters than there is room for.
func Shortened(name string, room int) string {
	letters := []rune(name)
	if len(letters) <= room {
		return name
	}
	return string(letters[:room/2]) + "…" + string(letters[len(letters)-room/2+1:])
}
