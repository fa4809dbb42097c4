package delimited

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/readertest"
)

type sheet = readertest.Sheet

func formatOf(file []byte) formats.Format {
	all := Choices{}.Formats()
	detects := func(f formats.Format) bool { return f.Detect(file[:min(len(file), formats.HeadBytes)]) }
	return all[slices.IndexFunc(all, detects)]
}

func named(name string) formats.Format {
	all := Choices{}.Formats()
	return all[slices.IndexFunc(all, func(f formats.Format) bool { return f.Name == name })]
}

func timedRow(i int, a, b float64) []any { return []any{float64(i) / 500, a, b} }

var exports = map[string]readertest.Export{
	"labchart": {Row: timedRow, Header: sheet{
		{"Interval=", "2 ms"}, {"ChannelTitle=", "Biceps", "Triceps"}, {"Range=", "2 mV", "500 µV"},
	}},
	"opensim": {Row: timedRow, Header: sheet{
		{"Normalised EMG"}, {"nColumns=3"}, {"inDegrees=yes"}, {"endheader"}, {"time", "soleus", "gastroc"},
	}},
	"biopac-text": {Row: timedRow, Header: sheet{
		{"a.acq"}, {"2 msec/sample"}, {"2 channels"}, {"Biceps"}, {"mV"}, {"Triceps"}, {"mV"}, {"sec", "CH1", "CH2"},
	}},
	"bts-emt": {
		Row: func(i int, a, b float64) []any { return append([]any{i}, timedRow(i, a, b)...) },
		Header: sheet{
			{"BTS ASCII format"}, {"Measure unit: ", "mV"}, {"Frequency:  ", "500 Hz"},
			{" Frame", " Time", "Biceps", "Triceps"},
		},
	},
	"labview-lvm": {Row: timedRow, Header: sheet{
		{"LabVIEW Measurement"}, {"***End_of_Header***"}, {"Y_Unit_Label", "Volts", "Volts"}, {"Delta_X", 0.002, 0.002},
		{"***End_of_Header***"}, {"X_Value", "Biceps", "Triceps", "Comment"},
	}},
	"motion-analysis-anc": {Row: timedRow, Header: sheet{
		{"File_Type:", "Analog R/C ASCII"}, {"BitDepth:", 16, "PreciseRate:", 500.0},
		{"Name", "SOL", "GAS"}, {"Rate", 500, 500}, {"Range", 2500, 2500},
	}},
}

func TestEveryExportHoweverItIsSaved(t *testing.T) {
	for name, export := range exports {
		export.Format = named(name)
		t.Run(name, export.RoundTrip)
	}
}

const (
	labChartBlock = "Interval=\t0.5 s\nChannelTitle=\tEMG\tPressure\nRange=\t2.000 mV\t10.0 V\nUnitName=\t*\tcmH2O\n"
	lvmStart      = "LabVIEW Measurement\t\n***End_of_Header***\t\n"
	lvmSegment    = "\t\nChannels\t1\t\nY_Unit_Label\tVolts\t\nDelta_X\t0.5\t\n" +
		"***End_of_Header***\t\nX_Value\tEMG\tComment\n"
)

func brainFlow(columns int, counts ...int) (file string) {
	for _, count := range counts {
		inputs := strings.Repeat("\t1.500000", columns-3)
		file += fmt.Sprintf("%d.000000%s\t%.6f\t%d.000000\n", count, inputs, 1.6e9+float64(count)/250, count/3)
	}
	return file
}

