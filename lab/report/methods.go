package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/cycles"
	"sinew/internal/processing"
	"sinew/internal/words"
	"sinew/lab/internal/faults"
	"sinew/lab/internal/reading"
	"sinew/lab/review"
	"sinew/storage"
)

// Methods writes a paragraph on the lines of ISEK's reporting standard. It says only what was recorded or entered,
// and marks in brackets what its author must still supply.
func Methods(d review.Detail, m *Measures) string {
	if m.methods != "" {
		return m.methods
	}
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
			channel.Name = d.ChannelName(s, c)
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
			say("Surface EMG was sampled at %.6g Hz from %s.", stream.RateHz, words.Series(muscles))
		}
		if joints, _ := stream.Only(emg.KindKinematic); len(joints.Channels) > 0 {
			say("Kinematics (%s) were sampled at %.6g Hz.", words.Series(joints.Names()), stream.RateHz)
		}
		if stream.Missing > 0 {
			say("Of %d samples of %s, %d were lost; no measure spans a gap.", stream.Length, stream.Name, stream.Missing)
		}
	}
	for _, detail := range reading.Details {
		say("%s: %s.", detail.Title, strings.TrimSuffix(cmp.Or(d.Details[detail.Key], "[not recorded]"), "."))
	}
	switch m.Over {
	case OverCycles:
		say("The measures are of %d cycles, found from %s.", len(m.Trials), d.Cycles.From)
	case OverRecording:
		say("The measures are of the whole recording.")
	default:
		text = append(text, trialSentences(d)...)
	}
	if !m.earlier && len(d.Cycles.Cycles) > 0 {
		text = append(text, cycleSentences(d.Cycles)...)
	}
	if len(bad) > 0 {
		say("Left out as bad: %s.", words.Series(bad))
	}
	if !m.earlier {
		text = append(text, faultSentences(d, m.settings().Processing.NotchHz > 0)...)
	}
	text = append(text, m.processingSentences()...)
	if slices.Contains(m.Keys, medianFrequencyKey) {
		say(
			"Median frequencies come from Hann windows of %g ms, overlapping by half, within the hold.",
			1000*measures.SpectrumSeconds,
		)
	}
	if len(m.Fatigue) > 0 {
		say("Fatigue is the least-squares line through the median frequency of each repetition, or of each "+
			"working second of a long stretch, by Welch's method with Hann windows of %g ms.", 1000*welchSeconds)
	}
	if len(m.References) > 0 && len(m.Trials) > 0 {
		text = append(text, m.normalisationSentence())
	}
	return strings.Join(text, " ")
}

// cycleSentences say where cycles begin, and how many count.
func cycleSentences(set cycles.Set) []string {
	rule := "A cycle runs from one marked event to the next of its kind and side."
	switch {
	case set.Source == cycles.FromFootswitches:
		rule = "A stride runs from one closing of a foot's switches to the next."
	case set.Source == cycles.FromPlates:
		rule = "A stride runs from a foot's strike, where a plate's load begins, to its next."
	case set.Source == cycles.FromAngle && set.Gait:
		rule = "Strikes were estimated where the knee stops straightening, and foot off where it bends fastest."
	case set.Source == cycles.FromAngle:
		rule = "A cycle begins where the joint leaves its rest."
	case set.Source == cycles.FromEMG && set.Gait:
		rule = "Strikes were estimated from the EMG's repeating pattern and the usual timing of the leg's muscles."
	case set.Source == cycles.FromEMG:
		rule = "Cycles were estimated from the EMG's repeating pattern, and begin where the muscles become active."
	case set.Gait:
		rule = "A stride runs from a foot's marked strike to its next."
	}
	text := []string{rule}
	if slices.ContainsFunc(set.Events, func(e cycles.Event) bool { return e.Edited }) {
		text = append(text, "Events were placed or moved in review.")
	}
	leftOut := 0
	for _, side := range set.Sides {
		leftOut += side.LeftOut
	}
	if leftOut > 0 {
		text = append(text, fmt.Sprintf("Cycles left out, as odd or in review: %d.", leftOut))
	}
	return text
}

func (m *Measures) settings() processing.Settings {
	return *cmp.Or(m.Settings, new(processing.Defaults()))
}

