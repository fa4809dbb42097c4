package decoding

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/internal/scoring"
)

// JointScore holds the smapen paper's measures for one joint. One that is undefined, because an angle never moves, is 0.
type JointScore struct {
	CC    float64 `json:"cc"`
	NRMSE float64 `json:"nrmse"` // as a share of the true angle's range
	R2    float64 `json:"r2"`

	// Smoothness is minus half the mean speed of the prediction, in the joint's unit a second.
	Smoothness float64 `json:"smoothness"`
}

func jointScores(tests []Tested, r2 []float64, step int, rateHz float64) []JointScore {
	scores, n := make([]JointScore, len(r2)), float64(len(tests))
	truth, predicted := make([]float64, len(tests)), make([]float64, len(tests))
	for j := range scores {
		s := &scores[j]
		for i, test := range tests {
			truth[i], predicted[i] = test.TrueAngles[j], test.Angles[j]
			if i > 0 && test.Session == tests[i-1].Session && test.Sample == tests[i-1].Sample+int64(step) {
				s.Smoothness -= math.Abs(predicted[i]-predicted[i-1]) * rateHz / float64(step) / (2 * n)
			}
		}
		if span := floats.Max(truth) - floats.Min(truth); span > 0 {
			s.R2, s.NRMSE = r2[j], floats.Distance(truth, predicted, 2)/math.Sqrt(n)/span
			if floats.Max(predicted) > floats.Min(predicted) {
				s.CC = stat.Correlation(truth, predicted, nil)
			}
		}
	}
	return scores
}

// rSquared returns the coefficient of determination over all joints, and of each. It is 0 for what never varies.
func rSquared(truth, predicted [][]float64) (pooled float64, byJoint []float64) {
	squares := scoring.ByJoint(truth, predicted, len(truth[0]))
	for _, joint := range squares {
		r2, _ := joint.R2()
		byJoint = append(byJoint, r2)
	}
	pooled, _ = scoring.Pooled(squares).R2()
	return pooled, byJoint
}
