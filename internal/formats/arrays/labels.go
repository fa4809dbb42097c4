package arrays

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// labelFields number the movement and its repetition at each sample, as cued and as corrected. Rest is 0.
var (
	movementFields = []string{"stimulus", "label", "labels", "class", "classes", "gesture", "gestures"}
	labelFields    = slices.Concat(movementFields, []string{"repetition", "restimulus", "rerepetition"})

	takeLabelFields = slices.Concat(movementFields, []string{"movement", "movements", "y"})
)

// run is a stretch of one movement in one layer.
type run struct {
	layer      emg.Layer
	movement   float64
	repetition int
	span       emg.Span
}

// readTrials makes a trial of each cued movement, its corrected bounds, and the rest before it.
func (r *reader) readTrials() error {
	if r.labelSpans() {
		return nil
	}
	cued, err := r.runs(emg.LayerCued, cmp.Or(r.beside(movementFields...), r.labelsBesideX()), r.beside("repetition"))
	if err != nil {
		return err
	}
	edited, err := r.runs(emg.LayerEdited, r.beside("restimulus"), r.beside("rerepetition"))
	if err != nil {
		return err
	}
	all := slices.Concat(cued, edited)
	slices.SortStableFunc(all, func(a, b run) int { return cmp.Compare(a.span.Start, b.span.Start) })
	var restFrom int64
	counts, nameOf := map[float64]int{}, r.movementNames()
	for len(all) > 0 {
		n, end := 1, all[0].span.End
		for ; n < len(all) && all[n].movement == all[0].movement && all[n].span.Start < end; n++ {
			end = max(end, all[n].span.End)
		}
		counts[all[0].movement]++
		trial := emg.Trial{
			Movement: nameOf(all[0].movement), Repetition: cmp.Or(all[0].repetition, counts[all[0].movement]),
			Outcome: emg.Complete, Span: emg.Span{Start: min(restFrom, all[0].span.Start), End: end},
		}
		for _, layer := range []emg.Layer{emg.LayerCued, emg.LayerEdited} {
			trial.Labels = append(trial.Labels, labelsOf(trial, layer, all[:n], restFrom)...)
		}
		r.contents.Trials = append(r.contents.Trials, trial)
		restFrom, all = max(restFrom, end), all[n:]
	}
	return nil
}

func labelsOf(trial emg.Trial, layer emg.Layer, runs []run, restFrom int64) (labels []emg.Label) {
	for _, r := range runs {
		if r.layer != layer {
			continue
		}
		label := emg.Label{Layer: layer, Phase: emg.PhaseRelax, Movement: trial.Movement, Trained: true}
		label.Span = emg.Span{Start: restFrom, End: r.span.Start}
		if label.Span.Len() > 0 {
			labels = append(labels, label)
		}
		label.Phase, label.Span, restFrom = emg.PhaseHold, r.span, r.span.End
		labels = append(labels, label)
	}
	return labels
}

// movementNames includes the exercise, because Ninapro's first database numbers each exercise's movements from 1.
func (r *reader) movementNames() func(number float64) string {
	names, exercise := r.texts(r.lead.place, "movements"), r.scalar(r.lead.place, "exercise")
	return func(number float64) string {
		if number >= 1 && number <= float64(len(names)) {
			return names[int(number)-1]
		} else if exercise > 0 {
			return fmt.Sprintf("E%g movement %g", exercise, number)
		}
		return fmt.Sprint(number)
	}
}

// beside returns the signal of one of the names that is nearest to the lead, or nil.
func (r *reader) beside(names ...string) *signal {
	for _, a := range r.near(r.lead.place, names...) {
		if !a.couldBeSignal() {
			continue
		}
		at := slices.IndexFunc(r.all, func(s *signal) bool { return s.array == a })
		if at >= 0 && (len(r.all[at].pieces) == 1 || len(r.lead.pieces) > 1) {
			return r.all[at]
		}
		s, _ := r.signalOf(a) // one element of a list, or nil if it has too many takes
		return s
	}
	return nil
}

// labelsBesideX follows the custom of machine learning. Beside anything but a matrix X, y may well be a signal.
func (r *reader) labelsBesideX() *signal {
	if key(r.lead.name()) != "x" || r.lead.channels() == 1 {
		return nil
	}
	if y := r.beside("y"); y != nil && y.channels() == 1 {
		return y
	}
	return nil
}

