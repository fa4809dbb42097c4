package report_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/processing"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
)

func synergiesOf(tb testing.TB, l *lab.Lab, id int64, count int) *report.Synergies {
	tb.Helper()
	found, err := l.Reporter.Synergies(tb.Context(), id, count, processing.Choice{})
	emgtest.Check(tb, err)
	return found
}

// publishedColumns reads the numbers of a table whose first row and column are names.
func publishedColumns(tb testing.TB, name string) [][]float64 {
	tb.Helper()
	text, err := os.ReadFile(emgtest.Data(tb, "../samples/clinic/walking/synergies/"+name))
	emgtest.Check(tb, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	emgtest.Check(tb, err)
	columns := make([][]float64, len(rows[0])-1)
	for _, row := range rows[1:] {
		for c, cell := range row[1:] {
			value, err := strconv.ParseFloat(cell, 64)
			emgtest.Check(tb, err)
			columns[c] = append(columns[c], value)
		}
	}
	return columns
}

// leastCosine pairs each wanted synergy with the nearest that is left, and returns the worst match.
func leastCosine(want, got [][]float64) float64 {
	least, got := 1.0, slices.Clone(got)
	for _, w := range want {
		cosines := make([]float64, len(got))
		for i, g := range got {
			cosines[i] = floats.Dot(w, g) / floats.Norm(w, 2) / floats.Norm(g, 2)
		}
		best := floats.MaxIdx(cosines)
		least, got = min(least, cosines[best]), slices.Delete(got, best, best+1)
	}
	return least
}

func saysEnvelope(s *report.Synergies) bool {
	return strings.Contains(fmt.Sprint(s.Warnings), "an envelope already")
}

func TestSynergiesMatchThePublishedOnesAtWhateverRateTheyAreImported(t *testing.T) {
	published := publishedColumns(t, "published.csv")
	for _, rateHz := range []float64{100, 1000} {
		l, agreed, worstR2, worstCosine := labtest.Open(t), 0, 0.0, 1.0
		for i := range published[0] {
			person, count := fmt.Sprintf("ID%04d", i+1), int(published[0][i])
			path := emgtest.Data(t, "../samples/clinic/walking/synergies/"+person+"-envelopes.csv")
			id := labtest.Import(t, l, path, ingest.Options{RateHz: rateHz})
			got := synergiesOf(t, l, id, 0)
			if got.Count == count {
				agreed++
			} else {
				got = synergiesOf(t, l, id, count)
			}
			if len(got.Muscles) != 13 || !saysEnvelope(got) {
				t.Errorf("%s at %g Hz: muscles %v, warnings %q", person, rateHz, got.Muscles, got.Warnings)
				continue
			}
			off := math.Abs(got.R2[count-1] - published[1][i])
			cosine := leastCosine(publishedColumns(t, person+"-weights.csv"), got.Weights)
			if off > 0.005 || cosine < 0.9 {
				t.Errorf("%s at %g Hz: R² is off by %.4f, and the least cosine is %.3f. %s %q",
					person, rateHz, off, cosine, got.Method, got.Warnings)
			}
			worstR2, worstCosine = max(worstR2, off), min(worstCosine, cosine)
		}
		t.Logf("%g Hz: R² within %.4f, cosines from %.3f, the same count for %d", rateHz, worstR2, worstCosine, agreed)
	}
}

var planted = [][]float64{{1, 1, 0, 0, 0, 0}, {0, 0, 1, 1, 0, 0}, {0, 0, 0, 0, 1, 1}}

// importPlanted makes six seconds in which three pairs of muscles take turns. sample turns a level into a value.
func importPlanted(tb testing.TB, l *lab.Lab, sample func(level, noise float64) float64) int64 {
	tb.Helper()
	random, text := rand.New(rand.NewPCG(3, 4)), &strings.Builder{}
	text.WriteString("time,EMG 1,EMG 2,EMG 3,EMG 4,EMG 5,EMG 6\n")
	for i := range 6000 {
		fmt.Fprintf(text, "%.3f", float64(i)/1000)
		for m := range 6 {
			burst := math.Pow(max(0, math.Sin(2*math.Pi*(float64(i)/1500-float64(m/2)/3))), 2)
			fmt.Fprintf(text, ",%.3f", sample(5+100*burst, random.NormFloat64()))
		}
		text.WriteString("\n")
	}
	path := filepath.Join(tb.TempDir(), "planted.csv")
	emgtest.Check(tb, os.WriteFile(path, []byte(text.String()), 0o600))
	return labtest.Import(tb, l, path, ingest.Options{})
}

func rawSample(level, noise float64) float64 { return level * noise }

func TestPlantedSynergiesAreFoundHoweverTheEMGWasStored(t *testing.T) {
	for name, c := range map[string]struct {
		sample   func(level, noise float64) float64
		envelope bool
	}{
		"raw":                  {rawSample, false},
		"a converter's counts": {func(level, noise float64) float64 { return 512 + level*noise }, false},
		"an envelope":          {func(level, noise float64) float64 { return level + noise/5 }, true},
	} {
		t.Run(name, func(t *testing.T) {
			l := labtest.Open(t)
			got := synergiesOf(t, l, importPlanted(t, l, c.sample), 0)
			if got.Count != 3 {
				t.Fatalf("%d synergies, from %.3f", got.Count, got.R2)
			}
			if cosine := leastCosine(planted, got.Weights); cosine < 0.98 {
				t.Errorf("the least cosine is %.3f", cosine)
			}
			if saysEnvelope(got) != c.envelope {
				t.Errorf("the warnings are %q", got.Warnings)
			}
		})
	}
}

func TestASignOffPinsTheConclusionAndTheSynergies(t *testing.T) {
	l := labtest.Open(t)
	id := importPlanted(t, l, rawSample)
	for _, count := range []int{-1, 7} {
		_, err := l.Reporter.Synergies(t.Context(), id, count, processing.Choice{})
		emgtest.Refused(t, err, emg.ErrInvalid, "from 1 to 6")
	}
	labtest.Edit(t, l, id, edit.Request{Action: "conclusion", Text: "Sound."})
	second := labtest.Edit(t, l, id, edit.Request{Action: "conclusion", Text: "A slip."})
	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: second})
	draft := synergiesOf(t, l, id, 0)
	labtest.Edit(t, l, id, edit.Request{Action: "sign-off", Author: "AB"})
	signed, err := l.Reporter.Report(t.Context(), id)
	emgtest.Check(t, err)
	if got := signed.Detail.Details[report.ConclusionDetail]; got != "Sound." {
		t.Errorf("the conclusion is %q", got)
	}
	if !reflect.DeepEqual(signed.Synergies.Weights, draft.Weights) {
		t.Errorf("the signed weights are %v", signed.Synergies.Weights)
	}
	if len(signed.Excerpt.Traces) != 6 {
		t.Errorf("the excerpt has %d traces", len(signed.Excerpt.Traces))
	}
	if other := synergiesOf(t, l, id, 2); !strings.Contains(fmt.Sprint(other.Warnings), "no part of what was signed") {
		t.Errorf("another count warns of %q", other.Warnings)
	}
}