// examples has what each file should read as: its format, rate, first two channels, first channel's values,
// markers and takes.
var examples = map[string]struct{ file, want, warning string }{
	"LabChart's blocks and comments": {
		labChartBlock + "0\t1\t5\t#* go #1 now\n0.5\t2\t5\n" +
			strings.Replace(labChartBlock, "2.000 mV", "500 µV", 1) + "0\t3000\t5\n0.5\t4000\t5\t#* stop\n",
		"labchart 2 [{EMG emg mV} {Pressure other cmH2O}] [1 2 3 4] [{0 go} {0 now} {1.5 stop}] [2]", "",
	},
	"LabChart without times": {
		labChartBlock + "1\t5\nNaN\t5\t#* lost\n3\t5\n",
		"labchart 2 [{EMG emg mV} {Pressure other cmH2O}] [1 NaN 3] [{0.5 lost}] []", "",
	},
	"LabChart with one column": {
		"Interval=\t0,5 s\nChannelTitle=\tLeft biceps\nRange=\t2,000 mV\n1,5\n2,5\n",
		"labchart 2 [{Left biceps emg mV}] [1.5 2.5] [] []", "",
	},
	"LabChart with dates": {
		labChartBlock + "0\t1/2/2020\t1\t5\n0.5\t1/2/2020\t2\t5\n",
		"labchart 2 [{EMG emg mV} {Pressure other cmH2O}] [1 2] [] []", "",
	},
	"OpenSim's degrees": {
		"Coordinates\nnRows=3\ninDegrees=yes\nendheader\ntime\tknee_r\tpelvis_tx\n  0.0\t  10\t1\n  0.1\t  11\t1\n",
		"opensim 10 [{knee_r kinematic deg} {pelvis_tx other m}] [10 11] [] []", "promises 3 samples",
	},
	"OpenSim's states": {
		"version=1\ninDegrees=no\nendheader\ntime /knee/value /knee/speed\n0 0.5 1\n0.1 0.25 1\n",
		"opensim 10 [{/knee/value kinematic rad} {/knee/speed other counts}] [0.5 0.25] [] []", "",
	},
	"OpenSim's forces": {
		"grf.mot\nnRows=2\ninDegrees=yes\nendheader\ntime\tground_force_vy\tr_px\n0\t700\t1\n0.1\t710\t1\n",
		"opensim 10 [{ground_force_vy other counts} {r_px other counts}] [700 710] [] []", "",
	},
	"Biopac's counts, and a blank unit": {
		"a.acq\n0.5 msec/sample\n2 channels\nRaw, left\n\nEMG\nmV\n" +
			"milliSec,CH1,CH40,\n,2 samples,2 samples,\n0,1,5,\n0.5,2,5,\n",
		"biopac-text 2000 [{Raw, left emg counts} {EMG emg mV}] [1 2] [] []", "",
	},
	"Biopac without times": {
		"a.acq\n1 msec/sample\n1 channels\nEMG\nVolts\nCH1\t\n2\t\n0.5\t\n0.25\t\n",
		"biopac-text 1000 [{EMG emg V}] [0.5 0.25] [] []", "",
	},
	"LabVIEW's segments": {
		lvmStart + lvmSegment + "0\t1\tgo\n0.5\t2\n" + lvmSegment + "1\t3\n1.5\t4\n",
		"labview-lvm 2 [{EMG emg V}] [1 2 3 4] [{0 go}] []", "",
	},
	"LabVIEW's segments that start again": {
		lvmStart + lvmSegment + "0\t1\n0.5\t2\n" + lvmSegment + "0\t3\n0.5\t4\n",
		"labview-lvm 2 [{EMG emg V}] [1 2 3 4] [] [2]", "",
	},
	"LabVIEW without times": {
		lvmStart + lvmSegment + "\t1,5\n\t2,5\n" + lvmSegment + "\t3,5\n",
		"labview-lvm 2 [{EMG emg V}] [1.5 2.5 3.5] [] []", "",
	},
	"LabVIEW with times for each channel": {
		lvmStart + "Y_Unit_Label\tmV\t\tg\nDelta_X\t0.5\t\t0.5\n" +
			"X_Value\tEMG\tX_Value\tax\tComment\n0\t1\t0\t5\n0.5\t2\t0.5\t5\n",
		"labview-lvm 2 [{EMG emg mV} {ax other g}] [1 2] [] []", "",
	},
	"BioSPPy": {
		"# Simple Text Format\n# Sampling Rate (Hz):= 1000.00\n# Units:= mV\n# Labels:= EMG\n1.5\n2.5\n",
		"biosppy 1000 [{EMG emg mV}] [1.5 2.5] [] []", "",
	},
	"BrainFlow's Cyton, which lost a sample": {
		brainFlow(24, 0, 1, 3),
		"brainflow 250 [{EXG Channel 0 emg µV} {EXG Channel 1 emg µV}] [1.5 1.5 NaN 1.5] [{0.012 Marker 1}] []",
		"8 channels",
	},
	"BrainFlow's Ganglion, saved again": {
		strings.NewReplacer(".000000", "", ".", ",", "\t", ";").Replace(brainFlow(15, 0, 1, 2)),
		"brainflow 250 [{EXG Channel 0 emg µV} {EXG Channel 1 emg µV}] [1.5 1.5 1.5] [] []", "4 channels",
	},
	"another board of BrainFlow's": {
		brainFlow(7, 0, 1, 2),
		"brainflow 250 [{Channel 1 emg counts} {Channel 2 emg counts}] [1.5 1.5 1.5] [] []", "does not know",
	},
	"an SD card": {
		"%STOP AT\n0000A0B1\nFF" + strings.Repeat(",FFFFFE", 8) + ",0010,0020,0030\n00" + strings.Repeat(",00001A", 8) +
			"\n01" + strings.Repeat(",000003", 8) + "\n02" + strings.Repeat(",000004", 8) +
			"\n04" + strings.Repeat(",000005", 8) + "\n05" + strings.Repeat(",000006", 8) +
			"\n%Total time mS:\n00001234\n",
		"openbci-sd 0 [{EXG Channel 0 emg counts} {EXG Channel 1 emg counts}] [-2 26 3 4 NaN 5 6] [] []", "SD card",
	},
	"an SD card, converted": {
		lines("", 7, func(i int) string {
			return fmt.Sprint(i, strings.Repeat(",1.5", 8+3*(i%4/3)+3*(1-min(1, i))))
		}),
		"openbci-sd 0 [{EXG Channel 0 emg µV} {EXG Channel 1 emg µV}] [1.5 1.5 1.5 1.5 1.5 1.5 1.5] [] []", "SD card",
	},
	"the Arduino plotter": {
		"nv:3\nraw:447,emg 2:64\nraw:-5.5,emg 2:80\nraw:527,emg 2:15\n",
		"arduino-plotter 0 [{raw emg counts} {emg 2 emg counts}] [447 -5.5 527] [] []", "such as line 1",
	},
	"the Arduino monitor": {
		"10:00:00.010 -> EMG = 1\n10:00:00.020 -> EMG = 2\n10:00:00.030 -> EMG = 3\n",
		"arduino-plotter 100 [{EMG emg counts}] [1 2 3] [] []", "",
	},
	"a counter that is no SD card's": {
		lines("", 3, func(i int) string { return fmt.Sprint(i, strings.Repeat(",1.5", 8)) }),
		"delimited 0 [{Channel 1 emg counts} {Channel 2 emg counts}] [0 1 2] [] []", "",
	},
}

