package decoding

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sinew/emg/emgtest"
)

// Each file holds a model as the first release saved it, with some of its decisions on the synthetic recording.
func TestModelsOfEarlierReleasesDecideAsTheyDid(t *testing.T) {
	_, signal := synthetic(1)
	paths, _ := filepath.Glob("testdata/*.json")
	if len(paths) == 0 {
		t.Fatal("no saved models")
	}
	for _, path := range paths {
		var saved struct {
			File      json.RawMessage
			Decisions []Decision
		}
		data, err := os.ReadFile(path)
		emgtest.Check(t, err)
		emgtest.Check(t, json.Unmarshal(data, &saved))
		model, err := DecodeModel(saved.File)
		emgtest.Check(t, err)
		decoder, err := model.NewDecoder()
		emgtest.Check(t, err)
		decisions := decoder.Push(signal)
		for _, want := range saved.Decisions {
			got := decisions[slices.IndexFunc(decisions, func(d Decision) bool { return d.Sample == want.Sample })]
			if got.Class != want.Class || !floats.EqualApprox(slices.Concat(got.Probabilities, got.Angles), slices.Concat(want.Probabilities, want.Angles), 1e-9) {
				t.Errorf("%s: %+v, want %+v", path, got, want)
			}
		}
	}
}
