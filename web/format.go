package web

import (
	"fmt"
	"math"
	"strings"
	"time"

	"sinew/lab/online"
	"sinew/lab/training"
)

func minutes(seconds float64) string {
	whole := int(math.Round(seconds))
	if whole >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", whole/3600, whole/60%60, whole%60)
	}
	return fmt.Sprintf("%d:%02d", whole/60, whole%60)
}

func date(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

func percent(fraction float64) string { return fmt.Sprintf("%.1f%%", 100*fraction) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func list[T any](values []T) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = fmt.Sprint(value)
	}
	return strings.Join(words, ", ")
}

func score(m training.Summary) string {
	if m.R2 != nil {
		return fmt.Sprintf("R² %.3f", *m.R2) + flatteredMark(m.Flattered())
	}
	return percent(*m.Accuracy) + flatteredMark(m.Flattered())
}

// flatteredMark goes wherever a score does that was not on new data.
func flatteredMark(is bool) string {
	if is {
		return " (flattered)"
	}
	return ""
}

// quantity writes a figure as quantity in static/js/lib/format.js does.
func quantity(value *float64, unit string) string {
	if value == nil {
		return "–"
	} else if unit == online.Fraction {
		return percent(*value)
	}
	decimals := 2
	if size := math.Abs(*value); size >= 100 || (unit == "" && size == math.Trunc(size)) {
		decimals = 0
	} else if size >= 10 {
		decimals = 1
	} else if unit == "" && size < 1 {
		decimals = 3
	}
	if unit == "deg" {
		return fmt.Sprintf("%.*f°", decimals, *value)
	}
	return strings.TrimSpace(fmt.Sprintf("%.*f %s", decimals, *value, unit))
}
