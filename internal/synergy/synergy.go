// Package synergy explains muscles' envelopes as a few weighted groups, by non-negative matrix factorisation.
package synergy

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	// Most is the greatest number of synergies that is sought.
	Most = 10

	// Restarts is how many seeded starts a factorisation is the best of.
	Restarts = 5

	mostSteps = 500
	leastGain = 2e-6 // of R², in a step
)

// Factors are some synergies. Each has a weight for each muscle, and an activation at each point.
type Factors struct {
	Weights, Activations [][]float64
	R2                   float64 // about the grand mean
}

// Factorise finds a number of synergies in envelopes, which are by muscle and then by point.
func Factorise(envelopes [][]float64, count int) Factors {
	best := Factors{R2: math.Inf(-1)}
	for restart := range Restarts {
		random := rand.New(rand.NewPCG(uint64(count), uint64(restart)))
		weights := table(count, len(envelopes))
		for _, row := range weights {
			for i := range row {
				row[i] = random.Float64()
			}
		}
		found := fit(envelopes, weights, true)
		if found.R2 > best.R2 {
			best = found
		}
	}
	return best
}

// Activate finds the activations that explain envelopes best with the given weights.
func Activate(envelopes, weights [][]float64) Factors { return fit(envelopes, weights, false) }

// fit is Cichocki and Phan's hierarchical alternating least squares.
func fit(envelopes, weights [][]float64, learnWeights bool) Factors {
	points := len(envelopes[0])
	f := Factors{Weights: weights, Activations: table(len(weights), points), R2: math.Inf(-1)}
	var squares, sum float64
	for _, muscle := range envelopes {
		squares += floats.Dot(muscle, muscle)
		sum += floats.Sum(muscle)
	}
	variation := squares - sum*sum/float64(points*len(envelopes))
	byPoint, byMuscle := table(len(weights), points), table(len(weights), len(envelopes))
	for range mostSteps {
		for s, row := range byPoint {
			clear(row)
			for m, muscle := range envelopes {
				floats.AddScaled(row, weights[s][m], muscle)
			}
		}
		improve(f.Activations, byPoint, products(weights))
		overlaps := products(f.Activations)
		for s, row := range byMuscle {
			for m, muscle := range envelopes {
				row[m] = floats.Dot(f.Activations[s], muscle)
			}
		}
		if learnWeights {
			improve(weights, byMuscle, overlaps)
		}
		residual := squares
		for s, row := range products(weights) {
			residual += floats.Dot(row, overlaps[s]) - 2*floats.Dot(weights[s], byMuscle[s])
		}
		before := f.R2
		f.R2 = 1 - residual/variation
		if f.R2-before < leastGain {
			break
		}
	}
	return f
}

// improve solves for each row of one factor in turn, given the other's products with the data and with itself.
func improve(factor, withData, withItself [][]float64) {
	const least = 1e-12 // a row of zeros could never recover
	for s, row := range factor {
		copy(row, withData[s])
		for other, values := range factor {
			if other != s {
				floats.AddScaled(row, -withItself[s][other], values)
			}
		}
		scale := 1 / withItself[s][s]
		for i, v := range row {
			row[i] = max(least, v*scale)
		}
	}
}

func products(rows [][]float64) [][]float64 {
	all := table(len(rows), len(rows))
	for i := range rows {
		for j := range i + 1 {
			all[i][j] = floats.Dot(rows[i], rows[j])
			all[j][i] = all[i][j]
		}
	}
	return all
}

func table(rows, columns int) [][]float64 {
	all := make([][]float64, rows)
	for i := range all {
		all[i] = make([]float64, columns)
	}
	return all
}

// Tried returns up to how many synergies Count is to choose among: three for every four muscles.
func Tried(muscles int) int { return min(Most, muscles-int(math.RoundToEven(float64(muscles)/4))) }

// Count follows Santuz's musclesyneRgies: it is where the curve of R² at 1, 2, ... synergies becomes straight.
func Count(r2 []float64) int {
	const straight = 1e-4 // the mean squared error about a line
	counts := floats.Span(make([]float64, len(r2)), 1, float64(len(r2)))
	for first := range len(r2) - 2 {
		x, y := counts[first:], r2[first:]
		intercept, slope := stat.LinearRegression(x, y, nil, false)
		squares := 0.0
		for i := range x {
			off := y[i] - intercept - slope*x[i]
			squares += off * off
		}
		if squares/float64(len(x)) <= straight {
			return first + 1
		}
	}
	return len(r2) - 1
}
