package sets

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Events is a table of events as BIDS lays it out, and as Sinew's CSV export does.
type Events struct {
	rows     []event
	warnings []string
}

type event struct {
	onset, duration float64
	text            string

	// Only Sinew's own tables have these.
	trial, repetition int
	phase             emg.Phase
	outcome           emg.Outcome
	layer             emg.Layer
}

// ReadEvents reads the table. A row's text is its trial_type, else its value, else its event_type or HED.
func ReadEvents(file formats.File) (Events, error) {
	t, err := ReadTable(file, "onset")
	if err != nil {
		return Events{}, err
	}
	if len(t.Rows) > formats.MaxEvents+MaxLabels {
		return Events{}, emg.Invalidf("%s has more than %d rows, which is the limit",
			t.Name, formats.MaxEvents+MaxLabels)
	}
	events, isOwn := Events{}, t.Has("phase", "trial", "repetition", "outcome", "layer", "note")
	onset, duration, kind, value := t.Column("onset"), t.Column("duration"), t.Column("trial_type"), t.Column("value")
	eventType, tags, note, trial := t.Column("event_type"), t.Column("HED"), t.Column("note"), t.Column("trial")
	phase, repetition := t.Column("phase"), t.Column("repetition")
	outcome, layer := t.Column("outcome"), t.Column("layer")
	untimed, unnamed := 0, 0
	for i, row := range t.Rows {
		if isMissing(onset(row)) {
			untimed++
			continue
		}
		e := event{onset: Number(onset(row))}
		if !isMissing(duration(row)) {
			e.duration = Number(duration(row))
		}
		if !(math.Abs(e.onset) < 1e10 && e.duration >= 0 && e.duration < 1e10) {
			return Events{}, emg.Invalidf("%s, row %d: %.40q and %.40q are not an onset and a duration in seconds",
				t.Name, i+2, onset(row), duration(row))
		}
		e.text = cmp.Or(kind(row), value(row), eventType(row), tags(row))
		if isOwn {
			e.trial, _ = strconv.Atoi(trial(row))
			e.repetition, _ = strconv.Atoi(repetition(row))
			e.phase, e.outcome, e.layer = emg.Phase(phase(row)), emg.Outcome(outcome(row)), emg.Layer(layer(row))
			if e.trial > 0 {
				e.text = Plain(cmp.Or(e.text, "n/a"))
			} else {
				e.text = Plain(cmp.Or(note(row), e.text))
			}
		}
		if e.text == "" && e.duration > 0 {
			unnamed++
		}
		events.rows = append(events.rows, e)
	}
	if untimed > 0 {
		events.warnings = append(events.warnings, fmt.Sprintf(
			"%d rows of %s have no onset, and were left out", untimed, t.Name))
	}
	if unnamed > 0 {
		events.warnings = append(events.warnings, fmt.Sprintf(
			"%d rows of %s have no trial_type, so they are markers and not trials", unnamed, t.Name))
	}
	return events, nil
}

// isMissing also takes what pandas and MATLAB write in place of n/a.
func isMissing(cell string) bool { return cell == "" || strings.EqualFold(cell, "NaN") }

// MaxLabels is room for every trial to have all its phases.
const MaxLabels = 6 * formats.MaxTrials

// Label replaces a recording's trials and markers. A row that lasts and has a name is a trial, and the others are
// markers.
func (events Events) Label(contents *formats.Contents) {
	clock := contents.Clock(emg.Reference(contents.Streams))
	contents.Trials, contents.Events = nil, nil
	spellings, own := formats.Spellings{}, ownTrials{at: map[int]int{}}
	for _, e := range events.rows {
		span := emg.Span{Start: clock.Index(e.onset), End: clock.Index(e.onset + e.duration)}
		upper := strings.ToUpper(e.text)
		isBad := upper == "BAD" || strings.HasPrefix(upper, "BAD_") || strings.HasPrefix(upper, "BAD ")
		switch {
		case e.trial > 0:
			own.add(e, span)
		case span.Len() > 1 && e.text != "" && !isBad:
			contents.Trials = append(contents.Trials, formats.HeldTrial(spellings.Of(e.text), 0, span))
		case span.Len() > 1:
			text := fmt.Sprintf("%s (%.6g s)", cmp.Or(e.text, "event"), e.duration)
			contents.Events = append(contents.Events, formats.Event{Time: e.onset, Text: text})
		default:
			contents.Events = append(contents.Events, formats.Event{Time: e.onset, Text: cmp.Or(e.text, "event")})
		}
	}
	formats.CountRepetitions(contents.Trials)
	contents.Trials = append(Settled(own.trials), contents.Trials...)
	contents.Warnings = append(contents.Warnings, events.warnings...)
}

// ownTrials gathers the rows of Sinew's own tables, which have one for each label.
type ownTrials struct {
	trials []emg.Trial
	at     map[int]int // by number
}

func (o *ownTrials) add(e event, span emg.Span) {
	if _, seen := o.at[e.trial]; !seen {
		o.at[e.trial] = len(o.trials)
		o.trials = append(o.trials, emg.Trial{
			Number: e.trial, Movement: e.text, Repetition: e.repetition,
			Outcome: cmp.Or(e.outcome, emg.Complete), Span: span,
		})
	}
	trial := &o.trials[o.at[e.trial]]
	label, _ := formats.PhaseLabel(e.text, cmp.Or(e.phase, emg.PhaseHold), span)
	if e.layer.Valid() {
		label.Layer = e.layer
	}
	trial.Labels = append(trial.Labels, label)
	trial.Span = emg.Span{Start: min(trial.Span.Start, span.Start), End: max(trial.Span.End, span.End)}
}

// Settled gives each trial whose cues are not known its detected labels as cued ones too. Without cues, a trial would
// be lost whenever detection ran again and missed it.
func Settled(trials []emg.Trial) []emg.Trial {
	for i, trial := range trials {
		lowest := trial.In(emg.LayerCued)
		if lowest.Layer() != emg.LayerDetected {
			continue
		}
		for l := range lowest.Labels {
			lowest.Labels[l].Layer = emg.LayerCued
		}
		trials[i].Labels = slices.Concat(lowest.Labels, trial.Labels)
		if i+1 < len(trials) && runsInto(trial, trials[i+1]) {
			trials[i].Span.End = trials[i+1].Span.Start
		}
	}
	return trials
}

// runsInto reports whether a movement ends while the next trial relaxes. Its own trial ended where that began.
func runsInto(trial, next emg.Trial) bool {
	relaxes := len(next.Labels) > 0 && next.Labels[0].Phase == emg.PhaseRelax
	return relaxes && trial.Span.Start < next.Span.Start && next.Span.Start < trial.Span.End
}