func (r *reader) runs(layer emg.Layer, movements, repetitions *signal) (runs []run, err error) {
	if movements == nil {
		return nil, nil
	}
	length, samples := movements.length(), r.lead.length()
	switch {
	case movements.channels() != 1 || math.Abs(float64(length-samples)) > 1+float64(samples)/100:
		r.warn("%.80s is %d by %d, not a value for each of the %d samples, and was left out",
			movements.path, length, movements.channels(), samples)
		return nil, nil
	case length != samples:
		r.warn("%.80s has %d values for %d samples; they are taken to start together", movements.path, length, samples)
	}
	err = movements.scan(func(at int64, value float64) error {
		last := len(runs) - 1
		switch {
		case value == 0 || math.IsNaN(value) || at >= samples:
		case last >= 0 && runs[last].movement == value && runs[last].span.End == at:
			runs[last].span.End++
		case len(runs) == formats.MaxTrials:
			return emg.Invalidf("%.80s changes more than %d times, which is the limit",
				movements.path, formats.MaxTrials)
		default:
			runs = append(runs, run{layer, value, repetitions.countAt(at), emg.Span{Start: at, End: at + 1}})
		}
		return nil
	})
	return runs, err
}

// countAt returns the whole number at a sample, or 0 if there is none.
func (s *signal) countAt(sample int64) int {
	if s == nil || s.channels() != 1 {
		return 0
	}
	for _, p := range s.pieces {
		if sample >= p.length {
			sample -= p.length
			continue
		}
		var value [1]float64
		if p.fill(value[:], 1, sample, 1) == nil && value[0] > 0 && value[0] < 1e6 {
			return int(value[0])
		}
		break
	}
	return 0
}

// labelSpans makes a trial of each take if the file has a label for each, or else of each run of one text if it has
// a text for each sample. It reports whether it found either.
func (r *reader) labelSpans() bool {
	spans := r.lead.spans()
	var movements []string
	texts := r.texts(r.lead.place, movementFields...)
	if len(spans) > 1 {
		movements = r.takeLabels(r.lead)
		r.explainLabels(movements, texts)
	} else if int64(len(texts)) == r.lead.length() {
		movements, spans = runsOf(texts)
	}
	if r.areChannelNames(movements) {
		r.warn("%s", labelsAsNames(movements))
		return false
	}
	counts, spellings := map[string]int{}, formats.Spellings{}
	for i, label := range movements {
		if movement := spellings.Of(label); movement != "" {
			counts[movement]++
			r.contents.Trials = append(r.contents.Trials, formats.HeldTrial(movement, counts[movement], spans[i]))
		}
	}
	return movements != nil
}

func (r *reader) areChannelNames(texts []string) bool {
	names := r.describing(r.lead, int(r.lead.channels()), r.namingFields(r.lead, len(r.lead.pieces)))
	return names != nil && slices.Equal(texts, names)
}

// takeLabels returns a label for each take. In a grid of takes, the file may have one for each row or column.
func (f *File) takeLabels(s *signal) []string {
	takes := len(s.pieces)
	labels, rows := f.movementsFor(s.place, takes), f.rowsOf(s)
	if labels != nil || rows == 0 {
		return labels
	}
	// Labels that are as many as the channels may be their names.
	fields := slices.DeleteFunc(slices.Clone(takeLabelFields), func(field string) bool {
		names := f.textsFor(s.place, int(s.channels()), nameFields...)
		return slices.Contains(eitherFields, field) && names != nil &&
			slices.Equal(names, f.textsFor(s.place, len(names), field))
	})
	ofRows := f.labelsIn(s.place, rows, fields)
	if ofRows != nil {
		return slices.Repeat(ofRows, takes/rows) // MATLAB counts down the columns
	}
	for _, label := range f.labelsIn(s.place, takes/rows, fields) {
		labels = append(labels, slices.Repeat([]string{label}, rows)...)
	}
	return labels
}

// explainLabels says which way the labels of a square grid were taken, and which texts fit nothing.
func (r *reader) explainLabels(labels, texts []string) {
	takes, rows := len(r.lead.pieces), r.rowsOf(r.lead)
	switch {
	case labels != nil && rows*rows == takes && r.movementsFor(r.lead.place, takes) == nil:
		r.warn("the labels %.80s are taken for the rows of %.80s, which has as many columns",
			listed(labels[:rows]), r.lead.path)
	case labels == nil && texts != nil && !r.areChannelNames(texts):
		r.warn("the %d labels %.80s are not one for each of the %d takes, and were left out",
			len(texts), listed(texts), takes)
	}
}

func runsOf(texts []string) (movements []string, spans []emg.Span) {
	for i, text := range texts {
		if i == 0 || text != texts[i-1] {
			movements = append(movements, text)
			spans = append(spans, emg.Span{Start: int64(i)})
		}
		spans[len(spans)-1].End = int64(i + 1)
	}
	return movements, spans
}

// movementsFor returns the nearest list of so many labels, be they texts or numbers.
func (f *File) movementsFor(place Place, count int) []string {
	return f.labelsIn(place, count, takeLabelFields)
}

func (f *File) labelsIn(place Place, count int, fields []string) []string {
	for _, list := range f.lists(place, fields...) {
		labels := textsOf(list)
		for _, number := range numbersOf(list...) {
			labels = append(labels, fmt.Sprint(number))
		}
		if len(labels) == count {
			return labels
		}
	}
	return nil
}
