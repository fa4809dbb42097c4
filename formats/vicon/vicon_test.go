package vicon

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

var export = readertest.Export{
	Format: Format,
	Header: readertest.Sheet{
		{"Devices"}, {500.0}, {"", "", "EMG - Voltage", "", "Plate - Raw"}, {"Frame", "Sub Frame", "VL", "RF", "Pin 1"}, {"", "", "µV", "µV", "V"},
	},
	Row: func(i int, a, b float64) []any { return []any{11 + i/5, i % 5, a, b, 0.5} },
}

func TestAnglesAndEventsComeWithoutTheSubjectsName(t *testing.T) {
	events := readertest.Sheet{{"Events"}, {100}, {"Subject", "Context", "Name", "Time (s)"}, {"Surname", "Left", "Foot Strike", 0.35}, {}}
	angles := readertest.Sheet{
		{}, {"Model Outputs"}, {100}, {"", "", "Surname:LKneeAngles", "Surname:LKneeForce"}, {"Frame", "Sub Frame", "X", "X"}, {"", "", "deg", "N"},
		{11, 0, 12.5, 1}, {12, 0}, {14, 0, 14.5, 1},
	}
	got := readertest.MustRead(t, Format, slices.Concat(events.Clean(), export.Example(), angles.Clean()))
	if fmt.Sprint(got.Streams[1]) != "{Model outputs 100 [{LKneeAngles X kinematic deg}]}" || fmt.Sprintf("%.4v", got.Events) != "[{0.25 Left}]" ||
		!emgtest.Same(got.Values[1], []float64{12.5, math.NaN(), math.NaN(), 14.5}) {
		t.Errorf("read %+v", got)
	}
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }
