package signals

import (
	"fmt"
	"slices"
	"strings"

	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/lab/internal/faults"
	"sinew/storage"
)

// Fault is a stretch in which a channel is not to be believed.
type Fault struct {
	Kind quality.Fault
	Interval
}

// Artefact is the kind of fault that a person marks. Having been seen, it flags no trial.
const Artefact quality.Fault = "artefact"

// faultKind is how one kind of fault is named and treated.
type faultKind struct {
	kind       quality.Fault
	flag, says string
	empty      bool // nothing of the muscle is left in the signal
}

var faultKinds = []faultKind{
	{faults.Flat, "flat channel", "is flat", true},
	{faults.Missing, "gap", "has no values", true},
	{faults.Clipped, "clipping", "hits the end of the amplifier's range", false},
	{faults.Mains, "mains hum", "is swamped by mains hum", false},
	{faults.Noisy, "noisy channel", "is noisy", false},
	{faults.Weak, "weak channel", "does not answer to movement", false},
	{Artefact, "", "has a marked artefact", true},
}

// Empty reports whether the fault leaves nothing of the muscle in the signal.
func (f Fault) Empty() bool {
	return slices.ContainsFunc(faultKinds, func(k faultKind) bool { return k.kind == f.Kind && k.empty })
}

// WithFaults returns the session's EMG with these faults in place of any that it had.
func (s Stored) WithFaults(found []storage.Fault) Selection {
	byChannel := map[[2]int][]storage.Fault{}
	for _, f := range found {
		byChannel[[2]int{f.Stream, f.Channel}] = append(byChannel[[2]int{f.Stream, f.Channel}], f)
	}
	muscles := s.Muscles
	muscles.Channels = slices.Clone(muscles.Channels)
	for i := range muscles.Channels {
		c := &muscles.Channels[i]
		c.Faults = nil
		for _, f := range byChannel[[2]int{c.Stream, c.Column}] {
			c.Faults = append(c.Faults, Fault{quality.Fault(f.Kind), IntervalOf(s.clocks[c.Stream], f.Span)})
		}
	}
	return muscles
}

// FaultsIn returns the faults that count during an interval: only its artefacts, for a channel that is trusted.
func (c Channel) FaultsIn(during Interval) (found []Fault) {
	for _, f := range c.Faults {
		if !c.Trusted && f.Overlaps(during) {
			found = append(found, f)
		}
	}
	for _, f := range c.Artefacts {
		if f.Overlaps(during) {
			found = append(found, f)
		}
	}
	return found
}

// Sound reports whether the channel can be used throughout an interval.
func (c Channel) Sound(during Interval) bool { return !c.Bad && len(c.FaultsIn(during)) == 0 }

// Flags returns a flag for each kind of fault that a channel, not already marked bad, has during an interval.
func (s Selection) Flags(during Interval) (flags []emg.Flag) {
	for _, k := range faultKinds {
		var reasons []string
		for _, c := range s.Channels {
			if !c.Bad && slices.ContainsFunc(c.FaultsIn(during), func(f Fault) bool { return f.Kind == k.kind }) {
				reasons = append(reasons, c.Name+" "+k.says)
			}
		}
		if len(reasons) > 0 && k.kind != Artefact {
			flags = append(flags, emg.Flag{Name: k.flag, Reason: strings.Join(reasons, "; ")})
		}
	}
	return flags
}

// FlagsAFault reports whether a flag is one that only Flags gives. Detection also finds gaps and clipping by itself.
func FlagsAFault(flag emg.Flag) bool {
	return flag.Name != "gap" && flag.Name != "clipping" &&
		slices.ContainsFunc(faultKinds, func(k faultKind) bool { return k.flag == flag.Name })
}

// DescribeFaults says what the signal check found in the channel and when, or "" if nothing.
func (c Channel) DescribeFaults() string { return c.Describe(c.Faults) }

// Describe says what some of the channel's faults are and when, or "" if there are none.
func (c Channel) Describe(some []Fault) string {
	var clauses []string
	for _, k := range faultKinds {
		own := slices.DeleteFunc(slices.Clone(some), func(f Fault) bool { return f.Kind != k.kind })
		if len(own) == 0 {
			continue
		}
		when := fmt.Sprintf("from %.1f s to %.1f s", max(0, own[0].Start), own[len(own)-1].End)
		if len(own) > 1 {
			when = fmt.Sprintf("%d times %s", len(own), when)
		}
		clauses = append(clauses, k.says+" "+when)
	}
	if len(clauses) == 0 {
		return ""
	}
	return c.Name + " " + strings.Join(clauses, ", and ")
}

// DescribeFaults describes the faults that count in the channels that are not marked bad, or "" if there are none.
func (s Selection) DescribeFaults() string {
	const mostNamed = 6
	var faulty []string
	for _, c := range s.Channels {
		if !c.Bad && !c.Sound(Always) {
			faulty = append(faulty, c.Describe(c.FaultsIn(Always)))
		}
	}
	if len(faulty) > mostNamed+1 {
		faulty = append(faulty[:mostNamed], fmt.Sprintf("%d more channels have faults", len(faulty)-mostNamed))
	}
	return strings.Join(faulty, "; ")
}
