package ingest_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

// noisyTable writes a header, if there is one, and 300 copies of a row in which ~ is noise and # is the row's number.
func noisyTable(seed uint64, header, row string) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var table strings.Builder
	if header != "" {
		fmt.Fprintln(&table, header)
	}
	for i := range 300 {
		line := strings.ReplaceAll(row, "#", fmt.Sprint(i))
		for strings.Contains(line, "~") {
			line = strings.Replace(line, "~", fmt.Sprint(math.Round(20*random.NormFloat64())), 1)
		}
		fmt.Fprintln(&table, line)
	}
	return table.String()
}

func importFiles(t *testing.T, l *lab.Lab, files map[string]string, options ingest.Options) (ingest.Imported, error) {
	t.Helper()
	input, err := ingest.OpenPath(folder(t, files))
	emgtest.Check(t, err)
	defer input.Close()
	options.RateHz = cmp.Or(options.RateHz, 200)
	return l.Importer.Import(t.Context(), input, "S1", options)
}

// storedChannels writes a session's channels as name:kind:unit.
func storedChannels(t *testing.T, l *lab.Lab, id int64) string {
	t.Helper()
	session, err := labtest.Store(t, l).Session(t.Context(), id)
	emgtest.Check(t, err)
	var words []string
	for _, stream := range session.Streams {
		for _, c := range stream.Channels {
			words = append(words, fmt.Sprintf("%s:%s:%s", c.Name, c.Kind, c.Unit))
		}
	}
	return strings.Join(words, " ")
}

// checkOneWarning wants a warning with that text and no other, or none if the text is blank.
func checkOneWarning(t *testing.T, warnings []string, want string) {
	t.Helper()
	if len(warnings) != min(1, len(want)) || !strings.Contains(strings.Join(warnings, ""), want) {
		t.Errorf("the warnings are %q, want %q", warnings, want)
	}
}

func TestWhatTheValuesShowIsStoredAndSaid(t *testing.T) {
	labelled := map[string]string{"a": noisyTable(1, "", "~;1"), "b": noisyTable(2, "", "~;2")}
	for title, c := range map[string]struct {
		files         map[string]string
		kinds         []string
		want, warning string
	}{
		"a label in each file": {labelled, nil, "Channel 1:emg:counts Channel 2:other:counts", "--kinds"},
		"the user's word":      {labelled, []string{"", "emg"}, "Channel 1:emg:counts Channel 2:emg:counts", ""},
		"dead in one file": {
			map[string]string{"a": noisyTable(1, "A,B", "~,0"), "b": noisyTable(2, "A,B", "~,~")},
			nil, "A:emg:counts B:emg:counts", "",
		},
		"a named clock": {
			map[string]string{"a": noisyTable(1, "Unnamed: 0,A_microV", "#,~")},
			nil, "Unnamed: 0:other:counts A:emg:µV", "",
		},
		"a leading tab": {
			map[string]string{"a": noisyTable(1, "\tA\tB", "\t~\t~")}, nil, "A:emg:counts B:emg:counts", "",
		},
		"an empty column": {
			map[string]string{"a": noisyTable(1, "A,TA,C", "~,,~")},
			nil, "A:emg:counts TA:other:counts C:emg:counts", "no values",
		},
	} {
		t.Run(title, func(t *testing.T) {
			l := labtest.Open(t)
			imported, err := importFiles(t, l, c.files, ingest.Options{Kinds: c.kinds})
			emgtest.Check(t, err)
			checkOneWarning(t, imported.Warnings, c.warning)
			if got := storedChannels(t, l, imported.Session); got != c.want {
				t.Errorf("stored %s", got)
			}
		})
	}
}

