package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/storage"
)

// addParts adds a file's takes, of which it has several if it was started afresh, and what held during them.
func (r *merger) addParts(t take, file formats.Contents, span emg.Span) {
	from, to := file.Clocks[emg.Reference(file.Streams)], file.Clocks[emg.Reference(r.Streams)]
	place := func(sample int64) int64 {
		sample = min(sample, 1<<50)
		if from != to {
			sample = to.Index(from.Time(sample))
		}
		return span.Start + min(max(sample, 0), span.Len())
	}
	first := len(r.takes)
	r.takes = append(r.takes, emg.Take{Name: t.Name, Span: span})
	for _, sample := range slices.Sorted(slices.Values(file.Takes)) {
		last, start := &r.takes[len(r.takes)-1], place(sample)
		if start > last.Span.Start && start < span.End {
			last.Span.End = start
			name := fmt.Sprintf("%s (%d)", t.Name, len(r.takes)-first+1)
			r.takes = append(r.takes, emg.Take{Name: name, Span: emg.Span{Start: start, End: span.End}})
		}
	}
	reached := map[string]int64{} // by name
	for name, value := range t.conditions {
		r.conditions = append(r.conditions, storage.Condition{Span: span, Name: name, Value: value})
		reached[name] = span.End
	}
	for _, c := range file.Conditions {
		during := emg.Span{Start: place(c.Span.Start), End: place(c.Span.End)}
		if len(t.conditions) > 0 && during != span {
			r.warn("%s: the pattern's conditions take the place of its own", t.Name)
			return
		}
		if during.Len() > 0 && during.Start >= reached[c.Name] {
			r.conditions = append(r.conditions, storage.Condition{Span: during, Name: c.Name, Value: c.Value})
			reached[c.Name] = during.End
		}
	}
}

// addRemarks adds what a file says of its channels and its subject. It comes before the file's takes are added.
func (r *merger) addRemarks(t take, file formats.Contents) {
	r.Simulated = r.Simulated || file.Simulated
	r.Group, r.Side = cmp.Or(r.Group, file.Group), cmp.Or(r.Side, file.Side)
	earlier := badAmong(r.Remarks)
	if len(r.takes) > 0 && !maps.Equal(earlier, badAmong(file.Remarks)) {
		r.warn("%s does not have the same bad channels as the files before it; "+
			"one that is bad in any file is marked bad for the whole session", t.Name)
	}
	r.Remarks = append(r.Remarks, file.Remarks...)
}

func badAmong(remarks []formats.Remark) map[int]bool {
	bad := map[int]bool{}
	for _, remark := range remarks {
		if remark.Bad {
			bad[remark.Channel] = true
		}
	}
	return bad
}

// channelEdits puts the remarks as the edits that a person would make in review, so that they can be undone there.
func (r *merger) channelEdits() (edits []storage.Edit) {
	const maxPlacement = 300
	bad, stated := badAmong(r.Remarks), map[int]string{}
	for _, remark := range r.Remarks {
		stated[remark.Channel] = cmp.Or(stated[remark.Channel], strings.TrimSpace(remark.Placement))
	}
	placements, at := map[string]string{}, 0
	for s, stream := range r.Streams {
		for c, channel := range stream.Channels {
			key := storage.ChannelKey(s, c)
			if channel.Kind == emg.KindEMG && bad[at] {
				patch := storage.Patch{Bad: map[string]bool{key: true}}
				edits = append(edits, storage.Edit{Action: "channel", Text: channel.Name + " is bad", Patch: patch})
			}
			if channel.Kind == emg.KindEMG && stated[at] != "" {
				placements[key] = fmt.Sprintf("%.*s", maxPlacement, stated[at])
			}
			at++
		}
	}
	if len(placements) > 0 {
		edits = append(edits, storage.Edit{Action: "details", Patch: storage.Patch{Details: placements}})
	}
	return edits
}

// storeLabels stores the trials, and as edits whatever a reviewer had decided of them and of the channels.
func storeLabels(w *storage.Writer, r *merger) {
	edits := r.channelEdits()
	for _, trial := range r.Trials {
		if trial.Outcome == emg.Rejected || trial.Outcome == emg.Merged || trial.Outcome == emg.Deleted {
			decided := trial
			decided.Labels = nil
			patch := storage.Patch{Trials: map[int]*emg.Trial{trial.Number: &decided}}
			edits = append(edits, storage.Edit{Action: "reject", Trial: trial.Number, Text: trial.Reason, Patch: patch})
			trial.Outcome = emg.Complete
		}
		w.AddTrial(trial)
	}
	w.AddImportedEdits(edits)
	w.DescribeSubject(r.Group, r.Side)
	if r.Simulated {
		w.MarkSimulated()
	}
}
