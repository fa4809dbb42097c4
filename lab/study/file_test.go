package study_test

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/study"
)

func read(tb testing.TB, file string) study.Design {
	tb.Helper()
	design, err := study.Read(strings.NewReader(file))
	emgtest.Check(tb, err)
	return design
}

func TestAStudyFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	const file = "name: Étude\nsubjects: [007, 1e3, no]\nWindow-MS: 200\nnoise: 0\nallow_duplicates: yes\nsmoothers: ['reject:0.7,vote:5']\n" +
		"decoders:\n  - auto\n  - {model: lda, shrinkage: 0.2, seed: 3}\n"
	want := study.Design{
		Name: "Étude", Subjects: []string{"007", "1e3", "no"}, WindowMS: 200, Noise: []float64{0}, AllowDuplicates: true, Smoothers: []string{"reject:0.7,vote:5"},
		Decoders: []study.Decoder{{Recipe: decoding.Recipe{Model: "auto"}}, {Recipe: decoding.Recipe{Model: "lda", Shrinkage: "0.2", Seed: 3}}},
	}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(file, "\n", "\r\n"))
	emgtest.Check(t, err)
	written, err := want.File()
	emgtest.Check(t, err)
	for _, saved := range []string{file, "\ufeff" + file, wide, strings.Replace(file, "É", "\xc9", 1), string(written)} {
		if got := read(t, saved); !reflect.DeepEqual(got, want) {
			t.Errorf("%q reads as %+v", saved, got)
		}
	}
}

func TestAMistakeInAStudyFileIsNamedWithItsLine(t *testing.T) {
	for file, words := range map[string]string{
		"":                                       "empty",
		"lda":                                    "line 1: expected key: value pairs",
		"name: a\ndecoder: lda":                  `line 2: "decoder" is not a setting`,
		"decoders:\n- {model: cnn, epochs: 1.5}": `line 2: expected a whole number, found "1.5"`,
		"noise: [nan]":                           "expected a number",
		"folds: 2\nfolds: 3":                     "line 2: folds is given twice",
		"decoders: &a [*a]":                      "line 1: expected key: value pairs",
		"decoders:\n\t- lda":                     "tabs",
		"name: a\n---\nname: b":                  "one study",
		strings.Repeat("#", 300_000):             "256 kB",
	} {
		_, err := study.Read(strings.NewReader(file))
		emgtest.Refused(t, err, emg.ErrInvalid, words)
	}
}
