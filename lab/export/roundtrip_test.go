package export_test

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/internal/formats/exported"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/export"
	"sinew/lab/ingest"
	"sinew/lab/internal/reading"
	"sinew/lab/labtest"
	"sinew/storage"
)

const curls = `{name: curls, repetitions: 2, rest: {between_trials: 0, between_groups: 0},
	phases: [{name: relax, duration: 1.5, train: true}, {name: reach, duration: 0.7},
		{name: hold, duration: 1, train: true}, {name: return, duration: 0.7}],
	movements: [{name: curl, pose: {elbow_flexion: 60}}, {name: straighten, pose: {elbow_flexion: -60}}]}`

// cuedSession is a recording with phases and angles, in which a reviewer has moved, renamed and rejected trials.
func cuedSession(t *testing.T, l *lab.Lab) int64 {
	labtest.AddProtocol(t, l, curls)
	id := labtest.Record(t, l, "curls", "sim:?channels=4&rate=500")
	r := open(t, l, id)
	onset := r.Reference().Clock.Time(r.Segments[0].Best().Active().Start)
	for _, request := range []edit.Request{
		{Action: "channel", Channel: r.Signals.Muscles.Channels[1].Key(), Bad: true},
		{Action: "move", Trial: 1, From: onset, To: onset + 0.1},
		{Action: "reject", Trial: 2, Text: "a cough"},
		{Action: "relabel", Trial: 3, Movement: "badminton grip"},
	} {
		labtest.Edit(t, l, id, request)
	}
	return id
}

// awkwardSession has two clocks of EMG if asked, angles that start first, gaps, takes, conditions and names that
// every format must escape.
func awkwardSession(t *testing.T, l *lab.Lab, twoClocks bool) int64 {
	muscle := func(name string) emg.Channel { return emg.Channel{Name: name, Kind: emg.KindEMG, Unit: "µV"} }
	streams := []emg.Stream{
		{Name: "Arm band", RateHz: 1925.926, Channels: []emg.Channel{
			muscle("Flexor digitorum superficialis"), muscle("Flexor digitorum profundus"), muscle(`=Bíceps, "long"; 二頭筋 💪`),
			muscle("time"), {Name: "label", Kind: emg.KindOther, Unit: "m/s²"},
		}},
		{Name: "../Glove", RateHz: 100, Channels: []emg.Channel{{Name: "-index", Kind: emg.KindKinematic, Unit: "counts"}}},
	}
	if twoClocks {
		streams = append(streams, emg.Stream{Name: "Leg", RateHz: 1000, Channels: []emg.Channel{muscle("Soleus"), muscle("time")}})
	}
	w, err := labtest.Store(t, l).Begin(t.Context(), storage.NewSession{Subject: "Ünal-1.", Imported: true, Streams: streams})
	emgtest.Check(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	for i, stream := range streams {
		block := emg.Block{Channels: len(stream.Channels)}
		for range int(6*stream.RateHz) * block.Channels {
			block.Values = append(block.Values, 30*random.NormFloat64())
		}
		block.Paste(emg.MissingBlock(emg.Span{Start: 200, End: 230}, block.Channels))
		block.Row(300)[0] = math.NaN()
		w.Append(i, block)
		w.SetClock(i, emg.Clock{Offset: []float64{1.25, 0.0123, 1.5}[i], RateHz: stream.RateHz * (1 + 1e-5*float64(i))})
	}
	for i, movement := range []string{"+große Faust; a/b|c", "+große Faust; a/b|c", "n/a", "Open", "open"} {
		start := int64(i) * 2200
		trial := formats.HeldTrial(movement, 7-i, emg.Span{Start: start + 100, End: start + 2000})
		trial.Number = i + 1
		if i == 1 {
			trial.Outcome = emg.Redone
		}
		w.AddTrial(trial)
		w.StartTake(fmt.Sprint("take ", i), start)
		w.AddCondition(storage.Condition{Span: emg.Span{Start: start, End: start + 2200}, Name: "arm", Value: fmt.Sprint(i % 2)})
	}
	w.AddEvent(storage.Event{Time: 2, Kind: "marker", Text: formula})
	emgtest.Check(t, w.Finish(t.Context(), storage.Complete))
	labtest.Edit(t, l, w.ID, edit.Request{Action: "channel", Channel: "0:1", Bad: true})
	if twoClocks {
		labtest.Edit(t, l, w.ID, edit.Request{Action: "channel", Channel: "2:1", Bad: true})
	}
	return w.ID
}

func open(t *testing.T, l *lab.Lab, id int64) *reading.Reading {
	t.Helper()
	r, err := reading.Open(t.Context(), labtest.Store(t, l), id)
	emgtest.Check(t, err)
	return r
}

func zipOf(t *testing.T, folder string) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "export.zip"))
	emgtest.Check(t, err)
	defer file.Close()
	w := zip.NewWriter(file)
	emgtest.Check(t, w.AddFS(os.DirFS(folder)))
	emgtest.Check(t, w.Close())
	return file.Name()
}

