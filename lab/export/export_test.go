package export_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/lab"
	"sinew/lab/export"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/storage"
)

const (
	rate, length = 1925.926, 9001
	formula      = `=HYPERLINK("x")`
)

// stored makes a session with a 100 µV sine on an offset, a constant channel, a gap, an angle that starts late, and a trial in two layers.
func stored(t *testing.T, l *lab.Lab, subject string) (int64, emg.Block) {
	muscles, angle := emg.Block{Channels: 2}, emg.Block{Channels: 1}
	for i := range length {
		muscles.Values = append(muscles.Values, 500+100*math.Sin(2*math.Pi*80*float64(i)/rate), 12.345)
	}
	for i := range 400 {
		angle.Values = append(angle.Values, float64(i)/10)
	}
	muscles.Paste(emg.MissingBlock(emg.Span{Start: 700, End: 730}, 2))
	w, err := labtest.Store(t, l).Begin(t.Context(), storage.NewSession{Subject: subject, Streams: []emg.Stream{
		{Name: "../Angles", RateHz: 100, Channels: []emg.Channel{{Name: "-elbow", Kind: emg.KindKinematic, Unit: "deg"}}},
		{Name: "EMG", RateHz: rate, Channels: []emg.Channel{{Name: "@sine", Kind: emg.KindEMG, Unit: "µV"}, {Name: "flat", Kind: emg.KindEMG, Unit: "µV"}}},
	}})
	emgtest.Check(t, err)
	w.Append(0, angle)
	w.Append(1, muscles)
	w.SetClock(0, emg.Clock{Offset: 0.25, RateHz: 100})
	trial := formats.HeldTrial("+große Faust", 1, emg.Span{Start: 3001, End: 7777})
	trial.Number, trial.Labels = 1, append(trial.Labels, trial.Labels[0])
	trial.Labels[1].Layer, trial.Labels[1].Span = emg.LayerEdited, emg.Span{Start: 3333, End: 7001}
	w.AddTrial(trial)
	w.AddEvent(storage.Event{Time: 2, Kind: "note", Text: formula})
	emgtest.Check(t, w.Finish(t.Context(), storage.Complete))
	return w.ID, muscles
}

func save(t *testing.T, l *lab.Lab, request export.Request, path string) []string {
	t.Helper()
	plan, err := l.Exporter.Plan(t.Context(), request)
	emgtest.Check(t, err)
	files, err := plan.Save(path, false)
	emgtest.Check(t, err)
	return files
}

func TestMNEAndSciPyReadWhatWasStored(t *testing.T) {
	l := labtest.Open(t)
	id, want := stored(t, l, "S1")
	var paths []string
	for _, request := range []export.Request{{Format: "bdf"}, {Format: "edf"}, {Format: "mat"}, {Format: "bdf", Filter: export.Filter{HighPassHz: 20}}} {
		request.Sessions = []int64{id}
		paths = append(paths, save(t, l, request, filepath.Join(t.TempDir(), "x."+request.Format))[0])
	}
	var peers []struct {
		Rate, Highpass float64
		Volts          [][]*float64
		Glove          []*float64
		Steps          []float64
		Labels         []string
	}
	labtest.Python(t, "mne", &peers, "testdata/peers.py", paths...)
	for i, labels := range [][]string{
		{"+große Faust/hold 3333 7001", "BAD_ACQ_SKIP 700 730", formula + " 3852 3852"},
		{"+große Faust/hold 3333 7001"},
		{"stimulus +große Faust 3001 7777", "restimulus +große Faust 3333 7001"},
	} {
		peer, worst := peers[i], 0.0
		for at, value := range want.Values {
			if got := peer.Volts[at%2][at/2]; !math.IsNaN(value) {
				worst = max(worst, math.Abs(*got-value/1e6)/append(peer.Steps, 1e-18, 1e-18)[at%2])
			}
		}
		drift := math.Abs(peer.Rate-rate) * 3600
		t.Logf("%s: worst error %.3f LSB, drift %.3f samples an hour", filepath.Base(paths[i]), worst, drift)
		if worst > 1 || drift >= 1 || slices.ContainsFunc(labels, func(label string) bool { return !slices.Contains(peer.Labels, label) }) {
			t.Errorf("%s: labels %q", paths[i], peer.Labels)
		}
	}
	if glove := peers[2].Glove; glove[400] != nil || math.Abs(*glove[4000]-10*(4000/rate-0.25)) > 1e-9 || peers[2].Volts[0][700] != nil {
		t.Errorf("the angle is %v at sample 4000, or what is missing has a value", *glove[4000])
	}
	peak := 0.0
	for _, v := range peers[3].Volts[0][4000:8000] {
		peak = max(peak, *v*1e6)
	}
	if math.Abs(peak-100) > 0.1 || peers[3].Highpass != 20 {
		t.Errorf("filtered, the sine peaks at %g µV and the file states %g Hz", peak, peers[3].Highpass)
	}
}

