package rig_test

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/labtest"
	"sinew/lab/rig"
)

// pushLoadCell sends two channels as push:cell. The second is 512 counts unloaded, and 4 more for each newton.
func pushLoadCell(t *testing.T, rack *rig.Rack, newtons *atomic.Int64) {
	sender, err := rack.Pushed.Join("cell", []byte(`{"rate": 200, "channels": [{"name": "A0"}, {"name": "A1"}]}`))
	emgtest.Check(t, err)
	go func() {
		for n := 0; t.Context().Err() == nil; n += 2 {
			counts := 512 + 4*newtons.Load()
			_ = sender.Send(fmt.Appendf(nil, `{"first": %d, "samples": [[1, %d], [2, %d]]}`, n, counts-1, counts+1))
			time.Sleep(10 * time.Millisecond)
		}
	}()
}

func TestALoadCellIsNamedZeroedAndScaled(t *testing.T) {
	t.Parallel()
	rack := labtest.Open(t).Rack
	var newtons atomic.Int64
	pushLoadCell(t, rack, &newtons)
	open := func(source string, load int64) *rig.Rig {
		newtons.Store(load)
		r, err := rack.Preview(t.Context(), rig.Spec{Sources: []string{source}, Muscles: []string{"Biceps"}})
		emgtest.Check(t, err)
		emgtest.Eventually(t, "samples", func() bool { return r.Latest(0, 1).First > 110 })
		return r
	}
	r := open("push:cell?latency=5&sensor=a1,Grip+force,N", 0)
	want := []emg.Channel{{Name: "Biceps", Kind: emg.KindEMG, Unit: "a.u."}, {Name: "Grip force", Kind: emg.KindOther, Unit: "N"}}
	if got := r.Streams[0].Channels; !slices.Equal(got, want) {
		t.Errorf("channels %v, want %v", got, want)
	}
	zeroed, err := r.CalibrateSensor(0, 1, 0)
	emgtest.Check(t, err)

	_, err = open(zeroed.Address, 0).CalibrateSensor(0, 1, 50)
	emgtest.Refused(t, err, emg.ErrConflict, "too near its zero")

	scaled, err := open(zeroed.Address, 50).CalibrateSensor(0, 1, 50)
	emgtest.Check(t, err)
	if want := "push:cell?latency=5&sensor=a1,Grip+force,N,0.25,512"; scaled.Address != want {
		t.Errorf("address %s, want %s", scaled.Address, want)
	}
	if got := *open(scaled.Address, 20).Levels()[0].Value; math.Abs(got-20) > 1e-9 {
		t.Errorf("20 N reads %g", got)
	}
}

func TestASensorInDegreesIsAnAngle(t *testing.T) {
	r := preview(t, rig.Spec{Sources: []string{"sim:?channels=2&sensor=2,elbow,degrees,0.1"}})
	if got, want := r.Streams[0].Channels[1], (emg.Channel{Name: "elbow", Kind: emg.KindKinematic, Unit: "deg"}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWrongSensorsAreRefused(t *testing.T) {
	rack := labtest.Open(t).Rack
	for settings, words := range map[string]string{
		"sensor=EMG+9":                  "it has EMG 1, EMG 2",
		"sensor=1,Grip,N,0":             "a scale other than 0",
		"sensor=1,Grip,N,NaN":           "a scale other than 0",
		"sensor=1,Grip,N,1,5,0":         "a sensor is a channel",
		"sensor=1&sensor=EMG+1":         "two sensors",
		"sensor=1,EMG+2":                "the same name",
		"joints=-wrist&sensor=3,Torque": "negative scale",
	} {
		_, err := rack.Preview(t.Context(), rig.Spec{Sources: []string{"sim:?channels=2&" + settings}})
		emgtest.Refused(t, err, emg.ErrInvalid, words)
	}
}
