package lsl

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"math"
	"os"
	"slices"
	"testing"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/emg/emgtest"
)

// capture is a feed from liblsl 1.17.7, whose first channel counts its samples.
type capture struct {
	info    info
	samples []sample
}

func readCapture(t *testing.T, name string) (c capture) {
	t.Helper()
	read := func(part string) []byte {
		data, err := os.ReadFile(emgtest.Data(t, "../samples/lsl/"+name+"."+part+".bin"))
		emgtest.Check(t, err)
		return data
	}
	_, description, _ := bytes.Cut(read("shortinfo"), []byte("\r\n"))
	var err error
	c.info, err = parseInfo(description)
	emgtest.Check(t, err)
	feed := bufio.NewReadWriter(bufio.NewReader(bytes.NewReader(read("feed"))), bufio.NewWriter(io.Discard))
	r, err := subscribe(feed, c.info)
	emgtest.Check(t, err)
	for s, err := r.next(); err == nil; s, err = r.next() {
		c.samples = append(c.samples, s)
	}
	return c
}

// trueClock is the least-squares line through the stamps that were not pushed late, counted from the first stamp.
func (c capture) trueClock() emg.Clock {
	var n, sumX, sumY, sumXX, sumXY float64
	for i, s := range c.samples {
		x, y := float64(i), s.stamp-c.samples[0].stamp
		if y-x/c.info.RateHz < 0.009 {
			n, sumX, sumY, sumXX, sumXY = n+1, sumX+x, sumY+y, sumXX+x*x, sumXY+x*y
		}
	}
	period := (n*sumXY - sumX*sumY) / (n*sumXX - sumX*sumX)
	return emg.Clock{Offset: (sumY - period*sumX) / n, RateHz: 1 / period}
}

// replay takes the samples, but for a span, through the inlet's packer, a device and a feed in simulated time.
// They arrive so long after their stamps that only the stamps can place them.
func (c capture) replay(t *testing.T, cut emg.Span) []acquisition.Packet {
	t.Helper()
	const transit = 0.05
	origin, replayed := c.samples[0].stamp, make(chan struct{})
	read := func(ctx context.Context, _ acquisition.Timer, deliver func(acquisition.Packet)) error {
		var arrived float64
		p := newPacker(c.info.RateHz, func(stamp float64) float64 { return min(stamp-origin, arrived) }, deliver)
		for _, s := range slices.Concat(c.samples[:cut.Start], c.samples[cut.End:]) {
			arrived = max(arrived, s.stamp-origin+transit)
			p.add(s)
			p.flush()
		}
		p.finish()
		close(replayed)
		<-ctx.Done()
		return ctx.Err()
	}
	source, err := acquisition.Connect(t.Context(), func(context.Context) (acquisition.Link, error) {
		link := (&inlet{info: c.info}).link("")
		link.Read = read
		return link, nil
	})
	emgtest.Check(t, err)
	feed := acquisition.NewFeed([]acquisition.Source{source})
	all := feed.SubscribeAll()
	feed.Start(1)
	<-replayed
	emgtest.Check(t, feed.Close())
	return all.Take()
}

func (c capture) check(t *testing.T, cut emg.Span) {
	packets, truth := c.replay(t, cut), c.trueClock()
	clock := packets[len(packets)-1].Clock
	var gaps []emg.Span
	var next, original int64
	furthest := 0.0
	for _, p := range packets {
		if p.Block.First != next {
			gaps = append(gaps, emg.Span{Start: next, End: p.Block.First})
		}
		next = p.Block.Span().End
		for i := range p.Block.Len() {
			if original == cut.Start {
				original = cut.End
			}
			if !slices.Equal(p.Block.Row(i), c.samples[original].numbers) {
				t.Fatalf("sample %d has changed", original)
			}
			furthest = max(furthest, math.Abs(clock.Time(p.Block.First+int64(i))-truth.Time(original)))
			original++
		}
	}
	// Rounding and jitter can leave a gap's length a sample out.
	isCut := func(gap emg.Span) bool { return gap.Start == cut.Start && math.Abs(float64(gap.End-cut.End)) <= 1 }
	if cut.End == 0 && len(gaps) > 0 {
		t.Errorf("gaps %v, want none", gaps)
	} else if cut.End > 0 && (len(gaps) != 1 || !isCut(gaps[0])) {
		t.Errorf("gaps %v, want %v", gaps, cut)
	}
	if original != int64(len(c.samples)) {
		t.Errorf("the samples end at %d of %d", original, len(c.samples))
	}
	t.Logf("the furthest sample is %.2f ms from its place", 1000*furthest)
	if furthest > 0.002 {
		t.Error("that is over 2 ms")
	}
}

func TestCapturesKeepTheirPlaceAndShowOnlyRealLosses(t *testing.T) {
	for _, name := range []string{"ms-stamps-no-loss", "hiccup-chunks-no-loss", "jitter-2ms"} {
		t.Run(name, func(t *testing.T) {
			c := readCapture(t, name)
			t.Run("whole", func(t *testing.T) { c.check(t, emg.Span{}) })
			t.Run("20 ms lost early", func(t *testing.T) { c.check(t, emg.Span{Start: 1500, End: 1520}) })
			t.Run("20 ms lost later", func(t *testing.T) { c.check(t, emg.Span{Start: 8000, End: 8020}) })
		})
	}
}