func readTable(t *testing.T, path string) [][]string {
	data, err := os.ReadFile(path)
	emgtest.Check(t, err)
	r := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(data), "\ufeff")))
	if filepath.Ext(path) == ".tsv" {
		r.Comma = '\t'
	}
	rows, err := r.ReadAll()
	emgtest.Check(t, err)
	return rows
}

func TestTextStaysTextAndACodeIsNoPath(t *testing.T) {
	l := labtest.Open(t)
	id, _ := stored(t, l, "S..é-1.")
	for _, format := range export.Formats() {
		folder, notes := t.TempDir(), 0
		for _, file := range save(t, l, export.Request{Sessions: []int64{id}, Format: format.Name}, folder) {
			if !regexp.MustCompile(`^(/[\w-]+)+(\.[a-z]+)?$`).MatchString(filepath.ToSlash(strings.TrimPrefix(file, folder))) {
				t.Errorf("wrote %s", file)
			} else if !strings.HasSuffix(file, "sv") {
				continue
			}
			for _, cell := range slices.Concat(readTable(t, file)...) {
				if cell == "'"+formula {
					notes++
				} else if regexp.MustCompile(`^([=+@]|-\D)`).MatchString(cell) {
					t.Errorf("%s has the cell %s", file, cell)
				}
			}
		}
		if want := map[string]int{"csv": 1, "bids": 2}[format.Name]; notes != want {
			t.Errorf("%s has the note %d times, want %d", format.Name, notes, want)
		}
	}
}

func TestBIDSHasWhatTheSpecificationRequires(t *testing.T) {
	l, root := labtest.Open(t), t.TempDir()
	stored(t, l, "S-1")
	stored(t, l, "S-2")
	save(t, l, export.Request{Subject: "S-2", Format: "bids"}, root) // a data set grows a subject at a time
	save(t, l, export.Request{Subject: "S-1", Format: "bids", Filter: export.Filter{NotchHz: 50}}, root)
	const muscles, motion = "sub-S1/ses-1/emg/sub-S1_ses-1_task-recording_", "sub-S1/ses-1/motion/sub-S1_ses-1_task-recording_tracksys-stream1_"
	for name, keys := range map[string]string{
		"dataset_description.json": "Name BIDSVersion", motion + "motion.json": "TaskName SamplingFrequency",
		muscles + "emg.json": "TaskName SamplingFrequency PowerLineFrequency RecordingType SoftwareFilters EMGReference EMGPlacementScheme EMGPlacementSchemeDescription",
	} {
		data, err := os.ReadFile(filepath.Join(root, name))
		emgtest.Check(t, err)
		var fields map[string]any
		emgtest.Check(t, json.Unmarshal(data, &fields))
		for key := range strings.FieldsSeq(keys) {
			if fields[key] == nil || (key == "SoftwareFilters" && !strings.Contains(fmt.Sprint(fields[key]), "FrequencyHz:50")) {
				t.Errorf("%s has %s: %v", name, key, fields[key])
			}
		}
	}
	for name, want := range map[string]string{
		muscles + "channels.tsv": `^\[\[name type units description] \['@sine EMG uV '@sine] \[flat EMG uV flat]]`,
		muscles + "events.tsv":   `^\[\[onset duration trial_type .*\[1.7305961 1.9045384 '\+große Faust 3333 hold 1 1 complete edited n/a]`,
		motion + "channels.tsv":  `^\[\[name component type tracked_point units] \['-elbow n/a JNTANG`,
		motion + "motion.tsv":    `^\[\[0] \[0.1] `,
		motion + "events.tsv":    `\[1.4800000 1.9100000 `,

		"sub-S1/ses-1/sub-S1_ses-1_scans.tsv": `^\[\[filename acq_time] \[emg/\S+_emg.bdf \S+\.000000Z] \[motion/\S+ \S+\.250000Z]]`,
	} {
		if got := fmt.Sprint(readTable(t, filepath.Join(root, name))); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s is %.400s", name, got)
		}
	}
}

