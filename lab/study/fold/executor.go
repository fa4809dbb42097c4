package fold

import (
	"context"
	"runtime"

	"sinew/internal/background"
)

// Executor runs folds somewhere.
type Executor interface {
	// Execute returns when each fold has been reported as done or failed, or with the error of a report. When ctx
	// ends it withdraws the rest, and does not report them. No two of the folds have the same key.
	Execute(ctx context.Context, folds []Fold, fetch Fetch, report Reporter) error
}

// Reporter hears of folds by their keys, from any goroutine. Once a fold is done, later reports of it change nothing.
type Reporter interface {
	// Working says that a fold has begun, at 0, and perhaps what share of it is done.
	Working(key string, done float64)

	// Done has stored the result by the time it returns nil.
	Done(key string, result Result) error

	// Failed gives a fold up until its study is resumed.
	Failed(key, reason string) error

	// Notice tells the user what the study is waiting for. An empty one takes it back.
	Notice(text string)
}

// Local runs folds in this process, each on one thread.
type Local struct {
	// Cores is how many run at once. Zero leaves one core to recording and live decoding, and takes at most
	// four, since each fold holds its windows in memory.
	Cores int
}

var spareCores = min(4, max(1, runtime.GOMAXPROCS(0)-1))

// Execute runs the folds in order.
func (l Local) Execute(ctx context.Context, folds []Fold, fetch Fetch, report Reporter) error {
	group, ctx := background.WithContext(ctx)
	group.SetLimit(spareCores)
	if l.Cores > 0 {
		group.SetLimit(l.Cores)
	}
	for _, f := range folds {
		group.Go("running a fold", func() error {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			key := f.Key()
			result, err := Run(ctx, f, fetch, func(done float64) { report.Working(key, done) })
			if err == nil {
				return report.Done(key, result)
			} else if ctx.Err() != nil {
				return ctx.Err()
			}
			return report.Failed(key, err.Error())
		})
	}
	return group.Wait()
}
