package nets

import (
	"encoding/json"
	"reflect"
	"testing"

	"sinew/decoding/nn"
	"sinew/emg/emgtest"
)

func TestLongusSharesWeightsOnlyWithItsTwin(t *testing.T) {
	got := Sides([]string{"Right ECR-L", "Right ECR", "Left ECR-L", "ECR-L"})
	if want := [][]int{{0, 2}, {1}, {3}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// How names are read may change from one release to the next, and the weights would then fit no more.
func TestASavedNetworkKeepsItsOwnGroups(t *testing.T) {
	a, err := Find("mcsnet")
	emgtest.Check(t, err)
	a.Sides = [][]int{{0, 1, 2}, {3}}
	network, err := a.New(nn.Shape{Steps: 48, Channels: 4}, 2, true, 1)
	emgtest.Check(t, err)
	file, err := json.Marshal(&Predictor{a, network})
	emgtest.Check(t, err)

	var loaded Predictor
	emgtest.Check(t, json.Unmarshal(file, &loaded))
	if !reflect.DeepEqual(loaded.architecture.Sides, a.Sides) {
		t.Errorf("the groups %v came back as %v", a.Sides, loaded.architecture.Sides)
	}
}