func TestExamplesOfEachDialect(t *testing.T) {
	for name, c := range examples {
		t.Run(name, func(t *testing.T) {
			format := formatOf([]byte(c.file))
			got := readertest.MustRead(t, format, []byte(c.file))
			stream := got.Streams[0]
			first := emg.Block{Channels: len(stream.Channels), Values: got.Values[0]}.Select([]int{0}).Values
			summary := fmt.Sprintln(format.Name, stream.RateHz, stream.Channels[:min(2, len(stream.Channels))],
				first, got.Events, got.Takes)
			if summary != c.want+"\n" {
				t.Errorf("read\n%swant\n%s", summary, c.want)
			}
			checkWarning(t, got, c.warning)
		})
	}
}

func TestHeadersThatDoNotFitAreNamed(t *testing.T) {
	block := labChartBlock + "0\t1\t5\n0.5\t2\t5\n"
	anc := string(exports["motion-analysis-anc"].Example())
	for want, file := range map[string]string{
		"line 11 has another rate":    block + strings.Replace(block, "0.5 s", "0.25 s", 1),
		"line 11 has other channels":  block + strings.Replace(block, "EMG", "ECG", 1),
		"line 11 has other units":     block + strings.Replace(block, "cmH2O", "kPa", 1),
		"describes 2 channels":        labChartBlock + "1\n2\n",
		"describes 3 channels":        "1 msec/sample\n3 channels\nCH1\tCH2\n0.5\t0.5\n",
		"different rates; export":     strings.Replace(anc, "Rate,500,500", "Rate,500,250", 1),
		"different rates; save those": lvmStart + "Delta_X\t0.5\t0.25\nX_Value\ta\tb\n0\t1\t2\n",
		"no rows of samples":          labChartBlock,
	} {
		_, err := readertest.Read(t, formatOf([]byte(file)), []byte(file))
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func TestChannelsInRows(t *testing.T) {
	const samples = 1500
	row := func(name, separator string, value func(i int) any) string {
		return strings.TrimSpace(name+strings.ReplaceAll(lines("", samples, func(i int) string {
			return fmt.Sprint(value(i))
		}), "\n", separator)) + "\n"
	}
	rising, falling := func(i int) any { return i + 5 }, func(i int) any { return -i }
	for name, c := range map[string]struct{ file, want string }{
		"bare":           {row("", ",", rising) + row("", ",", falling), "0 [Channel 1 Channel 2]"},
		"a padded title": {"A title,,,,\n" + row("", ",", rising) + row("", ",", falling), "0 [Channel 1 Channel 2]"},
		"spaces":         {"A title\n" + row("", "  ", rising) + row("", "  ", falling), "0 [Channel 1 Channel 2]"},
		"named, with times": {
			row("time;", ";", func(i int) any { return float64(i) / 500 }) +
				row("a;", ";", rising) + row("b;", ";", falling),
			"500 [a b]",
		},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, c.file)
			checkWarning(t, got, "each is read as a channel")
			if summary := fmt.Sprint(got.Streams[0].RateHz, got.Streams[0].Names()); summary != c.want {
				t.Errorf("read %s, want %s", summary, c.want)
			}
			if len(got.Values[0]) != 2*samples || !slices.Equal(got.Values[0][2*samples-2:], []float64{1504, -1499}) {
				t.Errorf("%d values", len(got.Values[0]))
			}
		})
	}
	t.Run("a grid of electrodes is not turned", func(t *testing.T) {
		got := read(t, strings.Repeat(strings.Repeat("1,2,", 64)+"\n", 40))
		if len(got.Streams[0].Channels) != 128 {
			t.Errorf("%d channels", len(got.Streams[0].Channels))
		}
	})
}

