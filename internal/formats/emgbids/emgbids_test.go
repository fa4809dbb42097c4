package emgbids

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/edf"
	"sinew/formats/readertest"
)

const (
	muscles = "sub-01/ses-a/emg/sub-01_ses-a_task-grip_"
	motion  = "sub-01/ses-a/motion/sub-01_ses-a_task-grip_tracksys-glove_"
	scans   = "sub-01/ses-a/sub-01_ses-a_scans.tsv"
)

func packed(tb testing.TB, text string) string {
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, err := w.Write([]byte(text))
	emgtest.Check(tb, err)
	emgtest.Check(tb, w.Close())
	return file.String()
}

// dataSet has EMG whose own annotations say "open", with motion and physiology, and sidecars at every level.
func dataSet(tb testing.TB, changes map[string]string) map[string][]byte {
	var samples bytes.Buffer
	emgtest.Check(tb, edf.WriteEDF(&samples, formats.Signal{
		Stream: emg.Stream{RateHz: 10, Channels: []emg.Channel{
			{Name: "Flexor carpi radialis", Unit: "µV"}, {Name: "Heart", Unit: "mV"}, {Name: "acc", Unit: "counts"},
		}},
		Length: 20, Trials: []emg.Trial{formats.HeldTrial("open", 1, emg.Span{End: 5})},
		Scan: func(visit func(emg.Block) error) error {
			return visit(emg.Block{Channels: 3, Values: slices.Repeat([]float64{1, 2, 3}, 20)})
		},
	}, "X"))
	texts := map[string]string{
		descriptionName:        "{}",
		"participants.tsv":     "participant_id\tname\tgroup\tside\nsub-02\tB\tcontrol\tR\nsub-01\tSurname\tstroke\tL\n",
		"task-grip_emg.json":   `{"SamplingFrequency": 10, "PowerLineFrequency": "n/a"}`,
		"task-walk_emg.json":   `{"SamplingFrequency": 99}`,
		"task-grip_events.tsv": "onset\tduration\ttrial_type\n0\t1\tof another level\n",
		"sub-01/sub-01_task-grip_channels.tsv": "name\ttype\tunits\tstatus\ttarget_muscle\n" +
			"acc\tEMG\tuV\tbad\tn/a\nFlexor carpi radialis\tEMG\tuV\tgood\tFCR\nHeart\tECG\tmV\tn/a\tn/a\n",
		muscles + "emg.edf": samples.String(),
		muscles + "events.tsv": "onset\tduration\ttrial_type\tvalue\n0.2\t0.5\tfist\t1\n0.9\t0\tn/a\t7\n" +
			"1.0\t0.3\tBAD_move\tn/a\n1.4\t0.4\tFist\t1\n",
		muscles + "physio.json":   `{"SamplingFrequency": 2, "StartTime": -1, "Columns": ["resp"], "resp": {"Units": "mV"}}`,
		muscles + "physio.tsv.gz": packed(tb, "4\nn/a\n6\n"),
		motion + "motion.json":    `{"SamplingFrequency": "5"}`,
		motion + "channels.tsv":   "name\tcomponent\ttype\ttracked_point\tunits\nwrist\tx\tJNTANG\tw\tdeg\ntip\tx\tPOS\tt\tmm\n",
		motion + "motion.tsv":     "1\t2\nn/a\t4\n",
		scans: "filename\tacq_time\nemg/sub-01_ses-a_task-grip_emg.edf\t2024-03-01T10:00:01Z\n" +
			"motion/sub-01_ses-a_task-grip_tracksys-glove_motion.tsv\t2024-03-01T10:00:01.5Z\n",
	}
	maps.Copy(texts, changes)
	files := map[string][]byte{}
	for name, text := range texts {
		if text != absent {
			files[name] = []byte(text)
		}
	}
	return files
}

const absent = "absent"

func read(t *testing.T, name string, changes map[string]string) (readertest.Recording, error) {
	files := dataSet(t, changes)
	return readertest.Read(t, readertest.Among(Gather, name, files), files[name])
}

