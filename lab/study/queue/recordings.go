package queue

import (
	"context"
	"fmt"
	"sync"
	"time"

	"sinew/internal/background"
	"sinew/lab/study/fold"
)

const maxCachedBytes = 1 << 30

// cache keeps recordings in memory from one fold to the next, since most folds of a study read the same ones.
type cache struct {
	mu     sync.Mutex
	byHash map[string][]byte
	bytes  int
}

func (c *cache) get(hash string) []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.byHash[hash]
}

func (c *cache) put(hash string, recording []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byHash == nil || c.bytes+len(recording) > maxCachedBytes {
		c.byHash, c.bytes = map[string][]byte{}, 0
	}
	c.bytes += len(recording) - len(c.byHash[hash])
	c.byHash[hash] = recording
}

func (c *cache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.byHash = nil
}

func (w *worker) fetcher(b batch) fold.Fetch {
	return func(ctx context.Context, hash string) (recording []byte, err error) {
		if recording = w.recordings.get(hash); recording != nil {
			return recording, nil
		}
		if err := w.persist(ctx, func() error { recording, err = w.download(ctx, b, hash); return err }); err != nil {
			return nil, fmt.Errorf("a recording could not be fetched from the NATS server: %w", err)
		}
		w.recordings.put(hash, recording)
		return recording, nil
	}
}

func (q *Queue) download(ctx context.Context, b batch, hash string) ([]byte, error) {
	bucket, err := q.js.ObjectStore(ctx, b.bucket())
	if err != nil {
		return nil, err
	}
	info, err := bucket.GetInfo(ctx, hash)
	if err != nil {
		return nil, err
	}
	// Without a deadline the client allows five seconds for an object of any size.
	const slowestBytesPerSecond = 250_000
	ctx, cancel := context.WithTimeout(ctx, q.timing.silence+time.Duration(info.Size/slowestBytesPerSecond)*time.Second)
	defer cancel()
	// A read that has stalled does not notice that its context is cancelled.
	var recording []byte
	ended := background.Start("the download", func() (err error) {
		recording, err = bucket.GetBytes(ctx, hash)
		return err
	})
	select {
	case err := <-ended:
		return recording, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