func TestAFailedExportSaysWhyAndLeavesNothing(t *testing.T) {
	l, root := labtest.Open(t), t.TempDir()
	id, _ := stored(t, l, "S-1")
	stored(t, l, "S1")
	for want, request := range map[string]export.Request{
		"one of bdf, edf":  {Sessions: []int64{id}, Format: "wav"},
		"choose the":       {Format: "bdf"},
		"half the EMG's":   {Sessions: []int64{id}, Format: "csv", Filter: export.Filter{LowPassHz: 1000}},
		"takes no filter":  {Sessions: []int64{id}, Format: "bundle", Filter: export.Filter{NotchHz: 50}},
		"would become one": {Sessions: []int64{id}, Subject: "S1", Format: "bids"},
	} {
		_, err := l.Exporter.Plan(t.Context(), request)
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
	for _, format := range export.Formats() {
		ctx, cancel := context.WithCancel(t.Context())
		plan, err := l.Exporter.Plan(ctx, export.Request{Sessions: []int64{id}, Format: format.Name, Progress: func(float64) { cancel() }})
		emgtest.Check(t, err)
		_, err = plan.Save(filepath.Join(root, "new", "folder"), false)
		emgtest.Refused(t, err, context.Canceled)
		cancel()
	}
	if left, _ := os.ReadDir(root); len(left) > 0 {
		t.Errorf("left %v", left)
	}
	request := export.Request{Sessions: []int64{id}, Format: "mat"}
	plan, err := l.Exporter.Plan(t.Context(), request)
	emgtest.Check(t, err)
	_, err = plan.Save(save(t, l, request, root)[0], false)
	emgtest.Refused(t, err, emg.ErrConflict, "already there")
}

func TestEveryFormatExportsWhileRecording(t *testing.T) {
	l := labtest.Open(t)
	r, store := labtest.Start(t, l, "hand-wrist-20", "sim:", 2), labtest.Store(t, l)
	samples := func() int64 {
		session, err := store.Session(t.Context(), r.Session)
		if err != nil || session.State != storage.Recording || session.Reference().Missing > 0 {
			t.Fatalf("%+v, %v", session, err)
		}
		return session.Reference().Length
	}
	emgtest.Eventually(t, "samples", func() bool { return samples() > 0 })
	other := labtest.Open(t)
	for _, format := range export.Formats() {
		before, file := samples(), save(t, l, export.Request{Sessions: []int64{r.Session}, Format: format.Name}, t.TempDir())[0]
		back, err := labtest.Store(t, other).Session(t.Context(), labtest.Import(t, other, file, ingest.Options{}))
		if emgtest.Check(t, err); back.Reference().Length < before || (format.Name == "bundle") != (back.State == storage.Interrupted) {
			t.Errorf("%s holds %d samples of %d, and is %s", format.Name, back.Reference().Length, before, back.State)
		}
	}
	after := samples()
	emgtest.Eventually(t, "the recording to go on", func() bool { return samples() > after })
}

func TestABundleRoundTripIsBitExact(t *testing.T) {
	from, to, folder := labtest.Open(t), labtest.Open(t), t.TempDir()
	labtest.Record(t, from, "quick", "sim:")
	stored(t, from, "S1")
	stored(t, to, "Other")
	save(t, from, export.Request{Subject: "S1", Format: "bundle"}, folder)
	labtest.Import(t, to, folder, ingest.Options{})
	everything := func(l *lab.Lab, id int64) (all []any) {
		add := func(value any, err error) {
			emgtest.Check(t, err)
			all = append(all, value)
		}
		store, ctx := labtest.Store(t, l), t.Context()
		session, err := store.Session(ctx, id)
		for i, stream := range session.Streams {
			block, err := store.Read(ctx, session, i, emg.Span{End: stream.Length})
			bits := make([]uint64, len(block.Values))
			for at, value := range block.Values {
				bits[at] = math.Float64bits(value)
			}
			add(bits, err)
			add(store.Gaps(ctx, id, i, 1000))
		}
		add(store.Trials(ctx, id))
		add(store.Cues(ctx, id))
		add(store.Events(ctx, id))
		add(store.Takes(ctx, session))
		add(store.SessionProtocol(ctx, id))
		session.ID = 0
		add(session, err)
		return all
	}
	for id := int64(1); id <= 2; id++ {
		if !reflect.DeepEqual(everything(from, id), everything(to, id+1)) {
			t.Errorf("session %d came back changed", id)
		}
	}
}