func TestTrialsAndTakesFollowTheEMGToItsStream(t *testing.T) {
	l := labtest.Open(t)
	files := map[string]string{"grip": noisyTable(1, "", "#,~"), "open": noisyTable(2, "", "#,~")}
	imported, err := importFiles(t, l, files, ingest.Options{Rates: []float64{100, 200}, Pattern: "{movement}"})
	emgtest.Check(t, err)
	detail, err := l.Review.Detail(t.Context(), imported.Session)
	emgtest.Check(t, err)
	if second := detail.Attempts[1]; second.Start != 3 || second.End != 4.5 {
		t.Errorf("the second trial runs from %g to %g s, want 3 to 4.5", second.Start, second.End)
	}
	store := labtest.Store(t, l)
	session, err := store.Session(t.Context(), imported.Session)
	emgtest.Check(t, err)
	takes, err := store.Takes(t.Context(), session)
	emgtest.Check(t, err)
	if takes[1].Span != (emg.Span{Start: 600, End: 900}) {
		t.Errorf("the takes are %+v", takes)
	}
}

func TestFilesWhoseChannelsDifferAreNeverJoinedInSilence(t *testing.T) {
	const first = "Biceps (mV),Triceps (mV)\n3,4\n-3,-4\n"
	for title, c := range map[string]struct {
		second           string
		options          ingest.Options
		warning, refusal string
	}{
		"the same":         {second: first + "3,4\n"},
		"another order":    {second: "Triceps (mV),Biceps (mV)\n4,3\n", warning: "matched by name"},
		"another spelling": {second: "biceps (mV),TRICEPS (mV)\n3,4\n", warning: "read as one channel"},
		"other muscles":    {second: "Soleus (mV),Triceps (mV)\n3,4\n", refusal: `b has "Soleus" where a has "Biceps"`},
		"another unit":     {second: "Biceps (uV),Triceps (mV)\n3,4\n", refusal: "Biceps in µV instead of mV"},
		"one fewer":        {second: "Triceps (mV)\n4\n", refusal: `instead of 2, without "Biceps"`},
		"other names, overruled": {
			second:  "Triceps (mV),BB (mV)\n4,3\n",
			options: ingest.Options{Names: []string{"Biceps", ""}}, warning: "order",
		},
		"another unit, overruled": {
			second:  "Biceps (uV),Triceps (mV)\n3,4\n",
			options: ingest.Options{Units: []string{"mV", ""}}, warning: "neither is scaled",
		},
	} {
		t.Run(title, func(t *testing.T) {
			files := map[string]string{"a": first, "b": c.second}
			imported, err := importFiles(t, labtest.Open(t), files, c.options)
			if c.refusal != "" {
				emgtest.Refused(t, err, emg.ErrInvalid, c.refusal)
				return
			}
			emgtest.Check(t, err)
			checkOneWarning(t, imported.Warnings, c.warning)
			got, err := inspect(t, folder(t, files), c.options)
			emgtest.Check(t, err)
			if got.Channels[0].RMS != 3 || got.Channels[1].RMS != 4 {
				t.Errorf("the channels are mixed: %+v", got.Channels)
			}
		})
	}
}

func TestADataSetsVisitsAreHeldToTheFirst(t *testing.T) {
	l := labtest.Open(t)
	imported, err := importFiles(t, l, map[string]string{
		"1/a": noisyTable(1, "A,B", "~,1"), "1/b": noisyTable(2, "B,A", "2,~"), "1/c": noisyTable(3, "A,C", "~,3"),
		"2/a": noisyTable(4, "A,B", "~,0"),
		"3/a": noisyTable(5, "B,A", "~,~"),
	}, ingest.Options{Pattern: "{session}/{movement}"})
	emgtest.Check(t, err)
	if len(imported.Failed) != 1 || imported.Failed[0].File != "1/c" {
		t.Errorf("failed: %+v", imported.Failed)
	}
	if got := storedChannels(t, l, imported.Sessions[1]); got != "A:emg:counts B:other:counts" {
		t.Errorf("the visit of one label has %s", got)
	}
	const want = `session 3: channel 1 is "B" (emg, counts), and in session 1 it is "A" (emg, counts)`
	if !slices.Contains(imported.Warnings, want) {
		t.Errorf("the warnings are %q", imported.Warnings)
	}
}

