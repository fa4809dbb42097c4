package ingest

import (
	"fmt"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/meaning"
	"sinew/internal/words"
)

// Judgement says why a channel has its kind, and what a person should be asked about it.
type Judgement struct {
	Reason   string `json:"reason"`
	Doubtful bool   `json:"doubtful,omitempty"` // until its kind is given
	Conflict string `json:"conflict,omitempty"` // how the files differ over its name, until one is given
}

// channelSet is what an import learns of its channels. One decision holds for all files, so it comes after the last.
type channelSet struct {
	first     string       // the file that the others are held to
	described []emg.Stream // as its reader gave them, before any were split by rate
	stated    bool         // the file gives each channel's kind

	tallies []*meaning.Tally // by stream
	starts  [][]int64        // by file, then stream

	conflicts  map[int]string // by channel, counted through all streams
	noted      map[difference]bool
	verdicts   []meaning.Verdict // likewise, before the user's answers
	judgements []Judgement       // and after
	warnings   []string

	layout   layout
	recalled string // says which remembered answers were taken, if any
}

// startTake is told where each stream's next file begins.
func (c *channelSet) startTake(streams []emg.Stream, starts []int64) {
	for i, stream := range streams {
		if i == len(c.tallies) {
			c.tallies = append(c.tallies, meaning.NewTally(len(stream.Channels)))
		}
		c.tallies[i].StartTake()
	}
	c.starts = append(c.starts, starts)
}

func allChannels(streams []emg.Stream) []emg.Channel {
	var channels []emg.Channel
	for _, stream := range streams {
		channels = append(channels, stream.Channels...)
	}
	return channels
}

// withChannels returns the streams with other channels, which are counted through them all.
func withChannels(streams []emg.Stream, channels []emg.Channel) []emg.Stream {
	streams = slices.Clone(streams)
	for i, stream := range streams {
		streams[i].Channels, channels = channels[:len(stream.Channels)], channels[len(stream.Channels):]
	}
	return streams
}

// at returns an entry of a list of corrections, which may be empty.
func at(corrections []string, i int) string {
	if i < len(corrections) {
		return corrections[i]
	}
	return ""
}

// settleChannels gives the channels their final names, kinds and units. What the user gives comes first,
// then what is remembered, then what the files show.
func (r *merger) settleChannels() error {
	c := &r.channels
	described := allChannels(c.described)
	verdicts, looks := c.judge(described)
	c.layout = newLayout(r.format, described, r.Streams, looks)
	r.options.precedent.guide(c.layout, verdicts)
	answers, bad := c.recall(r.options), badAmong(r.Remarks)

	for i, verdict := range verdicts {
		described[i].Kind = verdict.Kind
		reason := verdict.Reason + r.columnHint(verdict)
		judgement := Judgement{Reason: reason, Doubtful: verdict.Doubtful, Conflict: c.conflicts[i]}
		if at(r.options.Kinds, i) != "" {
			judgement.Reason, judgement.Doubtful = "you said so", false
		} else if at(answers.Kinds, i) != "" {
			judgement.Reason, judgement.Doubtful = "you said so of an earlier file", false
		}
		if bad[i] {
			judgement.Reason += "; it is marked bad"
		}
		c.judgements = append(c.judgements, judgement)
	}
	settled, err := answers.correct(withChannels(r.Streams, described))
	if err != nil {
		return err
	}
	c.layout.keep(answers, described, verdicts)
	c.warnings = append(c.warnings, doubts(allChannels(settled), c.judgements)...)
	r.Warnings = slices.Concat(r.Warnings, c.warnings, r.options.precedent.differences(described, allChannels(settled)))
	c.verdicts = verdicts
	r.recount(emg.Reference(r.Streams), emg.Reference(settled))
	r.Streams = settled
	return nil
}

// columnHint says how to use a table's column that looks like the labels or the times that the table lacks.
func (r *merger) columnHint(verdict meaning.Verdict) string {
	switch {
	case r.format != "delimited" || verdict.Kind != emg.KindOther:
	case meaning.LooksLikeLabel(verdict) && r.options.LabelColumn == "" && len(r.Trials) == 0:
		return "; as the label column (--label-column) it would give trials"
	case meaning.LooksLikeClock(verdict) && r.options.TimeColumn == "" && r.channels.described[0].RateHz == 0:
		return "; if it holds times, choose it as the time column (--time-column)"
	}
	return ""
}

// judgement returns that of a channel. A bundle's channels are not judged.
func (c *channelSet) judgement(channel int) Judgement {
	if c.judgements == nil {
		return Judgement{Reason: meaning.FileSays}
	}
	return c.judgements[channel]
}

// judge weighs the channels as their reader described them.
func (c *channelSet) judge(described []emg.Channel) (verdicts []meaning.Verdict, looks []meaning.Look) {
	for _, tally := range c.tallies {
		looks = append(looks, tally.Looks()...)
	}
	verdicts = meaning.Judge(c.tallies, described)
	if c.stated {
		for i, channel := range described {
			verdicts[i] = meaning.Verdict{Kind: channel.Kind, Reason: meaning.FileSays}
		}
	}
	return verdicts, looks
}

// recount moves all spans to another stream's samples, when that turns out to be the first with EMG.
func (r *merger) recount(from, to int) {
	if from == to || r.Clocks[from].RateHz == 0 || r.Clocks[to].RateHz == 0 {
		return
	}
	// The bounds of files are known in each stream, where the clocks would round them.
	bounds := map[int64]int64{r.lengths[from]: r.lengths[to]}
	for _, starts := range r.channels.starts {
		bounds[starts[from]] = starts[to]
	}
	place := func(sample int64) int64 {
		exact, isBound := bounds[sample]
		if isBound {
			return exact
		}
		return min(max(0, r.Clocks[to].Index(r.Clocks[from].Time(sample))), r.lengths[to])
	}
	move := func(s emg.Span) emg.Span { return emg.Span{Start: place(s.Start), End: place(s.End)} }
	r.Trials = formats.MapSpans(r.Trials, move)
	for i, take := range r.takes {
		r.takes[i].Span = move(take.Span)
	}
	for i, condition := range r.conditions {
		r.conditions[i].Span = move(condition.Span)
	}
}

var kindTitles = map[emg.Kind]string{emg.KindEMG: "EMG", emg.KindKinematic: "kinematic", emg.KindOther: "other"}

// doubts gives one warning for the doubtful channels that share a reason.
func doubts(channels []emg.Channel, judgements []Judgement) []string {
	var reasons []string
	sharing := map[string][]emg.Channel{}
	for i, judgement := range judgements {
		if !judgement.Doubtful {
			continue
		}
		if sharing[judgement.Reason] == nil {
			reasons = append(reasons, judgement.Reason)
		}
		sharing[judgement.Reason] = append(sharing[judgement.Reason], channels[i])
	}
	var warnings []string
	for _, reason := range reasons {
		group := emg.Stream{Channels: sharing[reason]}
		subject := listed(group.Names())
		if len(group.Channels) > 1 {
			subject = "each of " + subject
		}
		warnings = append(warnings, fmt.Sprintf("%s is read as %s: %s; if that is wrong, give the kinds "+
			"(--kinds on the command line)", subject, kindTitles[group.Channels[0].Kind], reason))
	}
	return warnings
}

// listed writes a few names as in a sentence.
func listed(names []string) string {
	const most = 4
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > most {
		quoted[most-1] = fmt.Sprint(len(names)-most+1, " more")
	}
	return words.Series(quoted)
}
