package edit_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/review"
	"sinew/lab/training"
)

func completeTrials(t *testing.T, l *lab.Lab, id int64) []review.Trial {
	t.Helper()
	trials, err := l.Review.Trials(t.Context(), id, false)
	emgtest.Check(t, err)
	return trials
}

func TestAChangeToManyTrialsIsOneEditAndOneUndo(t *testing.T) {
	l, detail := recorded(t)
	before := detail().Attempts
	for _, c := range []struct {
		request     edit.Request
		text        string
		outcome     emg.Outcome
		repetitions []int // of trials 2, 3 and 5
	}{
		{edit.Request{Action: "relabel", Movement: "wave"}, "trials 2-3, 5: wave", emg.Complete, []int{1, 2, 3}},
		{edit.Request{Action: "reject", Text: "cough"}, "trials 2-3, 5: cough", emg.Rejected, []int{1, 1, 1}},
		{edit.Request{Action: "delete"}, "trials 2-3, 5", emg.Deleted, []int{1, 1, 1}},
	} {
		t.Run(c.request.Action, func(t *testing.T) {
			c.request.Trials = []int{5, 2, 3, 2}
			revision := labtest.Edit(t, l, 1, c.request)
			after := detail()
			if got := after.History[revision-1].Text; got != c.text {
				t.Errorf("the history says %q", got)
			}
			for i, number := range []int{2, 3, 5} {
				if got := after.Attempts[number-1]; got.Outcome != c.outcome || got.Repetition != c.repetitions[i] {
					t.Errorf("trial %d is %s, repetition %d", number, got.Outcome, got.Repetition)
				}
			}
			labtest.Edit(t, l, 1, edit.Request{Action: "undo", Undo: revision})
			if !reflect.DeepEqual(detail().Attempts, before) {
				t.Error("one undo did not take it back")
			}
		})
	}
}

func TestBadBulkAndChannelEditsAreRefusedWhole(t *testing.T) {
	l, detail := recorded(t)
	taken := strings.ToUpper(detail().Channels[1].Name)
	for words, request := range map[string]edit.Request{
		"no trial 99":           {Action: "delete", Trials: []int{2, 99}},
		"at most 5000":          {Action: "delete", Trials: make([]int, 5001)},
		"still unlabelled":      {Action: "alike", Trial: 2},
		"not an EMG channel":    {Action: "artefact", Channel: "0:99", From: 1, To: 2},
		"start before its end":  {Action: "artefact", Channel: "0:0", From: 1e300, To: 2e300},
		"no artefact is marked": {Action: "no-artefact", Channel: "0:0", From: 1, To: 2},
		"two channels":          {Action: "rename", Names: map[string]string{"0:0": taken}},
		"one line":              {Action: "rename", Names: map[string]string{"0:0": "a\nb"}},
		"not a channel":         {Action: "rename", Names: map[string]string{"0:0": "a", "7:0": "b"}},
	} {
		_, err := l.Editor.Apply(t.Context(), 1, request)
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v", words, err)
		}
	}
	if got := len(detail().History); got != 0 {
		t.Errorf("%d edits were made", got)
	}
}

// keepOnly deletes every trial but one.
func keepOnly(t *testing.T, l *lab.Lab, id int64, kept int) (revision int) {
	t.Helper()
	request := edit.Request{Action: "delete"}
	for _, trial := range completeTrials(t, l, id) {
		if trial.Number != kept {
			request.Trials = append(request.Trials, trial.Number)
		}
	}
	return labtest.Edit(t, l, id, request)
}

func TestAlikeFindsTheOtherRepetitionsAndNotTheOppositeMovement(t *testing.T) {
	opposites := map[string]string{
		"hand-close": "hand-open", "hand-open": "hand-close",
		"wrist-flexion": "wrist-extension", "wrist-extension": "wrist-flexion",
	}
	l, _ := recorded(t)
	cued := completeTrials(t, l, 1)
	var missed []int
	for _, example := range cued[1:5] {
		t.Run(example.Movement, func(t *testing.T) {
			deleted := keepOnly(t, l, 1, example.Number)
			found := labtest.Edit(t, l, 1, edit.Request{Action: "alike", Trial: example.Number})
			got := completeTrials(t, l, 1)
			for _, truth := range cued {
				labelled := slices.ContainsFunc(got, func(t review.Trial) bool {
					return max(math.Abs(t.Onset-truth.Onset), math.Abs(t.Offset-truth.Offset)) < 0.5
				})
				unlike := truth.Movement == opposites[example.Movement] || truth.Movement == emg.Rest
				if !labelled && truth.Movement == example.Movement {
					missed = append(missed, truth.Number)
				}
				if labelled && unlike {
					t.Errorf("%s from %.1f to %.1f s is wrong in %s", truth.Movement, truth.Onset, truth.Offset,
						describe(review.Detail{Attempts: got}, 0, len(got)))
				}
			}
			labtest.Edit(t, l, 1, edit.Request{Action: "undo", Undo: found})
			labtest.Edit(t, l, 1, edit.Request{Action: "undo", Undo: deleted})
		})
	}
	// One flexion shares its effort so differently that it is no more like the first than an extension is.
	if len(missed) > 1 {
		t.Errorf("of 8 other repetitions, it missed the trials %v", missed)
	}
}

