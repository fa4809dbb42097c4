package queue

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"sinew/internal/background"
	"sinew/lab/study/fold"
)

var errLost = errors.New("the folds were lost")

// Execute puts folds on the queue and passes on what the workers make of them. If the broker loses them, as when its
// folder is emptied, it sends the unfinished ones again.
func (q *Queue) Execute(ctx context.Context, folds []fold.Fold, fetch fold.Fetch, report fold.Reporter) error {
	const mostLosses = 3
	defer report.Notice("")
	tasks, open := make([]task, len(folds)), map[string]bool{}
	for i, f := range folds {
		tasks[i] = task{f.Key(), f}
		open[tasks[i].Key] = true
	}
	for losses := 0; len(tasks) > 0; {
		s := &submission{Queue: q, batch: batch(rand.Text()), open: open, report: report}
		if err := s.execute(ctx, tasks, fetch); ctx.Err() != nil {
			return ctx.Err()
		} else if !errors.Is(err, errLost) {
			return err
		}
		if losses++; len(open) < len(tasks) {
			losses = 0
		} else if losses == mostLosses {
			return fmt.Errorf("the NATS server at %s keeps losing the folds; see its log", q.address)
		}
		tasks = slices.DeleteFunc(tasks, func(t task) bool { return !open[t.Key] })
	}
	return nil
}

// submission is a batch, seen from its study.
type submission struct {
	*Queue
	batch  batch
	open   map[string]bool // the keys of the folds that have not been reported
	report fold.Reporter
	sent   atomic.Bool
}

func (s *submission) execute(ctx context.Context, tasks []task, fetch fold.Fetch) error {
	defer s.withdraw(context.WithoutCancel(ctx), s.batch)
	var reports jetstream.Consumer
	if err := s.persist(ctx, func() (err error) {
		if err = s.createStreams(ctx); err != nil {
			s.report.Notice(s.obstacle(ctx))
			return err
		}
		reports, err = s.js.CreateOrUpdateConsumer(ctx, reportStream, jetstream.ConsumerConfig{
			Durable: string(s.batch), FilterSubject: s.batch.reports(), AckWait: s.timing.silence, InactiveThreshold: s.timing.lease,
		})
		return err
	}); err != nil {
		return s.explain(err)
	}
	s.sweep(ctx)
	news := make(chan *nats.Msg, 256)
	subscription, err := s.conn.ChanSubscribe(s.batch.progress(), news)
	if err != nil {
		return s.explain(err)
	}
	defer func() { _ = subscription.Unsubscribe() }() // it fails only if the connection is closed

	group, ctx := background.WithContext(ctx)
	group.Go("sending the folds", func() error { return s.send(ctx, tasks, fetch) })
	group.Go("collecting the reports", func() error { return s.collect(ctx, reports) })
	ended := background.Start("the submission", group.Wait)
	for {
		select {
		case message := <-news:
			if p := (progress{}); json.Unmarshal(message.Data, &p) == nil {
				s.report.Working(p.Key, p.Done)
			}
		case err := <-ended:
			return err
		}
	}
}

func (s *submission) explain(err error) error {
	if isGone(err) {
		return errLost
	}
	return fmt.Errorf("the NATS server at %s did not take the study: %w", s.address, err)
}

// send puts each fold behind its recordings, so that workers start before all have been sent.
func (s *submission) send(ctx context.Context, tasks []task, fetch fold.Fetch) error {
	var bucket jetstream.ObjectStore
	if err := s.persist(ctx, func() (err error) {
		bucket, err = s.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: s.batch.bucket(), TTL: longestStay})
		return err
	}); err != nil {
		return s.explain(err)
	}
	stored := map[string]bool{}
	for _, t := range tasks {
		for _, hash := range t.Fold.Recordings() {
			if stored[hash] {
				continue
			}
			recording, err := fetch(ctx, hash)
			if err != nil {
				return err
			}
			if err := s.persist(ctx, func() error { _, err := bucket.PutBytes(ctx, hash, recording); return err }); err != nil {
				return s.explain(err)
			}
			stored[hash] = true
		}
		if err := s.publish(ctx, s.batch.folds(s.buildToken()), t, jetstream.WithMsgID(string(s.batch)+t.Key)); err != nil {
			return s.explain(err)
		}
	}
	s.sent.Store(true)
	return nil
}

// publish returns once a stream holds the value.
func (q *Queue) publish(ctx context.Context, subject string, value any, options ...jetstream.PublishOpt) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return q.persist(ctx, func() error { _, err := q.js.Publish(ctx, subject, data, options...); return err })
}

func (s *submission) collect(ctx context.Context, reports jetstream.Consumer) error {
	started, checked := time.Now(), time.Now()
	for len(s.open) > 0 && ctx.Err() == nil {
		if message := s.next(ctx, reports); message != nil {
			if err := s.take(message.Data()); err != nil {
				return err
			}
			_ = message.Ack() // if it comes again, its fold is no longer open
		}
		if len(s.open) > 0 && time.Since(checked) >= s.timing.poll {
			// A study that outlasts its recordings' stay sends them afresh.
			if s.withdrawn(ctx, s.batch) || s.drained(ctx) || time.Since(started) > longestStay-time.Hour {
				return errLost
			}
			s.report.Notice(s.obstacle(ctx))
			checked = time.Now()
		}
	}
	return ctx.Err()
}

func (s *submission) take(data []byte) error {
	var o outcome
	if err := json.Unmarshal(data, &o); err != nil {
		return fmt.Errorf("a worker's report cannot be read: %w", err)
	} else if !s.open[o.Key] {
		return nil
	}
	if delete(s.open, o.Key); o.Result == nil {
		return s.report.Failed(o.Key, o.Reason)
	}
	return s.report.Done(o.Key, *o.Result)
}

// drained reports whether nothing more can come, as when a power cut has cost the broker its last writes.
// A fold leaves its stream only after its report has entered the other, so the order of the two looks matters.
func (s *submission) drained(ctx context.Context) bool {
	empty := func(name, subject string) bool {
		stream, err := s.js.Stream(ctx, name)
		if err != nil {
			return isGone(err)
		}
		info, err := stream.Info(ctx, jetstream.WithSubjectFilter(subject))
		return err == nil && info.State.Subjects[subject] == 0
	}
	return s.sent.Load() && empty(foldStream, s.batch.folds(s.buildToken())) && empty(reportStream, s.batch.reports())
}

// obstacle says why no fold can be running, or is empty.
func (q *Queue) obstacle(ctx context.Context) string {
	if !q.conn.IsConnected() {
		return fmt.Sprintf("The NATS server at %s cannot be reached. The study goes on when it is back.", q.address)
	}
	ctx, cancel := context.WithTimeout(ctx, q.timing.silence/3)
	defer cancel()
	if _, err := q.conn.RequestWithContext(ctx, rollCall+"."+q.buildToken(), nil); !errors.Is(err, nats.ErrNoResponders) {
		return ""
	}
	if other, err := q.conn.RequestWithContext(ctx, rollCall, nil); err == nil && string(other.Data) != q.build {
		return fmt.Sprintf("No worker runs this Sinew, which is %s. One runs %.80s, and could score differently: give it the same program.", q.build, other.Data)
	}
	return fmt.Sprintf("No worker is connected. Start one with: sinew worker --nats %s", q.address)
}
