package ingest_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sinew/decoding"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/review"
	"sinew/lab/training"
)

// summarise gives the number of channels, the first one's name, unit, rate and samples, and the trials and markers.
func summarise(got ingest.Inspection) string {
	first, rateHz := got.Channels[0], 0.0
	if first.RateHz != nil {
		rateHz = *first.RateHz
	}
	return fmt.Sprintf("%d, %s (%s), %g Hz x %d, %d %d",
		len(got.Channels), first.Name, first.Unit, rateHz, first.Samples, got.Trials, got.Markers)
}

func TestAwkwardTextAndTimes(t *testing.T) {
	for name, c := range map[string]struct{ want, warning string }{
		"time_5digits.csv":           {"1, emg1 (counts), 1000 Hz x 4000, 0 0", ""},
		"arrival_jitter.csv":         {"2, emg1 (counts), 500 Hz x 2000, 0 0", ""},
		"time_minutes_units_row.csv": {"2, Biceps (mV), 1000 Hz x 300, 0 0", ""},
		"th_millis.csv":              {"1, emg1 (counts), 1000 Hz x 300, 0 0", ""},
		"uci_like.txt":               {"2, channel1 (counts), 0 Hz x 4800, 12 0", "uneven clock"},
		"xdf_nominal_wrong.xdf":      {"2, Shimmer 1 (counts), 512 Hz x 1024, 0 0", "says 100 Hz"},
		"xdf_marker_rate.xdf":        {"2, amp 1 (counts), 500 Hz x 1000, 0 4", ""},
		"xdf_rate0.xdf":              {"8, Myo 1 (counts), 200 Hz x 400, 0 0", "states no rate"},
		"labchart_plain.txt":         {"2, Biceps (mV), 1000 Hz x 300, 0 0", ""},
		"labchart_notime.txt":        {"2, Biceps (mV), 1000 Hz x 300, 0 0", ""},
		"labchart_comment.txt":       {"2, Biceps (mV), 1000 Hz x 300, 0 1", ""},
		"biopac.txt":                 {"2, EMG biceps (mV), 1000 Hz x 300, 0 0", ""},
		"opensim_ik.mot":             {"2, pro_sup (deg), 100 Hz x 100, 0 0", ""},
		"bts.emt":                    {"1, Biceps (mV), 1000 Hz x 200, 0 0", ""},
		"lvm.lvm":                    {"2, Biceps (V), 1000 Hz x 300, 0 0", ""},
		"cortex.anc":                 {"3, SOL (counts), 2000 Hz x 200, 0 0", ""},
		"biosppy.txt":                {"1, EMG (counts), 1000 Hz x 200, 0 0", ""},
		"brainflow_raw.csv":          {"11, EXG Channel 0 (µV), 250 Hz x 500, 0 0", "board of 8 channels"},
		"openbci_2016.txt":           {"11, EXG Channel 0 (µV), 250 Hz x 200, 0 0", ""},
		"openbci_sd.csv":             {"8, EXG Channel 0 (µV), 0 Hz x 300, 0 0", "SD card"},
		"arduino_plotter.txt":        {"2, raw (counts), 0 Hz x 300, 0 0", ""},
		"channels_in_rows.csv":       {"4, Channel 1 (counts), 0 Hz x 600, 0 0", "read as a channel"},
		"stray_byte.csv":             {"2, Biceps (mV), 1000 Hz x 120, 6 0", "not UTF-8"},
		"fullwidth_digits.csv":       {"2, Biceps (mV), 1000 Hz x 120, 6 0", ""},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := inspect(t, emgtest.Data(t, "../samples/awkward/"+name), ingest.Options{})
			emgtest.Check(t, err)
			if summarise(got) != c.want || got.Channels[0].Missing > 0 {
				t.Errorf("read %s with %d missing, want %s", summarise(got), got.Channels[0].Missing, c.want)
			}
			warnings := strings.Join(got.Warnings, "\n")
			if !strings.Contains(warnings, c.warning) || (c.warning == "") != (warnings == "") {
				t.Errorf("warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

// The RMS of the first channel is by an independent reader: pandas, or that which came with the file.
func TestRealTextExports(t *testing.T) {
	for name, c := range map[string]struct {
		want string
		rms  float64
	}{
		"labchart/labchart_file.example.txt": {"9, PushSWE (V), 100 Hz x 36000, 0 312", 3.19707},
		"opensim/emg_walk_raw.anc":           {"28, F1X (counts), 2000 Hz x 4780, 0 0", 121.461},
		"opensim/inverse_kin.mot":            {"25, thorax_tilt (deg), 100 Hz x 88, 0 0", 25.0931},
		"bts/two_tracks.emt":                 {"2, Voltage:RTRI~2 (V), 1000 Hz x 10, 0 0", 62.0484},
		"uci/01-2.txt":                       {"8, channel1 (counts), 0 Hz x 57974, 25 0", 1.25219e-4},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := inspect(t, emgtest.Data(t, "../samples/formats/"+name), ingest.Options{})
			emgtest.Check(t, err)
			if summarise(got) != c.want {
				t.Errorf("read %s, want %s", summarise(got), c.want)
			}
			if math.Abs(got.Channels[0].RMS/c.rms-1) > 5e-6 {
				t.Errorf("RMS %g, want %g", got.Channels[0].RMS, c.rms)
			}
		})
	}
}

func TestLabChartsBlocksAreTakes(t *testing.T) {
	l := labtest.Open(t)
	path := emgtest.Data(t, "../samples/formats/labchart/labchart_file.example.txt")
	detail, err := l.Review.Detail(t.Context(), labtest.Import(t, l, path, ingest.Options{}))
	emgtest.Check(t, err)
	takes := detail.Takes
	isNoMinute := func(take review.Take) bool { return math.Abs(take.End-take.Start-60) > 1e-9 }
	if len(takes) != 6 || slices.ContainsFunc(takes, isNoMinute) {
		t.Errorf("takes %+v", takes)
	}
}

func TestUCIsGesturesTrain(t *testing.T) {
	l := labtest.Open(t)
	session := labtest.Import(t, l, emgtest.Data(t, "../samples/formats/uci/01-2.txt"), ingest.Options{RateHz: 1000})
	model := labtest.Train(t, l, training.Request{Sessions: []int64{session}, Recipe: decoding.Recipe{Model: "lda"}})
	// Its minute has about a thousand windows, of which any gap would take some.
	if model.Windows.Train+model.Windows.Test < 800 {
		t.Errorf("windows %+v", model.Windows)
	}
}

func TestAGivenRateWinsOverTheTimesAndKeepsTheirPause(t *testing.T) {
	var file strings.Builder
	file.WriteString("time,emg (mV)\n")
	for i := range 1000 {
		fmt.Fprintf(&file, "%g,%g\n", float64(i+i/600*100)/500, math.Sin(float64(i*i)))
	}
	got, err := inspect(t, folder(t, map[string]string{"a.csv": file.String()}), ingest.Options{RateHz: 1000})
	emgtest.Check(t, err)
	if summarise(got) != "1, emg (mV), 1000 Hz x 1100, 0 0" || got.Channels[0].Missing != 100 {
		t.Errorf("read %s with %d missing", summarise(got), got.Channels[0].Missing)
	}
	if !slices.Equal(got.Warnings, []string{"the file says 500 Hz, but it is read at the 1000 Hz you gave"}) {
		t.Errorf("warnings %q", got.Warnings)
	}
}