// bringBack imports a path with no subject given, unless it needs one.
func bringBack(t *testing.T, l *lab.Lab, path, subject string) (*reading.Reading, []string) {
	t.Helper()
	input, err := ingest.OpenPath(path)
	emgtest.Check(t, err)
	defer input.Close()
	imported, err := l.Importer.Import(t.Context(), input, subject, ingest.Options{Again: true})
	emgtest.Check(t, err)
	return open(t, l, imported.Session), slices.DeleteFunc(imported.Warnings, func(warning string) bool {
		return strings.HasPrefix(warning, "README is not") || strings.Contains(warning, "already imported")
	})
}

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the %s came back as\n%+v, not\n%+v", what, got, want)
	}
}

func each[T any](r *reading.Reading, describe func(reading.Segment) T) (all []T) {
	for _, segment := range r.Segments {
		all = append(all, describe(segment))
	}
	return all
}

func takeSpans(r *reading.Reading) (spans []emg.Span) {
	for _, take := range r.Takes {
		spans = append(spans, take.Span)
	}
	return spans
}

func badChannels(r *reading.Reading) (bad []int) {
	for i, channel := range r.Signals.Muscles.Channels {
		if channel.Bad {
			bad = append(bad, i)
		}
	}
	return bad
}

func markers(r *reading.Reading) (all []string) {
	for _, event := range r.Events {
		if event.Kind == "marker" {
			all = append(all, fmt.Sprint(r.Reference().Clock.Index(event.Time), event.Text))
		}
	}
	return all
}

// column is one channel's samples.
type column struct {
	emg.Channel
	rateHz float64
	clock  emg.Clock
	values []float64
}

// columnsOf lists the EMG first, as every format does.
func columnsOf(t *testing.T, l *lab.Lab, r *reading.Reading) (columns []column) {
	for i, stream := range r.Streams {
		block, err := labtest.Store(t, l).Read(t.Context(), r.Session, i, emg.Span{End: stream.Length})
		emgtest.Check(t, err)
		for c, channel := range stream.Channels {
			columns = append(columns, column{channel, stream.RateHz, stream.Clock, block.Select([]int{c}).Values})
		}
	}
	slices.SortStableFunc(columns, func(a, b column) int { return strings.Compare(string(a.Kind), string(b.Kind)) })
	return columns
}