func TestARecordingIsReadWholeFromAnyOfItsFiles(t *testing.T) {
	for _, name := range []string{muscles + "emg.edf", muscles + "events.tsv", muscles + "physio.tsv.gz", motion + "motion.tsv"} {
		got, err := read(t, name, nil)
		emgtest.Check(t, err)
		for what, c := range map[string]struct{ got, want any }{
			"streams": {got.Streams, "[{Signals at 10 Hz 10 [{Flexor carpi radialis emg µV} {Heart other mV} {acc emg µV}]} " +
				"{glove 5 [{wrist kinematic deg} {tip other mm}]} {physio 2 [{resp other mV}]}]"},
			"clocks":  {got.Clocks, "[{1 10} {1.5 5} {0 2}]"},
			"samples": {got.Values[1:], "[[1 2 NaN 4] [4 NaN 6]]"},
			"trials": {got.Trials, []emg.Trial{
				formats.HeldTrial("fist", 1, emg.Span{Start: 2, End: 7}), formats.HeldTrial("fist", 2, emg.Span{Start: 14, End: 18}),
			}},
			"markers":  {got.Events, "[{1.9 7} {2 BAD_move (0.3 s)}]"},
			"remarks":  {got.Remarks, "[{0 false FCR} {1 false } {2 true }]"},
			"subject":  {[]string{got.Group, got.Side}, "[stroke left]"},
			"date":     {got.Started.UTC(), time.Date(2024, 3, 1, 10, 0, 0, 0, time.UTC)},
			"warnings": {got.Warnings, "[]"},
		} {
			if fmt.Sprint(c.got) != fmt.Sprint(c.want) {
				t.Errorf("from %s, the %s are %v, want %v", name, what, c.got, c.want)
			}
		}
	}
}

func TestWhatIsMissingOrWrongIsNamed(t *testing.T) {
	const channels = "sub-01/sub-01_task-grip_channels.tsv"
	for want, changes := range map[string]map[string]string{
		"of another level":                     {muscles + "events.tsv": absent},
		"[{0 open 1":                           {muscles + "events.tsv": absent, "task-grip_events.tsv": absent},
		"1 rows of sub-01_ses-a_task-grip_eve": {muscles + "events.tsv": "onset\tduration\nn/a\t1\n"},
		"markers and not trials":               {muscles + "events.tsv": "onset\tduration\tkind\n0\t1\tfist\n"},
		"no column named onset":                {muscles + "events.tsv": "0.2\t0.5\n"},
		"its sidecar gives 20 Hz":              {muscles + "emg.json": `{"SamplingFrequency": 20}`},
		"emg.json is damaged":                  {muscles + "emg.json": `{"Sampl`},
		"Heart in V, and the file's own":       {channels: "name\ttype\tunits\nHeart\tECG\tV\n"},
		"do not both have":                     {channels: "name\ttype\tunits\nOther\tEMG\tuV\n"},
		"the limit is 1024":                    {channels: "name\n" + strings.Repeat("a\n", 1025)},
		"larger than 32 MB":                    {channels: strings.Repeat("a", 33<<20)},
		"may not have been fetched":            {muscles + "emg.edf": "../../.git/annex/objects/x"},
		"taken to start with the EMG":          {scans: absent},
		`the time "01/03/2024"`:                {scans: "filename\tacq_time\nsub-01_ses-a_task-grip_emg.edf\t01/03/2024\n"},
		"motion.tsv: its sidecars must give":   {motion + "motion.json": absent},
		"motion.tsv: line 1 has 3 cells":       {motion + "motion.tsv": "1\t2\t3\n"},
		"physio.tsv.gz is empty":               {muscles + "physio.tsv.gz": ""},
		"cannot be unpacked to its end":        {muscles + "physio.tsv.gz": packed(t, strings.Repeat("1\n", 99))[:20]},
	} {
		got, err := read(t, muscles+"emg.edf", changes)
		if said := fmt.Sprint(err, got.Warnings, got.Trials); !strings.Contains(said, want) {
			t.Errorf("%q is not in %.400s", want, said)
		}
	}
}

// FuzzSidecars tries the same bytes as each kind of sidecar.
func FuzzSidecars(f *testing.F) {
	files := dataSet(f, nil)
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(name string) bool { return name == muscles+"emg.edf" })
	for i, name := range names {
		f.Add(uint8(i), files[name])
	}
	f.Fuzz(func(t *testing.T, which uint8, data []byte) {
		changed := maps.Clone(files)
		changed[names[int(which)%len(names)]] = data
		// It checks the refusal itself.
		_, _ = readertest.Read(t, readertest.Among(Gather, muscles+"emg.edf", changed), files[muscles+"emg.edf"])
	})
}