func TestAnswersAreRememberedForTheSameLayoutOnly(t *testing.T) {
	answers := ingest.Options{Names: []string{"Soleus", ""}, Kinds: []string{"emg", "kinematic"}}
	for title, c := range map[string]struct {
		header, nextHeader, nextRow string
		nextRateHz                  float64
		warning                     string // blank where nothing should be taken over
	}{
		"the same header":        {"FCR,Knee", "FCR,Knee", "~.5,~", 500, "the same header"},
		"another header":         {"FCR,Knee", "FCU,Knee", "~,~", 200, ""},
		"no header, and alike":   {"", "", "~,~", 200, "another device could"},
		"no header, other rate":  {"", "", "~,~", 1000, ""},
		"no header, fractions":   {"", "", "~.5,~.5", 200, ""},
		"no header, other scale": {"", "", "~000,~000", 200, ""},
		"numbered, other rate":   {"ch1,ch2", "ch1,ch2", "~,~", 1000, ""},
	} {
		t.Run(title, func(t *testing.T) {
			l := labtest.Open(t)
			_, err := importFiles(t, l, map[string]string{"a": noisyTable(1, c.header, "~,~")}, answers)
			emgtest.Check(t, err)
			next := map[string]string{"b": noisyTable(2, c.nextHeader, c.nextRow)}
			imported, err := importFiles(t, l, next, ingest.Options{RateHz: c.nextRateHz})
			emgtest.Check(t, err)
			checkOneWarning(t, imported.Warnings, c.warning)
			got := storedChannels(t, l, imported.Session)
			taken := strings.HasPrefix(got, "Soleus:") && strings.Contains(got, ":kinematic:")
			if taken != (c.warning != "") {
				t.Errorf("stored %s", got)
			}
		})
	}
}

func TestRememberedAnswersAreAddedToOverruledAndForgotten(t *testing.T) {
	l := labtest.Open(t)
	const own, both = "FCR:emg:counts Knee:emg:counts", "FCR:emg:counts Knee:kinematic:deg"
	for i, step := range []struct {
		options       ingest.Options
		want, warning string
	}{
		{ingest.Options{Kinds: []string{"", "kinematic"}}, "FCR:emg:counts Knee:kinematic:counts", ""},
		{ingest.Options{Units: []string{"", "degrees"}}, both, "the kinds that you gave"},
		{ingest.Options{}, both, "the kinds and units that you gave"},
		{ingest.Options{Kinds: []string{"emg", "emg"}}, "FCR:emg:counts Knee:emg:deg", "the units that you gave"},
		{ingest.Options{Forget: true}, own, ""},
		{ingest.Options{}, own, ""},
	} {
		files := map[string]string{"a": noisyTable(uint64(i), "FCR,Knee", "~,~")}
		imported, err := importFiles(t, l, files, step.options)
		emgtest.Check(t, err)
		checkOneWarning(t, imported.Warnings, step.warning)
		if got := storedChannels(t, l, imported.Session); got != step.want {
			t.Errorf("import %d stored %s, want %s", i+1, got, step.want)
		}
	}
}

func TestAwkwardFilesHaveTheRightEMG(t *testing.T) {
	for name, want := range map[string]struct {
		muscles int
		warning string
	}{
		"th_millis.csv": {1, ""}, "fingertips.csv": {2, ""}, "emg_named.csv": {3, ""}, "edf_unit_microV.edf": {2, ""},
		"opensignals_raw.txt": {1, ""}, "leading_tab_labelled.txt": {2, ""}, "brainflow_raw.csv": {8, "BrainFlow"},
		"leak_bare": {2, "constant in each file"}, "folder_names": {2, "import them apart"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := inspect(t, emgtest.Data(t, "../samples/awkward/"+name), ingest.Options{})
			emgtest.Check(t, err)
			checkOneWarning(t, got.Warnings, want.warning)
			isOther := func(c ingest.ChannelSummary) bool { return c.Kind != emg.KindEMG }
			muscles := slices.DeleteFunc(got.Channels, isOther)
			if len(muscles) != want.muscles {
				t.Errorf("%d channels are EMG, want %d", len(muscles), want.muscles)
			}
		})
	}
}
