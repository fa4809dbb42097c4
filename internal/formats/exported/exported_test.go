package exported

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats"
	"sinew/formats/delimited"
	"sinew/formats/edf"
	"sinew/formats/mat"
	"sinew/formats/readertest"
)

// Whole sessions make the round trip in lab/export. These tests are of exports that have been tampered with.

var grip = formats.Signal{
	Stream: emg.Stream{Name: "emg", RateHz: 10, Channels: []emg.Channel{{Name: "Biceps", Kind: emg.KindEMG, Unit: "µV"}}},
	Length: 6, NominalHz: 10, Clock: emg.Clock{RateHz: 10}, Bad: []string{"Biceps"},
	Trials: []emg.Trial{{
		Number: 1, Movement: "grip", Repetition: 4, Outcome: emg.Complete, Span: emg.Span{Start: 3, End: 5},
		Labels: formats.HeldTrial("grip", 4, emg.Span{Start: 3, End: 5}).Labels,
	}},
	Events: []formats.Event{{Time: 0.2, Text: TakeNote}},
	Scan: func(visit func(emg.Block) error) error {
		return visit(emg.Block{Channels: 1, Values: []float64{1, 2, 3, 4, 5, 6}})
	},
}

// exportsOfGrip returns the files of every format, by name.
func exportsOfGrip(tb testing.TB) map[string][]byte {
	var table, events, bdf bytes.Buffer
	emgtest.Check(tb, delimited.Write(&table, grip))
	emgtest.Check(tb, delimited.WriteEvents(&events, grip, ',', ""))
	emgtest.Check(tb, edf.WriteBDF(&bdf, grip, "S1"))
	signals := []formats.Signal{grip}
	manifest, err := json.Marshal(Manifest{Takes: []int64{2}}.Of(signals))
	emgtest.Check(tb, err)
	streams, err := json.Marshal([]emg.Stream{grip.Stream})
	emgtest.Check(tb, err)
	file, err := os.Create(filepath.Join(tb.TempDir(), "x.mat"))
	emgtest.Check(tb, err)
	defer file.Close()
	text, err := Manifest{}.ForMAT(signals)
	emgtest.Check(tb, err)
	emgtest.Check(tb, mat.Ninapro{Movements: []string{"grip"}, Signals: signals, Manifest: text}.Write(file))
	matrices, err := io.ReadAll(file)
	emgtest.Check(tb, err)
	return map[string][]byte{
		"x.csv": table.Bytes(), "x_events.csv": events.Bytes(), "x.bdf": bdf.Bytes(), "x_bdf.json": manifest, "x.mat": matrices,
		"x.json": fmt.Appendf(nil, `{"emg_filters":null,"streams":%s,"sinew":%s}`, streams, manifest),
	}
}

func TestAnExportThatWasTamperedWithIsMendedOrNamed(t *testing.T) {
	files := exportsOfGrip(t)
	for name, c := range map[string]struct {
		gather         formats.Gatherer
		file, from, to string
		want           string
	}{
		"a deleted row":       {GatherCSV, "x.csv", "0.100000000,2,,\n", "", "[[1 NaN 3 4 5 6]] [] [{1 grip 4 complete  {3 5}"},
		"semicolons":          {GatherCSV, "x.csv", ",", ";", "[[1 2 3 4 5 6]] [] [{1 grip 4"},
		"a lost end":          {GatherCSV, "x.csv", "0.500000000,6,,\n", "", "promises 6 samples, but the file ends after 5"},
		"a renamed column":    {GatherCSV, "x.csv", "Biceps", "Triceps", "no longer those"},
		"time going back":     {GatherCSV, "x.csv", "0.400000000", "0.000000000", "line 6: its time does not follow"},
		"a moved label":       {GatherCSV, "x_events.csv", "0.3000000,", "0.1,", "read as they are now] [{1 grip 4 complete  {1 3}"},
		"a word for an onset": {GatherCSV, "x_events.csv", "0.3000000,", "soon,", `row 3: "soon"`},
		"broken JSON":         {GatherCSV, "x.json", "}", "", "x.json is damaged"},
		"a newer version":     {GatherEDF, "x_bdf.json", `"version":1`, `"version":2`, "newer Sinew"},
		"an unknown layer":    {GatherEDF, "x_bdf.json", `"cued"`, `"guessed"`, "is damaged"},
		"another's manifest":  {GatherEDF, "x_bdf.json", "Biceps", "Soleus", "of other channels, and was not used] [{0 grip 1"},
		"too many values":     {GatherEDF, "x_bdf.json", "[2]", "[" + strings.Repeat("1,", 3_000_001) + "1]", "which is the limit"},
		"a broken variable":   {GatherMAT, "x.mat", "{\x00", "?\x00", "its variable sinew is damaged"},
	} {
		data := bytes.ReplaceAll(files[c.file], []byte(c.from), []byte(c.to))
		got, err := readertest.Read(t, readertest.Among(c.gather, c.file, files), data)
		if said := fmt.Sprint(err, got.Values, got.Warnings, got.Trials); !strings.Contains(said, c.want) {
			t.Errorf("%s: %.300s", name, said)
		}
	}
}

func fuzz(f *testing.F, gather formats.Gatherer, name string, alone bool) {
	files := exportsOfGrip(f)
	seed := files[name]
	if alone {
		files = nil
	}
	readertest.Fuzz(f, readertest.Among(gather, name, files), seed)
}

func FuzzManifest(f *testing.F)    { fuzz(f, GatherEDF, "x_bdf.json", false) }
func FuzzBDF(f *testing.F)         { fuzz(f, GatherEDF, "x.bdf", true) }
func FuzzDescription(f *testing.F) { fuzz(f, GatherCSV, "x.json", false) }
func FuzzTable(f *testing.F)       { fuzz(f, GatherCSV, "x.csv", true) }
func FuzzEvents(f *testing.F)      { fuzz(f, GatherCSV, "x_events.csv", false) }
func FuzzMAT(f *testing.F)         { fuzz(f, GatherMAT, "x.mat", true) }
