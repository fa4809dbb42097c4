package sourcetest

import (
	"io"
	"math"
	"math/rand/v2"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/background"
)

// Device is what every emulator has: a clock that runs on whatever happens to the link, and ways to fail.
type Device struct {
	start              time.Time
	drift              float64
	stalled, unplugged atomic.Bool
}

// NewDevice starts a device's clock.
func NewDevice() *Device { return &Device{start: time.Now()} }

// NewDriftingDevice starts a clock that gains that many parts in a million.
func NewDriftingDevice(ppm float64) *Device { return &Device{start: time.Now(), drift: ppm / 1e6} }

// Taken returns how many samples the device has taken at a nominal rate.
func (d *Device) Taken(rateHz float64) int64 {
	return int64(time.Since(d.start).Seconds() * rateHz * (1 + d.drift))
}

// Stalled reports whether the device is to hold its samples back.
func (d *Device) Stalled() bool { return d.stalled.Load() }

// Unplugged reports whether the device is to be out of reach.
func (d *Device) Unplugged() bool { return d.unplugged.Load() }

// Play writes each sample's bytes as it is taken, cut at random, until the device is unplugged or a write fails.
func (d *Device) Play(to io.Writer, rateHz float64, encode func(sample int64) []byte) {
	random := rand.New(rand.NewPCG(1, 1))
	for next := d.Taken(rateHz); !d.Unplugged(); time.Sleep(3 * time.Millisecond) {
		var data []byte
		for taken := d.Taken(rateHz); next < taken && !d.Stalled(); next++ {
			data = append(data, encode(next)...)
		}
		for len(data) > 0 {
			n, err := to.Write(data[:1+random.IntN(len(data))])
			if data = data[n:]; err != nil {
				return
			}
		}
	}
}

// Conform takes a source through a stall and a disconnection of its emulated device, and closes it.
// The stall must lose nothing, and the disconnection must be reported and leave a gap of its own length.
// number reads the device's count from a sample of the first stream. The samples of each stream are returned.
func (d *Device) Conform(t *testing.T, source acquisition.Source, number func(row []float64) float64) []emg.Block {
	t.Helper()
	checkStreams(t, source.Streams())
	feed := acquisition.NewFeed([]acquisition.Source{source})
	all := feed.SubscribeAll()
	feed.Start(1)
	defer feed.Close()
	flow := func() {
		until := feed.Timer.Now() + 0.4
		emgtest.Eventually(t, "samples", func() bool {
			return len(feed.Dropouts(time.Minute)) == 0 && feed.Clock(0).Time(feed.Latest(0, 1).Span().End) > until
		})
	}
	flow()
	d.stalled.Store(true)
	time.Sleep(400 * time.Millisecond)
	d.stalled.Store(false)
	flow()
	unbroken := feed.Latest(0, 1).First
	d.unplugged.Store(true)
	emgtest.Eventually(t, "the dropout", func() bool { return len(feed.Dropouts(500*time.Millisecond)) > 0 })
	time.Sleep(500 * time.Millisecond)
	d.unplugged.Store(false)
	flow()

	packets, blocks := all.Take(), make([]emg.Block, len(feed.Streams))
	for i, stream := range feed.Streams {
		blocks[i] = emg.MissingBlock(feed.Latest(i, math.MaxInt32).Span(), len(stream.Channels))
	}
	for _, p := range packets {
		blocks[p.Stream].Paste(p.Block)
	}
	checkNumbers(t, blocks[0], unbroken, feed.Streams[0].RateHz, number)
	return blocks
}

func checkNumbers(t *testing.T, block emg.Block, unbroken int64, rateHz float64, number func(row []float64) float64) {
	t.Helper()
	// On a loaded machine every packet after the gap may be late. The arithmetic is held to a sample in simulated time.
	const slackSeconds = 0.15
	shift, missing := math.NaN(), 0
	for i := range block.Len() {
		n := number(block.Row(i))
		switch off := n - float64(i) - shift; {
		case math.IsNaN(n):
			missing++
		case math.IsNaN(shift):
			shift = n - float64(i)
		case math.Abs(off) > slackSeconds*rateHz || (int64(i) < unbroken && math.Abs(off) > 0.1):
			t.Fatalf("sample %d is the device's %g, which is %g off", i, n, off)
		}
	}
	if seconds := float64(missing) / rateHz; math.IsNaN(shift) || seconds < 0.5-slackSeconds {
		t.Errorf("%d of %d samples are missing after half a second's disconnection", missing, block.Len())
	}
}

// Listen serves each connection to a loopback port until the test ends, and returns the port.
// While the device is unplugged, connections are cut.
func (d *Device) Listen(t *testing.T, serve func(net.Conn)) int {
	t.Helper()
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	emgtest.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	answer := func(conn net.Conn) {
		defer conn.Close()
		if d.Unplugged() {
			return
		}
		err := background.Try("the emulator", func() { serve(conn) })
		if err != nil {
			t.Error(err)
		}
	}
	background.Go("the emulator", func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			background.Go("the emulator", func() { answer(conn) })
		}
	})
	return listener.Addr().(*net.TCPAddr).Port
}