func TestAlikeNamesTheCurlsThatDetectionFound(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "../samples/clinic/curls/biceps.csv"), ingest.Options{RateHz: 1000})
	labtest.Edit(t, l, id, edit.Request{Action: "relabel", Trial: 10, Movement: "curl"})
	labtest.Edit(t, l, id, edit.Request{Action: "alike", Trial: 10})
	trials := completeTrials(t, l, id)
	unnamed := slices.ContainsFunc(trials, func(t review.Trial) bool { return t.Movement != "curl" })
	if len(trials) != 30 || unnamed {
		t.Errorf("got %s", describe(review.Detail{Attempts: trials}, 0, len(trials)))
	}
}

func TestMeasuresAndTrainingSkipAnArtefactUntilItIsCleared(t *testing.T) {
	l, detail := recorded(t)
	before := detail()
	rms := func(channel int) float64 {
		measures, err := l.Reporter.Measures(t.Context(), 1)
		emgtest.Check(t, err)
		for i, column := range measures.Columns {
			if measures.Keys[i] == "rms" && column.Of == before.Channels[channel].Name {
				return float64(measures.Trials[1].Values[i])
			}
		}
		t.Fatal("no RMS was measured")
		return 0
	}
	windows := func() int {
		summary := labtest.Train(t, l, training.Request{Sessions: []int64{1}, Recipe: decoding.Recipe{Model: "lda"}})
		return summary.Windows.Train + summary.Windows.Test
	}
	sound, all := rms(0), windows()
	labtest.Edit(t, l, 1, edit.Request{Action: "trust", Channel: "0:0", Trusted: true})
	labtest.Edit(t, l, 1, edit.Request{Action: "artefact", Channel: "0:0", From: 9, To: 9.6})
	labtest.Edit(t, l, 1, edit.Request{Action: "artefact", Channel: "0:0", From: 9.5, To: 10})
	marked := detail()
	if got := marked.Channels[0].Artefacts; len(got) != 1 || math.Abs(got[0].End-got[0].Start-1) > 0.002 {
		t.Errorf("the artefacts are %v", got)
	}
	if !reflect.DeepEqual(marked.Attempts, before.Attempts) || len(marked.Warnings) > 0 {
		t.Errorf("the trials changed, or Review warns: %v", marked.Warnings)
	}
	if !math.IsNaN(rms(0)) || math.IsNaN(rms(1)) {
		t.Errorf("the marked channel measures %g, and the next %g", rms(0), rms(1))
	}
	if got := windows(); got >= all {
		t.Errorf("training used %d windows of %d", got, all)
	}
	labtest.Edit(t, l, 1, edit.Request{Action: "no-artefact", Channel: "0:0", From: 9.2, To: 9.3})
	if got := rms(0); got != sound {
		t.Errorf("the cleared channel measures %g, not %g", got, sound)
	}
}

func TestMeasuresFollowARenameAndItsUndo(t *testing.T) {
	l, detail := recorded(t)
	measured := func() []string {
		measures, err := l.Reporter.Measures(t.Context(), 1)
		emgtest.Check(t, err)
		var names []string
		for i, column := range measures.Columns {
			if measures.Keys[i] == "rms" {
				names = append(names, column.Of)
			}
		}
		return names[:2]
	}
	recorded := measured()
	names := map[string]string{"0:0": " Left soleus ", "0:1": recorded[0]}
	revision := labtest.Edit(t, l, 1, edit.Request{Action: "rename", Names: names})
	if got := measured(); !slices.Equal(got, []string{"Left soleus", recorded[0]}) {
		t.Errorf("the measures are of %q", got)
	}
	if got := detail().Streams[0].Channels[0].Name; got != "Left soleus" {
		t.Errorf("the stream calls it %q", got)
	}
	labtest.Edit(t, l, 1, edit.Request{Action: "undo", Undo: revision})
	if got := measured(); !slices.Equal(got, recorded) {
		t.Errorf("after the undo, the measures are of %q", got)
	}
}
