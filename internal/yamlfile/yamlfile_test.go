package yamlfile

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

type sample struct {
	Name   string  `json:"name"`
	Seed   *uint64 `json:"seed"`
	Parts  []part  `json:"parts"`
	Hidden string  `json:"-" yaml:"-"`
}

type part struct {
	Name  string             `json:"name"`
	Count int                `json:"count"`
	Train bool               `json:"train"`
	Steps []string           `json:"steps"`
	Pose  map[string]float64 `json:"pose"`
}

var (
	strict = Format{Noun: "sample", Needs: "a name"}
	loose  = Format{Noun: "sample", Needs: "a name", Loose: &Loose{
		Tidy: strings.ToLower,
		Word: func(any, string) bool { return false },
	}}
)

// Stored protocols were first read by the library, and must keep their meaning.
func FuzzAStrictFileReadsAsTheLibraryReadsIt(f *testing.F) {
	for _, source := range []string{
		"name: ' padded '\nseed: 010",
		"name: ~\nseed:\nparts: [~, {count: 0x10, train: yes, steps: [], pose: {}}]\n~: 1",
		"parts: [{pose: {knee: , hip: 1_0, 3: .5}, count: 2.5, steps: [1, &n null, *n, no]}]",
		"parts:\n- &a {name: a, count: 1, pose: &p {knee: 1, hip: 2}}\n- *a\n" +
			"- {<<: *a, name: b, pose: {<<: *p, knee: }}",
		"parts:\n- &a {name: a}\n- &b {<<: *a, count: 2}\n- {<<: [*b, {name: c, train: true}], count: ~}",
		"<<: {name: [overridden], seed: 3, '<<': 1}\nname: !!binary YQ==",
		"name: &key count\nparts: [{*key : 4}]",
	} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		want, got := sample{Name: "default"}, sample{Name: "default"}
		decoder := yaml.NewDecoder(strings.NewReader(source))
		decoder.KnownFields(true)
		if decoder.Decode(&want) != nil || !errors.Is(decoder.Decode(new(yaml.Node)), io.EOF) {
			t.Skip("the library refuses it")
		}
		_, problems := strict.Read(source, &got)
		if len(problems) > 0 {
			t.Fatalf("refused: %v", problems)
		}
		// As text, because NaN equals nothing.
		gotText, _ := yaml.Marshal(got)
		wantText, _ := yaml.Marshal(want)
		if string(gotText) != string(wantText) {
			t.Errorf("got\n%s\nwant\n%s", gotText, wantText)
		}
	})
}

func TestALooseFileIsReadAsText(t *testing.T) {
	var got sample
	_, problems := loose.Read("NAME: ' Mine '\nparts: {<<: {count: 010}, Steps: 007, train: 'true'}", &got)
	want := sample{Name: "mine", Parts: []part{{Count: 10, Train: true, Steps: []string{"007"}}}}
	if len(problems) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, problems, want)
	}
}

func TestEachMistakeIsNamedWithItsLine(t *testing.T) {
	bomb := "parts: [&a {steps: [" + strings.Repeat("~,", 2000) + "]}" + strings.Repeat(",*a", 2000) + "]"
	for _, c := range []struct {
		name, source string
		want         []Problem
	}{
		{"two mistakes", "seed: x\nparts: 3", []Problem{
			{1, `expected a whole number, found "x"`},
			{2, `expected a list, found "3"`},
		}},
		{"a hidden field", "name: a\n'-': b", []Problem{
			{2, `"-" is not a setting here; check its spelling and indentation`},
		}},
		{"a comma in braces", "{name: a, b}", []Problem{
			{1, `"b" is not a setting here; check its spelling, and quote a value that holds a comma`},
		}},
		{"a merged word", "name: a\n<<: b", []Problem{{2, `<< takes key: value pairs, or a list of them; found "b"`}}},
		{"a mapping that merges itself", "&a {<<: *a, name: [b]}", []Problem{{1, "expected text, found a list"}}},
		{"aliases that unfold too far", bomb, []Problem{{1, "the aliases repeat too much; use fewer of them"}}},
		{"a stray byte", "seed: 1\nname: caf\xe9s", []Problem{
			{2, "a character here cannot be read; type it again, and save the file as UTF-8"},
		}},
		{"a no-break space", "name:\u00a0a\nseed: 1", []Problem{{2, "mapping values are not allowed in this context " +
			"(the file has no-break spaces, as text from a web page may; type ordinary ones)"}}},
		{"only a comment", "# soon", []Problem{{1, "the sample is empty: it needs a name"}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, got := strict.Read(c.source, new(sample))
			if !reflect.DeepEqual(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}
