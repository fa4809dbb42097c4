package side

import (
	"slices"
	"testing"
)

func TestANameIsTakenApart(t *testing.T) {
	for name, want := range map[string]Muscle{
		"Right ECR-L":           {Right, "ecr l"},
		"Left ECR-L":            {Left, "ecr l"},
		"R ECR-L":               {Right, "ecr l"},
		"L ECR-L":               {Left, "ecr l"},
		"ECR-L R":               {Right, "ecr l"},
		"ECR_L_L":               {Left, "ecr l"},
		"ECR-L (RT)":            {Right, "ecr l"},
		"ECR-L":                 {None, "ecr l"},
		"ECR L":                 {None, "ecr l"},
		"ECR-R":                 {Right, "ecr"},
		"R Gastroc-L":           {Right, "gastroc l"},
		"Right L4 multifidus":   {Right, "l4 multifidus"},
		"Right LT":              {Right, "lt"},
		"Biceps_L":              {Left, "biceps"},
		"Biceps-L":              {Left, "biceps"},
		"LT Biceps":             {Left, "biceps"},
		"BICEPS_FEM._RT":        {Right, "biceps fem"},
		"Left FCR":              {Left, "fcr"},
		"TA_R1":                 {Right, "ta 1"},
		"Left and right biceps": {None, "left and right biceps"},
		"L-R biceps":            {None, "l r biceps"},
		"Lateral triceps":       {None, "lateral triceps"},
		"Lång tåsträckare":      {None, "lång tåsträckare"},
		"":                      {None, ""},
	} {
		if got := Parse([]string{name})[0]; got != want {
			t.Errorf("%q is %+v, want %+v", name, got, want)
		}
	}
}

func TestTheOtherNamesSayWhetherLIsLongus(t *testing.T) {
	for _, c := range []struct {
		name  string
		names []string
		want  []Muscle
	}{
		{"beside brevis", []string{"ECR-L", "ECR-B"}, []Muscle{{None, "ecr l"}, {None, "ecr b"}}},
		{"beside sides of another style", []string{"ECR-L", "FCR_L"}, []Muscle{{None, "ecr l"}, {Left, "fcr"}}},
		{"beside its right twin", []string{"ECR-L", "ECR-R"}, []Muscle{{Left, "ecr"}, {Right, "ecr"}}},
		{"on a left arm", []string{"ECR_L", "FCR_L"}, []Muscle{{Left, "ecr"}, {Left, "fcr"}}},
	} {
		if got := Parse(c.names); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