func (m *Measures) processingSentences() (text []string) {
	say := func(format string, args ...any) { text = append(text, fmt.Sprintf(format, args...)) }
	p := m.settings().Processing
	if p.Name != "" && !m.earlier {
		say("Processing followed the preset %q.", p.Name)
	}
	if p.Gain != 1 {
		say("Voltages were divided by the amplifier's gain of %g.", p.Gain)
	}
	switch {
	case m.Filter != "none":
		say("For the measures, the stored raw EMG was filtered with a %s.", m.Filter)
	case p.Band() != "":
		say("The EMG was not filtered, its rate being that of an envelope.")
		p.NotchHz = 0
	default:
		say("No high-pass or low-pass filter was applied.")
	}
	if p.NotchHz > 0 {
		say("Mains hum was removed with a notch at %g Hz (Q = 30).", p.NotchHz)
	}
	if cleaned := m.withoutHeartbeat(); len(cleaned) > 0 {
		say("The heartbeat was removed from %s by subtracting the mean beat at each R wave.", words.Series(cleaned))
	}
	if m.Over == OverCycles || m.Over == OverRecording {
		say("The envelope is %s, and the peak is its maximum.", p.Smoothing())
	} else {
		say("Amplitudes run from onset to offset; the envelope is %s, and the peak is its maximum.", p.Smoothing())
	}
	return text
}

func (m *Measures) normalisationSentence() string {
	switch to := m.settings().Normalisation.To; {
	case to == processing.Typed:
		var values []string
		for _, r := range m.References {
			values = append(values, fmt.Sprintf("%g %s for %s", r.Peak, r.Unit, r.Muscle))
		}
		return fmt.Sprintf("%s is relative to values that were entered: %s.", to.Unit(), words.Series(values))
	case m.References[0].Source != "":
		return fmt.Sprintf("%s is relative to each muscle's envelope: %s.", to.Unit(), m.References[0].Source)
	}
	return m.mvcSentence()
}

func (m *Measures) mvcSentence() string {
	const opening = "%MVC is relative to each muscle's greatest peak in the maximal voluntary contractions"
	if m.earlier {
		return fmt.Sprintf("%s of session %d.", opening, m.MVCSession)
	}
	var sessions []int64
	muscles := map[int64][]string{}
	for _, r := range m.References {
		sessions, muscles[r.Session] = append(sessions, r.Session), append(muscles[r.Session], r.Muscle)
	}
	var sources []string
	for _, id := range slices.Compact(sessions) {
		source := fmt.Sprint("session ", id)
		if len(muscles) > 1 {
			source += fmt.Sprintf(" (%s)", strings.Join(muscles[id], ", "))
		}
		sources = append(sources, source)
	}
	return fmt.Sprintf("%s that tested it, in %s.", opening, words.Series(sources))
}

func faultSentences(d review.Detail, notched bool) (text []string) {
	var leftOut, overlooked []string
	but := ""
	for _, c := range d.Channels {
		if notched && slices.ContainsFunc(c.Faults, func(f review.FaultSpan) bool { return f.Fault == faults.Mains }) {
			but = ", but for the hum"
		}
		if !c.Bad && c.ArtefactSummary != "" {
			leftOut = append(leftOut, c.ArtefactSummary)
		}
		switch {
		case c.Bad || c.Summary == "":
		case c.Trusted:
			overlooked = append(overlooked, c.Summary)
		default:
			leftOut = append(leftOut, c.Summary)
		}
	}
	if len(leftOut) > 0 {
		text = append(text, fmt.Sprintf("No measure spans these faults of the signal%s: %s.",
			but, strings.Join(leftOut, "; ")))
	}
	if len(overlooked) > 0 {
		text = append(text, fmt.Sprintf("These were judged harmless in review: %s.", strings.Join(overlooked, "; ")))
	}
	return text
}

func trialSentences(d review.Detail) (text []string) {
	layers, outcomes, movements := map[emg.Layer]int{}, map[emg.Outcome]int{}, map[string]bool{}
	for _, t := range d.Attempts {
		outcomes[t.Outcome]++
		if t.Outcome == emg.Complete {
			layers[cmp.Or(t.Bounds, t.Layer)]++
			movements[t.Movement] = true
		}
	}
	origin := ""
	if d.ProtocolName != "" {
		origin = fmt.Sprintf(", cued by the protocol %q", d.ProtocolName)
	}
	text = append(
		text,
		fmt.Sprintf("Trials analysed: %d; movements: %d%s.", outcomes[emg.Complete], len(movements), origin),
	)
	var aside, bounds []string
	unused := []emg.Outcome{emg.Rejected, emg.Deleted, emg.Redone, emg.Skipped, emg.CutShort, emg.NotFound}
	for _, outcome := range unused {
		if outcomes[outcome] > 0 {
			aside = append(aside, fmt.Sprintf("%d %s", outcomes[outcome], outcome))
		}
	}
	if len(aside) > 0 {
		text = append(text, fmt.Sprintf("Not analysed: %s.", words.Series(aside)))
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
		text = append(text, fmt.Sprintf("Onsets and offsets were %s.", words.Series(bounds)))
	}
	return text
}
