package noraxon

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

var export = readertest.Export{
	Format: Record,
	Header: readertest.Sheet{
		{`"type"`, `"frequency"`, `"last_name"`, `"born"`}, {`"record"`, 500.0, `"Surname"`, `"1970-02-03"`}, {},
		{`"time"`, `"Marker"`, `"Biceps (µV)"`, `"Triceps (µV)"`},
	},
	Row: func(i int, a, b float64) []any { return []any{float64(i) / 500, "", a, b} },
}

func TestLostRowsAreGapsAndNamesAreNotKept(t *testing.T) {
	sheet := append(slices.Clone(export.Header), []any{0.0, "Go", 1.0, 2.0}, []any{0.002, "", 3.0, 4.0}, []any{0.006, "Stop", 5.0, 6.0})
	got := readertest.MustRead(t, Record, sheet.Clean())
	if !emgtest.Same(got.Values[0], []float64{1, 2, 3, 4, math.NaN(), math.NaN(), 5, 6}) || fmt.Sprint(got.Events) != "[{0 Go} {0.006 Stop}]" {
		t.Errorf("read %+v", got)
	}
	if all := fmt.Sprint(got); strings.Contains(all, "Surname") || strings.Contains(all, "1970") {
		t.Errorf("kept %s", all)
	}
}

func TestColumnsInAnotherOrderAndRowsOfUnits(t *testing.T) {
	keys, values := []any{"type", "name", "frequency", "units"}, []any{"signal", "Biceps", 500.0, "uV"}
	for name, sheet := range map[string]readertest.Sheet{
		"as exported":           {keys, values, {}, {"time", "value"}, {0.0, 1.5}, {0.004, 2.5}},
		"units under the keys":  {keys, {"", "", "Hz", "-"}, values, {}, {"time", "value"}, {0.0, 1.5}, {0.004, 2.5}},
		"units under the names": {keys[:3], values[:3], {}, {"time", "value"}, {"s", "uV"}, {0.0, 1.5}, {0.004, 2.5}},
		"reversed": {
			{"units", "frequency", "name", "type"}, {"uV", 500.0, "Biceps", "signal"}, {},
			{"", "", "value", "time"}, {"", "", 1.5, 0.0}, {"", "", 2.5, 0.004},
		},
	} {
		file := sheet.Clean()
		if !Signal.Detect(file) || Record.Detect(file) {
			t.Errorf("%s: it is not recognised as a signal", name)
		}
		got := readertest.MustRead(t, Signal, file)
		if fmt.Sprint(got.Streams, got.Values, got.Warnings) != "[{Signals 500 [{Biceps emg µV}]}] [[1.5 NaN 2.5]] []" {
			t.Errorf("%s: read %+v", name, got)
		}
	}
	bare := readertest.Sheet{keys[:3], values[:3], {"time", "value"}, {0.0, 1.5}}
	if got := readertest.MustRead(t, Signal, bare.Clean()); !strings.Contains(fmt.Sprint(got.Warnings), "read as counts") {
		t.Errorf("read %+v", got)
	}
}

func TestMotionSensorsAreNotEMG(t *testing.T) {
	sheet := append(slices.Clone(export.Header[:3]),
		[]any{"time", "Biceps (uV)", "Foot LT-Contact", "Head-Magnetometer-x (mGauss)", "Head Accel Sensor X (mG)", "Knee Flexion RT (deg)"},
		[]any{0.0, 1.0, 1000.0, 3.0, 4.0, 5.0})
	const want = "[{Biceps emg µV} {Foot LT-Contact other counts} {Head-Magnetometer-x other mGauss} {Head Accel Sensor X other mG} {Knee Flexion RT kinematic deg}]"
	if got := readertest.MustRead(t, Record, sheet.Clean()); fmt.Sprint(got.Streams[0].Channels) != want {
		t.Errorf("read %+v", got.Streams)
	}
}

func TestRoundTrip(t *testing.T) { export.RoundTrip(t) }

func FuzzRead(f *testing.F) { readertest.Fuzz(f, export.Format, export.Example()) }

func FuzzFolder(f *testing.F) {
	const signal = "type,name,time_units,frequency,count,units\nsignal,,s,1000,2,uV\n\ntime,value\n0,1\n0.001,2\n"
	gather := func(_ formats.File, head []byte, around formats.Folder) *formats.Set {
		IsSummary(head)
		channel, _ := around.Find("x-BICEPS.csv")
		return Gather(channel, []byte(signal), around)
	}
	readertest.Fuzz(f, readertest.Among(gather, "x-events.csv", map[string][]byte{"x-BICEPS.csv": []byte(signal)}),
		[]byte("\"type\",\"units\"\n\"events\",\"%\"\n\n\"Begin\",0.0000\n\"End\",37.7933\n"))
}
