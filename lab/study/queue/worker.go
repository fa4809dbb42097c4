package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/study/fold"
)

// mostTries stops a fold that brings down every worker, say by its use of memory, from going round for ever.
const mostTries = 5

// Tally counts the folds that a worker has reported.
type Tally struct {
	Done   int64 `json:"done"`
	Failed int64 `json:"failed"`
}

type worker struct {
	*Queue
	say          func(format string, args ...any)
	recordings   cache
	done, failed atomic.Int64
}

// Work runs folds, so many at once, until ctx ends. It then hands back those that it has begun.
// It writes nothing to disk, and tells what it does to say, a line at a time.
func (q *Queue) Work(ctx context.Context, cores int, say func(format string, args ...any)) (Tally, error) {
	var saying sync.Mutex
	w := &worker{Queue: q, say: func(format string, args ...any) {
		saying.Lock()
		defer saying.Unlock()
		say(format, args...)
	}}
	for _, subject := range []string{rollCall, rollCall + "." + q.buildToken()} {
		subscription, err := q.conn.Subscribe(subject, func(call *nats.Msg) { _ = call.Respond([]byte(q.build)) }) // it will be called again
		if err != nil {
			return Tally{}, err
		}
		defer func() { _ = subscription.Unsubscribe() }() // it fails only if the connection is closed
	}
	w.say("Sinew %s takes folds from %s, %d at a time.", q.build, q.address, cores)
	group, working := background.WithContext(ctx)
	for range cores {
		group.Go("taking folds", func() error { return w.takeFolds(working) })
	}
	group.Run("watching the NATS server", func() { w.keepHouse(working) })
	err := group.Wait()
	if ctx.Err() != nil {
		err = nil
	}
	return Tally{w.done.Load(), w.failed.Load()}, err
}

// keepHouse tells of the broker's comings and goings, and sweeps it.
func (w *worker) keepHouse(ctx context.Context) {
	var swept time.Time
	for connected := true; w.pause(ctx); {
		now := w.conn.IsConnected()
		if now && !connected {
			w.say("The NATS server is back.")
		} else if connected && !now {
			w.say("The NATS server cannot be reached. Folds go on, and are reported when it is back.")
		}
		if connected = now; connected && time.Since(swept) > w.timing.lease {
			w.sweep(ctx)
			swept = time.Now()
		}
	}
}

func (w *worker) takeFolds(ctx context.Context) error {
	for ctx.Err() == nil {
		var folds jetstream.Consumer
		if err := w.persist(ctx, func() (err error) { folds, err = w.join(ctx); return err }); err != nil {
			return fmt.Errorf("the NATS server at %s gives no folds: %w", w.address, err)
		}
		for ctx.Err() == nil {
			message := w.next(ctx, folds)
			if message == nil {
				break // perhaps the broker has come back empty
			}
			w.handle(ctx, message)
		}
		w.recordings.clear()
	}
	return nil
}

// join returns the consumer that the workers of this build share.
func (w *worker) join(ctx context.Context) (jetstream.Consumer, error) {
	name := "workers-" + w.buildToken()
	if folds, err := w.js.Consumer(ctx, foldStream, name); !isGone(err) {
		return folds, err
	} else if err := w.createStreams(ctx); err != nil {
		return nil, err
	}
	return w.js.CreateOrUpdateConsumer(ctx, foldStream, jetstream.ConsumerConfig{
		Durable: name, FilterSubject: batch("*").folds(w.buildToken()), AckWait: w.timing.silence, InactiveThreshold: longestStay,
		// The workers count the tries, because the broker would drop a fold without a word to its study.
		MaxDeliver: -1,
	})
}

// handle acknowledges a fold only once the broker holds its report. Whatever answer is lost, the fold comes again.
func (w *worker) handle(ctx context.Context, message jetstream.Msg) {
	var t task
	delivery, err := message.Metadata()
	b := batchOf(message)
	if err != nil || json.Unmarshal(message.Data(), &t) != nil || w.withdrawn(ctx, b) {
		_ = message.Ack()
		return
	}
	running, stop := context.WithCancel(ctx)
	var share atomic.Value
	share.Store(0.0)
	beating := background.NewGroup()
	beating.Run("the fold's heartbeat", func() {
		defer stop()
		w.beat(running, message, func() progress { return progress{t.Key, share.Load().(float64)} })
	})
	settled := false // until then the fold is handed back, after a panic too
	defer func() {
		// A beat that came after a refusal would hold the fold for another silence.
		stop()
		beatErr := beating.Wait()
		if settled && beatErr == nil {
			_ = message.Ack()
		} else {
			_ = message.Nak()
		}
	}()

	started, result := time.Now(), fold.Result{}
	if delivery.NumDelivered > mostTries {
		err = fmt.Errorf("%d workers stopped while running it; see whether they ran out of memory", mostTries)
	} else {
		w.say("Fold %.8s: started.", t.Key)
		result, err = w.run(running, t.Fold, w.fetcher(b), func(done float64) { share.Store(done) })
	}
	if err == nil {
		err = w.publish(running, b.reports(), outcome{Key: t.Key, Result: &result})
	}
	final := errors.Is(err, emg.ErrInvalid) || delivery.NumDelivered >= mostTries
	switch {
	case err == nil:
		settled = true
		w.done.Add(1)
		w.say("Fold %.8s: done in %.1f s.", t.Key, time.Since(started).Seconds())
	case ctx.Err() != nil:
		w.say("Fold %.8s: handed back.", t.Key)
	case running.Err() != nil || w.withdrawn(ctx, b):
		settled = true
		w.say("Fold %.8s: dropped, because its study has stopped.", t.Key)
	case final && w.publish(running, b.reports(), outcome{Key: t.Key, Reason: err.Error()}) == nil:
		settled = true
		w.failed.Add(1)
		w.say("Fold %.8s: failed: %v", t.Key, err)
	default:
		w.say("Fold %.8s: to be tried again: %v", t.Key, err)
		w.pause(running) // with NakWithDelay, NATS 2.9 has sent a fold twice and held another back
	}
}

// beat keeps a fold from being redelivered, however long it takes, until ctx ends or the fold is withdrawn.
func (w *worker) beat(ctx context.Context, message jetstream.Msg, status func() progress) {
	for b := batchOf(message); ; {
		// Many beats fit into one silence, so a lost one does no harm.
		_ = message.InProgress()
		if news, err := json.Marshal(status()); err == nil {
			_ = w.conn.Publish(b.progress(), news)
		}
		if !w.pause(ctx) || w.withdrawn(ctx, b) {
			return
		}
	}
}
