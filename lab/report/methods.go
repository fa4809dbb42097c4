package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/lab/edit"
	"sinew/lab/review"
	"sinew/storage"
)

// Methods writes a paragraph on the lines of ISEK's reporting standard. It says only what was recorded or entered,
// and marks in brackets what its author must still supply.
func Methods(d review.Detail, m *Measures) string {
	var text []string
	say := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }
	if d.Simulated {
		say("These data are simulated: no person was recorded.")
	}
	var bad []string
	for s, stream := range d.Streams {
		var muscles []string
		for c, channel := range stream.Channels {
			key := storage.ChannelKey(s, c)
			if placement := d.Details[key]; channel.Kind == emg.KindEMG && placement != "" {
				muscles = append(muscles, fmt.Sprintf("%s (%s)", channel.Name, placement))
			} else if channel.Kind == emg.KindEMG {
				muscles = append(muscles, channel.Name)
			}
			if d.Bad[key] {
				bad = append(bad, channel.Name)
			}
		}
		if len(muscles) > 0 {
			say("Surface EMG was sampled at %.6g Hz from %s.", stream.RateHz, series(muscles))
		}
		if joints, _ := stream.Only(emg.KindKinematic); len(joints.Channels) > 0 {
			say("Kinematics (%s) were sampled at %.6g Hz.", series(joints.Names()), stream.RateHz)
		}
		if stream.Missing > 0 {
			say("Of %d samples of %s, %d were lost; no measure spans a gap.", stream.Length, stream.Name, stream.Missing)
		}
	}
	for _, detail := range edit.Details() {
		say("%s: %s.", detail.Title, strings.TrimSuffix(cmp.Or(d.Details[detail.Key], "[not recorded]"), "."))
	}
	text = append(text, trialSentences(d)...)
	if len(bad) > 0 {
		say("Left out as bad: %s.", series(bad))
	}
	if m.Filter == "none" {
		say("The EMG was not filtered, its rate being that of an envelope.")
	} else {
		say("For the measures, the stored raw EMG was filtered with a %s.", m.Filter)
	}
	say("Amplitudes run from onset to offset; the envelope is a moving RMS of %g ms, and the peak is its maximum.", 1000*measures.EnvelopeSeconds)
	if m.has("Median frequency", "Hz") {
		say("Median frequencies come from Hann windows of %g ms, overlapping by half, within the hold.", 1000*measures.SpectrumSeconds)
	}
	if m.has(peakMeasure, "%MVC") {
		say("%%MVC is relative to each muscle's greatest peak in the maximal voluntary contractions of session %d.", m.MVCSession)
	}
	return strings.Join(text, " ")
}

func (m *Measures) has(measure, unit string) bool {
	return slices.ContainsFunc(m.Columns, func(c Column) bool { return c.Measure == measure && c.Unit == unit })
}

func trialSentences(d review.Detail) (text []string) {
	layers, outcomes, movements := map[emg.Layer]int{}, map[emg.Outcome]int{}, map[string]bool{}
	for _, t := range d.Attempts {
		if outcomes[t.Outcome]++; t.Outcome == emg.Complete {
			layers[t.Layer]++
			movements[t.Movement] = true
		}
	}
	origin := ""
	if d.ProtocolName != "" {
		origin = fmt.Sprintf(", cued by the protocol %q", d.ProtocolName)
	}
	text = append(text, fmt.Sprintf("Trials analysed: %d; movements: %d%s.", outcomes[emg.Complete], len(movements), origin))
	var aside, bounds []string
	for _, outcome := range []emg.Outcome{emg.Rejected, emg.Redone, emg.Skipped, emg.CutShort} {
		if outcomes[outcome] > 0 {
			aside = append(aside, fmt.Sprintf("%d %s", outcomes[outcome], outcome))
		}
	}
	if len(aside) > 0 {
		text = append(text, fmt.Sprintf("Not analysed: %s.", series(aside)))
	}
	for _, layer := range []struct {
		emg.Layer
		how string
	}{
		{emg.LayerDetected, "detected automatically from the signals"},
		{emg.LayerEdited, "corrected in review or taken from the file's corrected labels"},
		{emg.LayerCued, "taken from the cues or the file"},
	} {
		if layers[layer.Layer] > 0 {
			bounds = append(bounds, fmt.Sprintf("%s in %d", layer.how, layers[layer.Layer]))
		}
	}
	if len(bounds) > 0 {
		text = append(text, fmt.Sprintf("Onsets and offsets were %s.", series(bounds)))
	}
	return text
}

func series(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
