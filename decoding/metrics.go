package decoding

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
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
	joints := len(truth[0])
	means, residual, total := make([]float64, joints), make([]float64, joints), make([]float64, joints)
	for _, angles := range truth {
		floats.Add(means, angles)
	}
	floats.Scale(1/float64(len(truth)), means)
	for i, angles := range truth {
		for j, angle := range angles {
			residual[j] += (angle - predicted[i][j]) * (angle - predicted[i][j])
			total[j] += (angle - means[j]) * (angle - means[j])
		}
	}
	explained := func(residual, total float64) float64 {
		if total < 1e-18 {
			return 0
		}
		return 1 - residual/total
	}
	for j := range joints {
		byJoint = append(byJoint, explained(residual[j], total[j]))
	}
	return explained(floats.Sum(residual), floats.Sum(total)), byJoint
}
