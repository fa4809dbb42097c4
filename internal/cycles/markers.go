package cycles

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sinew/internal/side"
)

// Marker is a text that a file or a device put at a time.
type Marker struct {
	Time float64
	Text string
}

const sideWord = `(left|right|lt|rt|l|r)`

var (
	notLetters = regexp.MustCompile(`[^a-z]+`)

	// spellings match a marker's letters alone, so that "Left Foot Strike", "LHS" and "heel_strike_L" read alike.
	spellings = []struct {
		kind    Kind
		gait    bool
		pattern *regexp.Regexp
	}{
		{Strike, true, sided(`(?:foot|heel)?(?:strike|contact)|initialcontact|touchdown|(?:foot|heel)(?:on|down)|` +
			`hs|ic|fs|hc|td`)},
		{Off, true, sided(`(?:foot|toe|toes|lift|take)off|(?:final|terminal|end)contact|to|fo`)},
		{Strike, true, regexp.MustCompile(`^(l|r)on$`)},
		{Off, true, regexp.MustCompile(`^(l|r)off$`)},
		{Strike, false, sided(`cycle(?:start)?|startofcycle|topdeadcent(?:re|er)|tdc`)},
	}
)

func sided(spelling string) *regexp.Regexp {
	before, after := `^(?:general|event)?`+sideWord+`*?(?:foot)?`, sideWord+`?(?:foot)?$`
	return regexp.MustCompile(before + `(?:` + spelling + `)` + after)
}

// Marked returns the gait events among some markers, which are in order of time.
func Marked(markers []Marker) Found {
	const longestText, sameSeconds = 60, 0.02
	found := Found{Source: FromEvents, From: "the marked events"}
	last := map[Event]float64{}
	for _, marker := range markers {
		if len(marker.Text) > longestText {
			continue
		}
		letters := notLetters.ReplaceAllString(strings.ToLower(marker.Text), "")
		for _, spelling := range spellings {
			match := spelling.pattern.FindStringSubmatch(letters)
			if match == nil {
				continue
			}
			word := cmp.Or(match[1:]...) + " "
			event := Event{Kind: spelling.kind, Side: map[byte]side.Side{'l': side.Left, 'r': side.Right}[word[0]]}
			before, seen := last[event]
			last[event] = marker.Time
			if !seen || marker.Time-before > sameSeconds {
				event.Time = marker.Time
				found.Events, found.Gait = append(found.Events, event), found.Gait || spelling.gait
			}
			break
		}
	}
	return found
}

// LacksSides reports whether no event says which side it is of.
func (f Found) LacksSides() bool {
	return len(f.Events) > 0 && !slices.ContainsFunc(f.Events, func(e Event) bool { return e.Side != side.None })
}

// WithSides gives events that have none the side that the muscles tell.
func (f Found) WithSides(muscles Muscles) Found {
	// No stance is so short: such an off is the other foot's, in double support.
	const mostOfAStep = 0.28
	if !f.LacksSides() {
		return f
	}
	var strikes, shares []float64
	offs := map[int]float64{} // by the strike before
	for _, e := range f.Events {
		if e.Kind == Strike {
			strikes = append(strikes, e.Time)
		} else {
			offs[len(strikes)-1] = e.Time
		}
	}
	fit := 0.0
	for i := 1; i < len(strikes); i++ {
		seconds := strikes[i] - strikes[i-1]
		if off, known := offs[i-1]; known {
			shares = append(shares, (off-strikes[i-1])/seconds)
		}
		if seconds < longestStride {
			fit += muscles.fit(side.Left, strikes[i-1], seconds)
		}
	}
	if median(shares) < mostOfAStep {
		steps := make([]contact, len(strikes))
		for i, strike := range strikes {
			steps[i] = contact{strike: strike, off: cmp.Or(offs[i+1], unknown)}
		}
		f.Events = nil
		f.alternate(steps, muscles, 0)
		return f
	}
	of := muscles.onlySide()
	if len(muscles.sides) == 2 && f.Gait && fit != 0 {
		of = map[bool]side.Side{true: side.Left, false: side.Right}[fit > 0]
		f.doubt("The events name no side. They are taken for the " + string(of) + " foot's, by when the muscles work.")
	}
	f.Events = slices.Clone(f.Events)
	for i := range f.Events {
		f.Events[i].Side = of
	}
	return f
}
