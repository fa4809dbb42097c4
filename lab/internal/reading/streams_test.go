package reading_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/internal/reading"
	"sinew/lab/labtest"
	"sinew/lab/live"
	"sinew/lab/rig"
	"sinew/lab/training"
)

// The second amplifier is faster, has the same names, and is 7 ms late.
var twoSources = []string{"sim:", "sim:?seed=2&rate=750&latency=7"}

func TestEveryStreamIsMeasuredAtItsOwnRate(t *testing.T) {
	l := shortLab(t)
	both := measures(t, l, record(t, l, "curls", rig.Spec{Sources: twoSources}))
	alone := measures(t, l, labtest.Record(t, l, "curls", twoSources[1]))
	for key, names := range map[string][2]string{
		"peak":             {"Biceps (Simulated EMG 2)", "Biceps"},
		"median_frequency": {"Biceps (Simulated EMG 2)", "Biceps"},
		"range_of_motion":  {"elbow_flexion (Simulated angles 2)", "elbow_flexion"},
	} {
		// The onsets differ a little, since they are found in all the channels.
		got, want := both.Movements[0].Means[column(both, key, names[0])], alone.Movements[0].Means[column(alone, key, names[1])]
		if !(math.Abs(float64(got/want)-1) < 0.06) {
			t.Errorf("the %s of %s is %g, and %g from that source alone", key, names[0], got, want)
		}
	}
}

func TestOnlineEqualsOfflineOnAnyChoiceOfStreams(t *testing.T) {
	l := shortLab(t)
	first := record(t, l, "curls", rig.Spec{Sources: twoSources})
	second := record(t, l, "curls", rig.Spec{Sources: []string{"sim:?day=1", twoSources[1] + "&day=1"}})
	for _, c := range []struct {
		name     string
		channels []string
		inputs   int
		rateHz   float64
	}{
		{"all", nil, 6, 750},
		{"the first stream", []string{"Simulated EMG"}, 3, 500},
		{"the second stream", []string{"simulated emg 2"}, 3, 750},
		{"a channel of each", []string{"Triceps", "Biceps (Simulated EMG 2)"}, 2, 750},
	} {
		t.Run(c.name, func(t *testing.T) {
			model := lda(t, l, training.Request{Sessions: []int64{first}, Split: fmt.Sprint("session:", second), Channels: c.channels})
			if len(model.Input.Channels) != c.inputs || model.Input.RateHz != c.rateHz {
				t.Fatalf("the input is %+v", model.Input)
			}
			saved, err := l.Trainer.Model(t.Context(), model.ID)
			emgtest.Check(t, err)
			offline, online := decideOffline(t, l, saved, second), decideLive(t, l, saved, second)
			if len(offline) < 300 || fmt.Sprint(online) != fmt.Sprint(offline) {
				t.Errorf("%d live decisions differ from the %d offline", len(online), len(offline))
			}
			// The scorer counts in the first stream's samples, which may move a window at a label's edge.
			result, _ := cuedTest(t, l, model.ID, "", fmt.Sprint("replay:", second))
			if got := *result.Figures[0].Value; math.Abs(got-*model.Accuracy) > 0.02 {
				t.Errorf("the cued test scores %.3f, and training %.3f", got, *model.Accuracy)
			}
			result, _ = cuedTest(t, l, model.ID, "curls", twoSources...)
			if got := *result.Figures[0].Value; got < 0.75 {
				t.Errorf("on the sources that it learnt from it scores %.3f", got)
			}
		})
	}
}

