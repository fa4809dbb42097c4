package acquisition

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"go.uber.org/goleak"

	"sinew/emg"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestClockFitSeesThroughJitterDriftAndStalls(t *testing.T) {
	for _, packet := range []int64{1, 32, 500} {
		truth := emg.Clock{Offset: 0.7, RateHz: 1000.1}
		random := rand.New(rand.NewPCG(1, uint64(packet)))
		fit := clockFit{nominalHz: 1000}
		var clock emg.Clock
		arrival := 0.0
		for last := packet - 1; last < 600_000; last += packet {
			arrival = max(arrival, truth.Time(last)+0.05*random.Float64())
			if last/1000 == 200 {
				arrival = max(arrival, 205)
			}
			clock = fit.add(last, arrival)
		}
		for _, index := range []int64{0, 600_000} {
			// Packets queue behind one another, so single samples are all some 40 ms late: a constant latency.
			if off := clock.Time(index) - truth.Time(index); packet > 1 && math.Abs(off) > 0.002 {
				t.Errorf("packets of %d: sample %d is %.1f ms off", packet, index, 1000*off)
			}
		}
		if ppm := 1e6 * (clock.RateHz/truth.RateHz - 1); math.Abs(ppm) > 5 {
			t.Errorf("packets of %d: the rate is %.1f ppm off", packet, ppm)
		}
	}
}

// script is a source that delivers its spans at once and then ends with err.
type script struct {
	spans []emg.Span
	err   error
}

func (script) Streams() []emg.Stream {
	return []emg.Stream{{Name: "s", RateHz: 1, Channels: make([]emg.Channel, 1)}}
}
func (script) Close() error { return nil }
func (s script) Run(_ context.Context, _ Timer, deliver func(Packet)) error {
	for _, span := range s.spans {
		deliver(Packet{Block: emg.MissingBlock(span, 1), Time: float64(span.End - 1)})
	}
	return s.err
}

func samples(packets []Packet, stream int) (n int) {
	for _, p := range packets {
		if p.Stream == stream {
			n += p.Block.Len()
		}
	}
	return n
}

func TestOnlyViewersSkipAndResentSamplesComeOnce(t *testing.T) {
	var spans []emg.Span
	for i := range int64(100) {
		spans = append(spans, emg.Span{Start: max(0, i-3), End: i + 1})
	}
	feed := NewFeed([]Source{script{}, script{spans: spans}})
	recorder, viewer := feed.SubscribeAll(), feed.SubscribeRecent()
	feed.Start(1)
	<-feed.Done()
	recorded, viewed, late := samples(recorder.Take(), 1), samples(viewer.Take(), 1), samples(feed.SubscribeRecent().Take(), 1)
	if recorded != 100 || viewed != HistorySeconds+1 || late != viewed {
		t.Errorf("recorder got %d samples, stalled viewer %d, late viewer %d", recorded, viewed, late)
	}
	if err := feed.Close(); err != nil {
		t.Error(err)
	}
}

func TestFeedReportsAFailedSource(t *testing.T) {
	unplugged := errors.New("unplugged")
	feed := NewFeed([]Source{script{err: unplugged}})
	feed.Start(1)
	<-feed.Done()
	if !errors.Is(feed.Err(), unplugged) {
		t.Errorf("got %v", feed.Err())
	}
}
