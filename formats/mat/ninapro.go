package mat

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// labelFields number the movement and its repetition at each sample, as cued and as corrected. Rest is 0.
var labelFields = []string{"stimulus", "repetition", "restimulus", "rerepetition", "label", "labels"}

// run is a stretch of one movement in one layer.
type run struct {
	layer      emg.Layer
	movement   float64
	repetition int
	span       emg.Span
}

// readTrials makes a trial of each cued movement, its corrected bounds, and the rest before it.
func (r *reader) readTrials() error {
	cued, err := r.runs(emg.LayerCued, r.find("stimulus", "label", "labels"), r.find("repetition"))
	if err != nil {
		return err
	}
	edited, err := r.runs(emg.LayerEdited, r.find("restimulus"), r.find("rerepetition"))
	if err != nil {
		return err
	}
	all := slices.Concat(cued, edited)
	slices.SortStableFunc(all, func(a, b run) int { return cmp.Compare(a.span.Start, b.span.Start) })
	var restFrom int64
	counts := map[float64]int{}
	for len(all) > 0 {
		n, end := 1, all[0].span.End
		for ; n < len(all) && all[n].movement == all[0].movement && all[n].span.Start < end; n++ {
			end = max(end, all[n].span.End)
		}
		counts[all[0].movement]++
		trial := emg.Trial{
			Movement: r.movementName(all[0].movement), Repetition: cmp.Or(all[0].repetition, counts[all[0].movement]),
			Outcome: emg.Complete, Span: emg.Span{Start: min(restFrom, all[0].span.Start), End: end},
		}
		trial.Labels = slices.Concat(labelsOf(trial, emg.LayerCued, all[:n], restFrom), labelsOf(trial, emg.LayerEdited, all[:n], restFrom))
		r.contents.Trials, restFrom, all = append(r.contents.Trials, trial), max(restFrom, end), all[n:]
	}
	return nil
}

func labelsOf(trial emg.Trial, layer emg.Layer, runs []run, restFrom int64) (labels []emg.Label) {
	for _, r := range runs {
		if r.layer != layer {
			continue
		}
		label := emg.Label{Layer: layer, Phase: emg.PhaseRelax, Movement: trial.Movement, Trained: true, Span: emg.Span{Start: restFrom, End: r.span.Start}}
		if label.Span.Len() > 0 {
			labels = append(labels, label)
		}
		label.Phase, label.Span, restFrom = emg.PhaseHold, r.span, r.span.End
		labels = append(labels, label)
	}
	return labels
}

// movementName includes the exercise, because Ninapro's first database numbers each exercise's movements from 1.
func (r *reader) movementName(number float64) string {
	if names := r.find("movements").text; number >= 1 && number <= float64(len(names)) {
		return names[int(number)-1]
	} else if exercise := r.scalar("exercise"); exercise > 0 {
		return fmt.Sprintf("E%g movement %g", exercise, number)
	}
	return fmt.Sprint(number)
}

func (r *reader) runs(layer emg.Layer, movements, repetitions variable) (runs []run, err error) {
	length, channels := movements.size()
	switch {
	case movements.number.Size == 0:
		return nil, nil
	case channels != 1 || math.Abs(float64(length-r.length)) > 1+float64(r.length)/100:
		r.warn("%s is %d by %d, not a value for each of the %d samples, and was left out", movements.name, movements.rows, movements.columns, r.length)
		return nil, nil
	case length != r.length:
		r.warn("%s has %d values for %d samples; they are taken to start together", movements.name, length, r.length)
	}
	length = min(length, r.length)
	for first := int64(0); first < length; first += formats.BlockValues {
		values, err := movements.read(first, min(formats.BlockValues, length-first))
		if err != nil {
			return nil, err
		}
		for i, value := range values {
			at, last := first+int64(i), len(runs)-1
			switch {
			case value == 0 || math.IsNaN(value):
			case last >= 0 && runs[last].movement == value && runs[last].span.End == at:
				runs[last].span.End++
			case len(runs) == formats.MaxTrials:
				return nil, emg.Invalidf("%s changes more than %d times, which is the limit", movements.name, formats.MaxTrials)
			default:
				runs = append(runs, run{layer, value, repetitions.countAt(at), emg.Span{Start: at, End: at + 1}})
			}
		}
	}
	return runs, nil
}

// countAt returns the whole number at a sample, or 0 if there is none.
func (v variable) countAt(sample int64) int {
	if v.number.Size > 0 {
		if values, err := v.read(sample, 1); err == nil && values[0] > 0 && values[0] < 1e6 {
			return int(values[0])
		}
	}
	return 0
}