func TestASavedModelKeepsItsInputs(t *testing.T) {
	l := shortLab(t)
	one := labtest.Record(t, l, "curls", "sim:")
	two := record(t, l, "curls", rig.Spec{Sources: []string{"sim:?day=1", twoSources[1]}})
	model := lda(t, l, training.Request{Sessions: []int64{one}})
	saved, err := l.Trainer.Model(t.Context(), model.ID)
	emgtest.Check(t, err)
	session, err := l.Live.Start(t.Context(), saved, rig.Spec{Sources: twoSources})
	emgtest.Check(t, err)
	if unused := session.Status().Unused; len(unused) != 3 || unused[0] != "Biceps (Simulated EMG 2)" {
		t.Errorf("live, it leaves out %q", unused)
	}
	session.Stop()
	calibrated := labtest.Train(t, l, training.Request{Sessions: []int64{two}, From: model.ID})
	wantWarning(t, calibrated.Warnings, "keeps its inputs", "Biceps (Simulated EMG 2)")
}

func TestPickedChannelsAreFoundUnderADevicesOwnNames(t *testing.T) {
	l := shortLab(t)
	named := record(t, l, "curls", rig.Spec{Sources: []string{"sim:?channels=4"}, Muscles: []string{"A", "B", "C", "D"}})
	model := lda(t, l, training.Request{Sessions: []int64{named}, Channels: []string{"B", "D"}})
	saved, err := l.Trainer.Model(t.Context(), model.ID)
	emgtest.Check(t, err)
	session, err := l.Live.Start(t.Context(), saved, rig.Spec{Sources: []string{"sim:?channels=4"}})
	emgtest.Check(t, err)
	if unused := session.Status().Unused; !slices.Equal(unused, []string{"EMG 1", "EMG 3"}) {
		t.Errorf("it leaves out %q", unused)
	}
	_, err = l.Trainer.Start(t.Context(), training.Request{Sessions: []int64{named}, Channels: []string{"E"}})
	emgtest.Refused(t, err, emg.ErrInvalid, `no channel or stream "E"`, "A, B, C, D")
}

func TestAnglesAreLearntFromEveryStream(t *testing.T) {
	l := shortLab(t)
	request := training.Request{
		Sessions: []int64{record(t, l, "curls", rig.Spec{Sources: twoSources})},
		Recipe:   decoding.Recipe{Model: "ridge", Target: decoding.Kinematics},
	}
	joints := func() []string { return emg.Stream{Channels: labtest.Train(t, l, request).Joints}.Names() }
	if got := joints(); !slices.Equal(got, []string{"elbow_flexion", "elbow_flexion (Simulated angles 2)"}) {
		t.Errorf("by default it learns %q", got)
	}
	request.Channels = []string{"Simulated angles"}
	if got := joints(); !slices.Equal(got, []string{"elbow_flexion"}) {
		t.Errorf("with one stream picked it learns %q", got)
	}
}

// decideOffline pushes a session through a model as training reads it.
func decideOffline(t *testing.T, l *lab.Lab, saved training.Saved, id int64) (decisions []decoding.Decision) {
	session, err := reading.Open(t.Context(), labtest.Store(t, l), id)
	emgtest.Check(t, err)
	inputs, err := session.Pick(saved.Channels)
	emgtest.Check(t, err)
	lesson, err := session.Lesson(inputs, emg.LayerEdited, true)
	emgtest.Check(t, err)
	decoder, err := saved.Model.NewDecoder()
	emgtest.Check(t, err)
	emgtest.Check(t, lesson.Scan(t.Context(), lesson.Takes[0].Span, func(block emg.Block) error {
		decisions = append(decisions, decoder.Push(block)...)
		return nil
	}))
	return decisions
}

func decideLive(t *testing.T, l *lab.Lab, saved training.Saved, id int64) (decisions []decoding.Decision) {
	r, err := l.Rack.Open(t.Context(), rig.ForRun, rig.Spec{Sources: []string{fmt.Sprint("replay:", id)}, Speed: 200})
	emgtest.Check(t, err)
	defer r.Close()
	session, err := l.Live.Attach(live.Decoder{Saved: saved}, r, func(o live.Output) {
		if o.Fault == "" {
			decisions = append(decisions, o.Decision)
		}
	})
	emgtest.Check(t, err)
	r.Start(nil)
	<-session.Done()
	return decisions
}