func TestAStrayByteDoesNotMakeAnotherMovement(t *testing.T) {
	got := read(t, "emg,label\n1,Größe\n2,Grö\xdfe\n3,Größe\n4,Größe\n")
	checkWarning(t, got, "line 3")
	if len(got.Trials) != 1 || got.Trials[0].Movement != "Größe" {
		t.Errorf("trials %+v", got.Trials)
	}
}

// endless is a line that never ends, so only a reader that stops at its limit returns.
type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, strings.Repeat("1", len(p))), nil }

func TestReadingStopsAtALimit(t *testing.T) {
	refusal := func(format formats.Format, file io.Reader) error {
		reader, err := format.Open(file)
		for err == nil {
			_, _, err = reader.Next()
		}
		return err
	}
	for name, c := range examples {
		t.Run(name, func(t *testing.T) {
			start, _, _ := strings.Cut(c.file, "%Total time")
			err := refusal(formatOf([]byte(c.file)), io.MultiReader(strings.NewReader(start), endless{}))
			emgtest.Refused(t, err, emg.ErrInvalid, "longer than 1 MB")
		})
	}
	t.Run("channels in rows", func(t *testing.T) {
		err := refusal(Format, strings.NewReader(strings.Repeat(strings.Repeat("1.25,2.5,", 4000)+"\n", 1000)))
		emgtest.Refused(t, err, emg.ErrInvalid, "limit for that is 32 MB")
	})
}

func fuzzDialect(f *testing.F, name string) {
	var seeds [][]byte
	export, found := exports[name]
	if found {
		seeds = append(seeds, export.Example())
	}
	for _, c := range examples {
		if formatOf([]byte(c.file)).Name == name {
			seeds = append(seeds, []byte(c.file))
		}
	}
	readertest.Fuzz(f, named(name), seeds...)
}

func FuzzLabChart(f *testing.F)  { fuzzDialect(f, "labchart") }
func FuzzOpenSim(f *testing.F)   { fuzzDialect(f, "opensim") }
func FuzzBiopac(f *testing.F)    { fuzzDialect(f, "biopac-text") }
func FuzzBTS(f *testing.F)       { fuzzDialect(f, "bts-emt") }
func FuzzLabVIEW(f *testing.F)   { fuzzDialect(f, "labview-lvm") }
func FuzzANC(f *testing.F)       { fuzzDialect(f, "motion-analysis-anc") }
func FuzzBiosppy(f *testing.F)   { fuzzDialect(f, "biosppy") }
func FuzzBrainFlow(f *testing.F) { fuzzDialect(f, "brainflow") }
func FuzzCard(f *testing.F)      { fuzzDialect(f, "openbci-sd") }
func FuzzPlotter(f *testing.F)   { fuzzDialect(f, "arduino-plotter") }

func FuzzTimesAndRows(f *testing.F) {
	timed := lines("fs=500\ntime (ms),emg\n", 40, func(i int) string { return fmt.Sprint(i/2*4+i/30*90, ",7") })
	readertest.Fuzz(f, Format, []byte(timed), []byte(strings.Repeat("1,2,", 60)+"\n"), []byte("t,a\n1:00:00.1,1\n"))
}

func TestARowOfUnitsUnderAnIndentedHeader(t *testing.T) {
	for name, c := range map[string]struct {
		units, last, want string
	}{
		"units":           {"\tmV\tmV", "3", "[{a emg mV} {b emg mV}] [[1 2 3 4]]"},
		"not indented":    {"mV\tmV", "3", "[{a emg mV} {b emg mV}] [[1 2 3 4]]"},
		"dashes":          {"\t-\t-", "3", "[{a emg counts} {b emg counts}] [[1 2 3 4]]"},
		"missing samples": {"\t-\t-", "-", "[{a emg counts} {b emg counts}] [[NaN NaN 1 2 NaN 4]]"},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, "\ta\tb\n"+c.units+"\n\t1\t2\n\t"+c.last+"\t4\n")
			if read := fmt.Sprint(got.Streams[0].Channels, got.Values); read != c.want {
				t.Errorf("read %s, want %s", read, c.want)
			}
		})
	}
}
