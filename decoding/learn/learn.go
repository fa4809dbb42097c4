// Package learn is what a learning algorithm and the pipeline around it need to know of each other.
package learn

import (
	"context"
	"runtime"
	"sync/atomic"

	"sinew/internal/background"
)

// Predictor is a fitted model. Its exported fields are what a model file keeps.
type Predictor interface {
	// Predict returns a probability per class, or a value per joint.
	Predict(x []float64) []float64
}

// Example is one training window.
type Example struct {
	X      []float64 // normalised
	Class  int       // when learning movements
	Angles []float64 // when learning kinematics

	// Fold groups examples that share no samples with those of other groups, so that any one group can
	// check a model fitted on the rest. It is NoFold for an example that straddles two.
	Fold int
}

// NoFold marks an example that takes no part in cross-validation.
const NoFold = -1

// Fold is one round of cross-validation.
type Fold struct{ Fit, Check []Example }

// Folds returns a round for each fold that leaves something to fit on.
func Folds(examples []Example) []Fold {
	count := 0
	for _, e := range examples {
		count = max(count, e.Fold+1)
	}
	var folds []Fold
	for k := range count {
		var fold Fold
		for _, e := range examples {
			if e.Fold == k {
				fold.Check = append(fold.Check, e)
			} else if e.Fold != NoFold {
				fold.Fit = append(fold.Fit, e)
			}
		}
		if len(fold.Check) > 0 && len(fold.Fit) > 0 {
			folds = append(folds, fold)
		}
	}
	return folds
}

// SquaredError sums a regressor's squared errors over the examples.
func SquaredError(p Predictor, examples []Example) float64 {
	sum := 0.0
	for _, e := range examples {
		for j, angle := range p.Predict(e.X) {
			sum += (angle - e.Angles[j]) * (angle - e.Angles[j])
		}
	}
	return sum
}

// Thin keeps at most limit items, evenly spaced.
func Thin[T any](items []T, limit int) []T {
	kept := make([]T, min(limit, len(items)))
	for i := range kept {
		kept[i] = items[i*len(items)/len(kept)]
	}
	return kept
}

// workers is fixed at the start, so the spare threads that nn later gives the scheduler stay spare.
var workers = runtime.GOMAXPROCS(0)

type oneThread struct{}

// OnOneThread returns a context under which training keeps to one thread. A network's weights then do not depend
// on how many cores the machine has.
func OnOneThread(ctx context.Context) context.Context {
	return context.WithValue(ctx, oneThread{}, true)
}

// Threads is how many the work under a context may keep busy.
func Threads(ctx context.Context) int {
	if ctx.Value(oneThread{}) != nil {
		return 1
	}
	return workers
}

// Each does the work for 0 to n-1 on all its threads, until one fails. A panic becomes an error.
func Each(ctx context.Context, n int, work func(i int) error) error {
	group, ctx := background.WithContext(ctx)
	var next atomic.Int64
	for range min(n, Threads(ctx)) {
		group.Go("training", func() error {
			for {
				i := int(next.Add(1)) - 1
				if i >= n {
					return nil
				}
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := work(i); err != nil {
					return err
				}
			}
		})
	}
	return group.Wait()
}
