package serial

import (
	"context"
	"errors"
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sinew/acquisition"
	"sinew/internal/wire"
)

// Glimpse is what a board printed in a couple of seconds, for choosing the settings of format=lines.
type Glimpse struct {
	Lines   []string   `json:"lines"`   // the last few, as they came
	Rows    [][]string `json:"rows"`    // the last few that have the usual count of numbers; none if no line has any
	Skipped int        `json:"skipped"` // lines among those rows that have not
	Columns []string   `json:"columns"` // the likeliest role of each
	RateHz  float64    `json:"rate"`    // 0 if too few came to tell
}

// heardLine is a line and when it came, in seconds.
type heardLine struct {
	text    string
	numbers []float64
	time    float64
}

// GlimpseLines listens to the port of a URL, of whose settings it needs only the baud.
func GlimpseLines(ctx context.Context, address *url.URL) (Glimpse, error) {
	options := acquisition.ReadOptions(address)
	baud := readBaud(options)
	if _, err := options.Rest(); err != nil {
		return Glimpse{}, err
	}
	p, err := openPort(wire.From(ctx), acquisition.Target(address), baud)
	if err != nil {
		return Glimpse{}, err
	}
	heard, err := overhear(ctx, p)
	if len(heard) > 0 {
		err = nil // even lines without numbers tell the user something
	}
	return glimpseOf(heard), errors.Join(err, p.Close())
}

// overhear goes on until numbers have come for a while, or so much else has that none will.
func overhear(ctx context.Context, p port) (heard []heardLine, err error) {
	const seconds, mostStrayBytes, mostLines = 2, 2000, 100_000
	var text splitter
	var format lines
	began, numbersSince, bytes := time.Now(), math.Inf(1), 0
	err = p.await(ctx, "nothing", func(data []byte) bool {
		now := time.Since(began).Seconds()
		for _, line := range text.split(data) {
			numbers := format.numbersOf(line)
			heard = append(heard, heardLine{line, numbers, now})
			if len(numbers) > 0 {
				numbersSince = min(numbersSince, now)
			}
		}
		bytes += len(data)
		if math.IsInf(numbersSince, 1) {
			return bytes < mostStrayBytes
		}
		return now < numbersSince+seconds && len(heard) < mostLines
	})
	if len(heard) == 0 && len(text.pending) > 0 {
		heard = []heardLine{{text: string(text.pending)}}
	}
	return heard, err
}

func glimpseOf(heard []heardLine) Glimpse {
	const shown, longestLine = 5, 120
	g := Glimpse{Lines: []string{}, Rows: [][]string{}, Columns: []string{}}
	for _, line := range heard[max(0, len(heard)-shown):] {
		g.Lines = append(g.Lines, strings.ToValidUTF8(line.text[:min(len(line.text), longestLine)], "?"))
	}
	width := usualWidth(heard)
	if width == 0 {
		return g
	}
	isRow := func(line heardLine) bool { return len(line.numbers) == width }
	heard = heard[slices.IndexFunc(heard, isRow):]
	rows := slices.DeleteFunc(slices.Clone(heard), func(line heardLine) bool { return !isRow(line) })
	g.Skipped = len(heard) - len(rows)
	if len(rows) > 1 {
		rows = rows[1:] // the port may have been opened in the middle of the first
	}
	for _, row := range rows[max(0, len(rows)-shown):] {
		var cells []string
		for _, number := range row.numbers {
			cells = append(cells, strconv.FormatFloat(number, 'f', -1, 64))
		}
		g.Rows = append(g.Rows, cells)
	}
	g.Columns, g.RateHz = interpret(rows)
	return g
}

// usualWidth returns how many numbers most lines have, or 0 if most have none, as at the wrong baud.
func usualWidth(heard []heardLine) (width int) {
	first := slices.IndexFunc(heard, func(line heardLine) bool { return len(line.numbers) > 0 })
	counts := map[int]int{}
	for _, line := range heard[max(0, first):] {
		n := len(line.numbers)
		counts[n]++
		if counts[n] > counts[width] {
			width = n
		}
	}
	return width
}

// interpret guesses each column's role, and the rate. The board's own clock, if it prints one, beats the arrivals.
func interpret(rows []heardLine) (columns []string, rateHz float64) {
	var meter acquisition.RateMeter
	for i, row := range rows {
		if i == len(rows)-1 || rows[i+1].time > row.time {
			meter.Add(int64(i), row.time)
		}
	}
	rateHz = meter.Hz()
	last := rows[len(rows)-1]
	labels := labelled.FindAllStringSubmatch(last.text, -1)
	for column := range last.numbers {
		role := "emg"
		if step := steadyStep(rows, column); step > 0 {
			role = countingRole(step, rateHz)
			if perSecond, isClock := ticksPerSecond[role]; isClock {
				rateHz = perSecond / step
			}
		} else if len(labels) == len(last.numbers) {
			role = labelledRole(labels[column][1])
		}
		if slices.Contains(columns, role) && !slices.Contains(repeatableRoles, role) {
			role = "skip"
		}
		columns = append(columns, role)
	}
	return columns, roundRate(rateHz)
}

var labelled = regexp.MustCompile(`(\pL[\pL\d_]*)\s*[:=]`)

func labelledRole(label string) string {
	label = strings.ToLower(label)
	switch {
	case slices.Contains(acquisition.EulerNames, label), slices.Contains(inertialRoles, label):
		return label
	case strings.Contains(label, "angle"):
		return "angle"
	case slices.ContainsFunc([]string{"force", "torque", "load", "fsr", "switch"}, func(word string) bool {
		return strings.Contains(label, word)
	}):
		return "sensor"
	}
	return "emg"
}

// steadyStep returns how much a column rises a line, or 0 if it ever falls or mostly stands still.
func steadyStep(rows []heardLine, column int) float64 {
	const leastRows = 8
	rises := 0
	for i := 1; i < len(rows); i++ {
		step := rows[i].numbers[column] - rows[i-1].numbers[column]
		if !(step >= 0) {
			return 0
		} else if step > 0 {
			rises++
		}
	}
	if len(rows) < leastRows || rises < len(rows)/10+2 {
		return 0
	}
	return (rows[len(rows)-1].numbers[column] - rows[0].numbers[column]) / float64(len(rows)-1)
}

// countingRole tells a clock from a counter by whether it keeps time.
func countingRole(step, rateHz float64) string {
	const tolerance = 0.05
	for role, perSecond := range ticksPerSecond {
		if math.Abs(step*rateHz/perSecond-1) < tolerance {
			return role
		}
	}
	return "skip"
}

// roundRate gives 500 for 499.6, but keeps the 471 of a sketch that merely waits between lines.
func roundRate(hz float64) float64 {
	const tolerance = 0.005
	rounded := func(digits int) float64 {
		value, _ := strconv.ParseFloat(strconv.FormatFloat(hz, 'g', digits, 64), 64)
		return value
	}
	if math.Abs(rounded(2)-hz) <= tolerance*hz {
		return rounded(2)
	}
	return rounded(3)
}
