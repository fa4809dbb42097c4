package edf

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/text"
)

// gapText is what MNE calls a stretch without samples. It keeps clear of anything that starts with BAD.
const gapText = "BAD_ACQ_SKIP"

// setAside matches what annotate writes for a trial that was not completed.
var setAside = regexp.MustCompile(`^BAD_(redone|skipped|cut short|rejected|merged|no longer found) (.+)$`)

type annotation struct {
	onset, duration float64
	text            string
}

// parseAnnotations also returns the first onset, which in a record's first annotation signal is the record's time.
func parseAnnotations(data []byte) (first float64, found []annotation) {
	first = math.NaN()
	for list := range strings.SplitSeq(strings.TrimRight(string(data), "\x00"), "\x00") {
		times, texts, _ := strings.Cut(list, "\x14")
		start, length, _ := strings.Cut(times, "\x15")
		onset, duration := number(start), number(cmp.Or(length, "0"))
		if !(math.Abs(onset) < 1e10 && math.Abs(duration) < 1e10) {
			continue
		} else if math.IsNaN(first) {
			first = onset
		}
		for note := range strings.SplitSeq(texts, "\x14") {
			if note != "" {
				found = append(found, annotation{onset, duration, text.String([]byte(note))})
			}
		}
	}
	return first, found
}

func (a annotation) encode(start float64) string {
	times := fmt.Sprintf("%+.7f", start+a.onset)
	if a.duration > 0 {
		times += fmt.Sprintf("\x15%.7f", a.duration)
	}
	words := strings.FieldsFunc(a.text, func(r rune) bool { return r <= ' ' })
	return fmt.Sprintf("%s\x14%.500s\x14\x00", times, strings.Join(words, " "))
}

// interpret makes trials of the annotations that last, and events of the rest.
// Neighbours such as grip/reach and grip/hold are the phases of one trial.
func interpret(annotations []annotation, start float64, clock emg.Clock) (trials []emg.Trial, events []formats.Event) {
	annotations = slices.SortedStableFunc(slices.Values(annotations), func(a, b annotation) int { return cmp.Compare(a.onset, b.onset) })
	spellings := formats.Spellings{}
	var phases []emg.Label
	for _, a := range annotations {
		span := emg.Span{Start: clock.Index(a.onset - start), End: clock.Index(a.onset - start + a.duration)}
		slash := strings.LastIndex(a.text, "/")
		label, isPhase := formats.PhaseLabel(a.text[:max(slash, 0)], emg.Phase(a.text[slash+1:]), span)
		isPhase = isPhase && slash > 0
		incomplete := setAside.FindStringSubmatch(a.text)
		switch {
		case span.Len() > 0 && incomplete != nil:
			trial := formats.HeldTrial(spellings.Of(incomplete[2]), 0, span)
			trial.Outcome = emg.Outcome(incomplete[1])
			trials = append(trials, trial)
		case span.Len() > 0 && isPhase:
			label.Movement = spellings.Of(label.Movement)
			phases = append(phases, label)
		case span.Len() > 0 && !strings.HasPrefix(strings.ToUpper(a.text), "BAD"):
			trials = append(trials, formats.HeldTrial(spellings.Of(a.text), 0, span))
		case a.duration > 0:
			lasting := fmt.Sprintf("%s (%.6g s)", a.text, a.duration)
			events = append(events, formats.Event{Time: a.onset - start, Text: lasting})
		default:
			events = append(events, formats.Event{Time: a.onset - start, Text: a.text})
		}
	}
	trials = append(trials, formats.TrialsOfPhases(phases)...)
	formats.CountRepetitions(trials)
	return trials, events
}

// annotate lists a signal's labels, notes and gaps.
func annotate(s formats.Signal, gaps []emg.Span) (annotations []annotation) {
	add := func(span emg.Span, text string) {
		annotations = append(annotations, annotation{float64(span.Start) / s.RateHz, float64(span.Len()) / s.RateHz, text})
	}
	for _, trial := range s.Trials {
		if trial.Outcome != emg.Complete {
			add(trial.Span, fmt.Sprintf("BAD_%s %s", trial.Outcome, trial.Movement))
			continue
		}
		for _, label := range trial.Best().Labels {
			add(label.Span, label.Movement+"/"+string(label.Phase))
		}
	}
	for _, gap := range gaps {
		add(gap, gapText)
	}
	for _, event := range s.Events {
		annotations = append(annotations, annotation{onset: event.Time, text: event.Text})
	}
	slices.SortStableFunc(annotations, func(a, b annotation) int { return cmp.Compare(a.onset, b.onset) })
	return annotations
}