// sameSamples allows one of so many steps across a channel's range.
func sameSamples(t *testing.T, got, want column, steps float64) {
	t.Helper()
	present := slices.DeleteFunc(slices.Clone(want.values), math.IsNaN)
	allowed := (slices.Max(present) - slices.Min(present)) / steps
	near := func(a, b float64) bool { return math.Abs(a-b) <= allowed || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.EqualFunc(got.values, want.values, near) {
		t.Errorf("the %d samples of %s came back as %d others", len(want.values), want.Name, len(got.values))
	}
}

// stepsOf is each format's resolution. A format that is not listed is exact.
func stepsOf(format string) float64 {
	steps, isRounded := map[string]float64{"edf": 1 << 16, "bdf": 1 << 24, "bids": 1 << 24}[format]
	if !isRounded {
		return math.Inf(1)
	}
	return steps
}

func TestEveryExportImportsAsTheSessionThatItWas(t *testing.T) {
	from := labtest.Open(t)
	sessions := map[string]int64{
		"cued": cuedSession(t, from), "awkward": awkwardSession(t, from, false), "two clocks": awkwardSession(t, from, true),
	}
	for _, format := range []string{"bdf", "edf", "csv", "mat", "bids", "bundle"} {
		for name, id := range sessions {
			if format == "mat" && name == "two clocks" {
				continue // the export refuses it
			}
			t.Run(format+"/"+name, func(t *testing.T) {
				t.Parallel()
				to, folder, want := labtest.Open(t), t.TempDir(), open(t, from, id)
				files := save(t, from, export.Request{Sessions: []int64{id}, Format: format}, folder)
				for _, path := range []string{folder, zipOf(t, folder), files[0]} {
					got, warnings := bringBack(t, to, path, "")
					same(t, "notes", warnings, []string{})
					same(t, "subject", []any{got.Subject, got.Simulated}, []any{want.Subject, want.Simulated})
					same(t, "trials", got.Attempts(), want.Attempts())
					conditions := func(s reading.Segment) map[string]string { return s.Conditions }
					same(t, "conditions", each(got, conditions), each(want, conditions))
					same(t, "takes", takeSpans(got), takeSpans(want))
					same(t, "bad channels", badChannels(got), badChannels(want))
					same(t, "markers", markers(got), markers(want))
					same(t, "warnings of its reading", got.Warnings, want.Warnings)
					sameColumns(t, format, columnsOf(t, to, got), columnsOf(t, from, want))
				}
			})
		}
	}
}

func TestOneStreamAsBDFIsStillOneFile(t *testing.T) {
	l := labtest.Open(t)
	table := filepath.Join(t.TempDir(), "one.csv")
	emgtest.Check(t, os.WriteFile(table, []byte(strings.Repeat("1,2\n-3,5\n", 500)), 0o600))
	session := labtest.Import(t, l, table, ingest.Options{RateHz: 1000})
	plan, err := l.Exporter.Plan(t.Context(), export.Request{Sessions: []int64{session}, Format: "bdf"})
	emgtest.Check(t, err)
	files, err := plan.Save(t.TempDir(), false)
	emgtest.Check(t, err)
	if len(files) != 1 || !strings.HasSuffix(plan.Name(), ".bdf") {
		t.Errorf("files %q, downloaded as %s", files, plan.Name())
	}
}

func sameColumns(t *testing.T, format string, got, want []column) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d channels came back as %d", len(want), len(got))
	}
	for i := range want {
		same(t, "channel", got[i].Channel, want[i].Channel)
		if format == "mat" && want[i].clock != want[0].clock {
			continue // Ninapro's layout brings it to the EMG's rate
		}
		same(t, "clock", []any{got[i].rateHz, got[i].clock}, []any{want[i].rateHz, want[i].clock})
		sameSamples(t, got[i], want[i], stepsOf(format))
	}
}

// removeManifests leaves an export as earlier versions wrote it.
func removeManifests(t *testing.T, files []string) {
	for _, file := range files {
		if strings.HasSuffix(file, "df") {
			emgtest.Check(t, os.RemoveAll(exported.ManifestName(file)))
		} else if strings.HasSuffix(file, ".json") {
			rewrite(t, file, func(text string) string {
				var keys map[string]any
				emgtest.Check(t, json.Unmarshal([]byte(text), &keys))
				delete(keys, "sinew")
				delete(keys, "Sinew")
				data, err := json.Marshal(keys)
				emgtest.Check(t, err)
				return string(data)
			})
		}
	}
}

func rewrite(t *testing.T, file string, change func(string) string) {
	data, err := os.ReadFile(file)
	emgtest.Check(t, err)
	emgtest.Check(t, os.WriteFile(file, []byte(change(string(data))), 0o600))
}

