package arrays

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"sinew/formats/readertest"
)

// cells returns the list emg of so many arrays of one shape.
func cells(count int, shape ...int64) (list []Array) {
	for i := range count {
		list = append(list, counting(fmt.Sprintf("emg/{%d}", i+1), shape...))
	}
	return list
}

// outline writes the channels, and then the trials.
func outline(got readertest.Recording) string {
	line := strings.Join(got.Streams[0].Names(), ",") + ":"
	for _, trial := range got.Trials {
		line += fmt.Sprintf(" %s%d", trial.Movement, trial.Repetition)
	}
	return line
}

func TestLabelsOfTakesOrOfChannels(t *testing.T) {
	const takes, inDoubt = "each as a take", "taken for the channels' names"
	for name, c := range map[string]struct {
		arrays []Array
		grid   []int64
		want   string
		notes  []string
	}{
		"repeated": {append(cells(3, 40, 3), text("labels", "a", "b", "a")), nil,
			"emg 1,emg 2,emg 3: a1 b1 a2", []string{takes}},
		"repeated, of vectors": {append(cells(3, 40), text("labels", "a", "b", "a")), nil,
			"emg: a1 b1 a2", []string{takes}},
		"distinct": {append(cells(2, 40, 2), text("labels", "a", "b")), nil,
			"a,b:", []string{takes, inDoubt}},
		"distinct, of vectors": {append(cells(2, 40), text("labels", "a", "b")), nil, "a,b:", []string{inDoubt}},
		"beside names": {append(cells(2, 40, 2), text("labels", "a", "b"), text("muscles", "TA", "SO")), nil,
			"TA,SO: a1 b1", []string{takes}},
		"only as many as channels": {append(cells(3, 40, 2), text("labels", "a", "b")), nil, "a,b:", []string{takes}},
		"too few": {append(cells(3, 40, 2), text("gestures", "a", "b")), nil,
			"emg 1,emg 2:", []string{takes, "2 labels a, b are not one for each of the 3 takes"}},
		"of a grid's rows": {append(cells(6, 40, 2), text("gestures", "a", "b")), []int64{3, 2},
			"emg 1,emg 2: a1 b1 a2 b2 a3 b3", []string{takes}},
		"of its columns": {append(cells(6, 40, 2), text("gestures", "a", "b")), []int64{2, 3},
			"emg 1,emg 2: a1 a2 a3 b1 b2 b3", []string{takes}},
		"of a square": {append(cells(4, 40, 2), text("gestures", "a", "b")), []int64{2, 2},
			"emg 1,emg 2: a1 b1 a2 b2", []string{takes, "taken for the rows"}},
		"of a grid's channels": {append(cells(6, 40, 2), text("labels", "a", "b")), []int64{3, 2},
			"a,b:", []string{takes}},
	} {
		t.Run(name, func(t *testing.T) {
			always := func([]byte) bool { return true }
			got := readertest.MustRead(t, Format("test", "", always, func(_ *io.SectionReader, file *File) error {
				file.AddGrid(Place{"emg"}, c.grid)
				for _, a := range c.arrays {
					file.Add(a)
				}
				return nil
			}), nil)
			if outline(got) != c.want {
				t.Errorf("read %s, want %s", outline(got), c.want)
			}
			readertest.Noted(t, got.Warnings, c.notes...)
		})
	}
}

func TestNumberedGroups(t *testing.T) {
	group := func(name, label string, rows int64, rate float64) []Array {
		return []Array{
			attribute(text(name+"/label", label)), counting(name+"/emg", rows, 2), counting(name+"/force", rows),
			attribute(numbers(name+"/emg/fs", rate)), attribute(text(name+"/emg/channel_names", "TA", "SO")),
		}
	}
	for name, c := range map[string]struct {
		first, second string
		secondHz      float64
		wanted, want  string
		takes, note   string
	}{
		"are takes, in order": {"trial_10", "trial_2", 100, "", "TA,SO,force: b1 a1", "[40]", "trial_*.emg are read"},
		"one can be chosen":   {"trial_10", "trial_2", 100, "trial_2/emg", "TA,SO,force:", "[]", ""},
		"not at two rates":    {"trial_1", "trial_2", 200, "", "TA,SO,force:", "[]", "trial_2.force left out"},
		"not people":          {"subject1", "subject2", 100, "", "TA,SO,force:", "[]", "subject2.force left out"},
	} {
		t.Run(name, func(t *testing.T) {
			groups := append(group(c.first, "a", 50, 100), group(c.second, "b", 40, c.secondHz)...)
			got := mustRead(t, c.wanted, groups...)
			if outline(got) != c.want || fmt.Sprint(got.Takes) != c.takes || got.Streams[0].RateHz != 100 {
				t.Errorf("read %s at %g Hz with takes from %v", outline(got), got.Streams[0].RateHz, got.Takes)
			}
			readertest.Noted(t, got.Warnings, c.note)
		})
	}
}