// movementOf is what every format holds of a trial.
func movementOf(s reading.Segment) string {
	if s.Outcome != emg.Complete {
		return fmt.Sprint(s.Movement, s.Outcome)
	}
	return fmt.Sprint(s.Movement, s.Best().Active())
}

func TestAnExportWithoutItsManifestKeepsWhatItsFormatHolds(t *testing.T) {
	from := labtest.Open(t)
	cued, awkward := open(t, from, cuedSession(t, from)), open(t, from, awkwardSession(t, from, false))
	for _, format := range []string{"bdf", "edf", "csv", "bids"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			to := labtest.Open(t)
			back := func(r *reading.Reading) (*reading.Reading, []string) {
				folder := t.TempDir()
				removeManifests(t, save(t, from, export.Request{Sessions: []int64{r.ID}, Format: format}, folder))
				return bringBack(t, to, folder, "S1")
			}
			got, warnings := back(cued)
			same(t, "notes", warnings, []string{})
			same(t, "trials", each(got, movementOf), each(cued, movementOf))
			same(t, "bad channels", badChannels(got), badChannels(cued))
			got, warnings = back(awkward)
			if strings.HasSuffix(format, "df") { // two names are alike in their first 16 characters
				same(t, "doubt", strings.Contains(fmt.Sprint(warnings), "profundus was marked bad"), true)
			} else {
				same(t, "bad channels and notes", []any{badChannels(got), warnings}, []any{[]int{1}, []string{}})
			}
			same(t, "takes", takeSpans(got), takeSpans(awkward))
			same(t, "markers", markers(got), markers(awkward))
			if lead := got.Streams[0].Clock.Offset - got.Streams[1].Clock.Offset; math.Abs(lead-1.2377) > 1e-5 {
				t.Errorf("the glove starts %g s before the EMG", lead)
			}
			sameSamples(t, columnsOf(t, to, got)[0], columnsOf(t, from, awkward)[0], stepsOf(format))
		})
	}
}

func TestATablePartedFromItsExportKeepsItsCompleteTrials(t *testing.T) {
	l := labtest.Open(t)
	want := open(t, l, cuedSession(t, l))
	alone := filepath.Join(t.TempDir(), "alone.csv")
	emgtest.Check(t, os.Rename(save(t, l, export.Request{Sessions: []int64{want.ID}, Format: "csv"}, t.TempDir())[0], alone))
	got, warnings := bringBack(t, l, alone, "S2")
	want.Segments = want.Complete()
	same(t, "trials", each(got, movementOf), each(want, movementOf))
	same(t, "rate and notes", []any{got.Reference().RateHz, warnings}, []any{500.0, []string{}})
}

func TestWhatWasChangedInAnExportOverrulesItsManifest(t *testing.T) {
	l, folder := labtest.Open(t), t.TempDir()
	for _, file := range save(t, l, export.Request{Sessions: []int64{awkwardSession(t, l, false)}, Format: "bids"}, folder) {
		if strings.HasSuffix(file, ".tsv") {
			rewrite(t, file, strings.NewReplacer("\tOpen\t", "\tpinch\t", "\tbad\n", "\tgood\n").Replace)
		}
	}
	got, warnings := bringBack(t, l, folder, "")
	same(t, "movement and bad channels", []any{got.Segments[3].Movement, badChannels(got)}, []any{"pinch", []int(nil)})
	same(t, "notes", warnings, []string{"its labels have been changed since the export, and are read as they are now"})
}

func TestSessionsThatWereExportedTogetherComeBackApart(t *testing.T) {
	from := labtest.Open(t)
	first, _ := stored(t, from, "S-1")
	request := export.Request{Sessions: []int64{first, awkwardSession(t, from, false)}}
	for _, request.Format = range []string{"bdf", "csv", "mat", "bids"} {
		to, folder := labtest.Open(t), t.TempDir()
		save(t, from, request, folder)
		bringBack(t, to, folder, "")
		same(t, request.Format+" subjects", []string{open(t, to, 1).Subject, open(t, to, 2).Subject}, []string{"S-1", "Ünal-1."})
	}
}
