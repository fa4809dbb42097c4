package lsl

import (
	"bufio"
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/background"
)

// emulator is an outlet as liblsl lays one out, fed by a careless script. It shares no code with Outlet.
//
// Its clock is 100 s ahead and runs 200 ppm fast. It misses queries and probes, repeats old answers, is slow to open
// a feed, opens it in the middle of a chunk, and refuses what liblsl refuses. Stamps are rounded down to 1 ms, and
// one push a second is stamped 45 ms late.
type emulator struct {
	device                *sourcetest.Device
	name, sourceID, uid   string
	dataPort, servicePort int
	ended                 atomic.Bool
}

const emulatedChannels = "<desc><channels>" +
	"<channel><label>Biceps</label><unit>microvolts</unit></channel>" +
	"<channel><label>Elbow</label><unit>degrees</unit></channel>" +
	"</channels></desc>"

const emulatedInfo = `<?xml version="1.0"?>
<info>
	<name>%s</name>
	<type>EMG</type>
	<channel_count>2</channel_count>
	<channel_format>float32</channel_format>
	<source_id>%s</source_id>
	<nominal_srate>1000.000000000000</nominal_srate>
	<version>1.100000000000000</version>
	<created_at>313.4192477910000</created_at>
	<uid>%s</uid>
	<session_id>default</session_id>
	<hostname>labpc</hostname>
	<v4address></v4address>
	<v4data_port>%d</v4data_port>
	<v4service_port>%d</v4service_port>
	<v6address></v6address>
	<v6data_port>0</v6data_port>
	<v6service_port>0</v6service_port>
	%s
</info>
`

// emulate starts an outlet. Each has its own uid, ports and source ID, as when a pylsl script is run again.
func emulate(t *testing.T, d *sourcetest.Device, name string) *emulator {
	e := &emulator{device: d, name: name, sourceID: rand.Text(), uid: strings.ToLower(rand.Text())}
	service, err := listenInRange(ThisComputer, func(address string) (net.PacketConn, error) {
		return net.ListenPacket("udp4", address)
	})
	emgtest.Check(t, err)
	t.Cleanup(func() { service.Close() })
	e.servicePort = service.LocalAddr().(*net.UDPAddr).Port
	e.dataPort = d.Listen(t, e.converse)
	background.Go("the emulator", func() { e.answer(service) })
	return e
}

func (e *emulator) describe(dataPort int, desc string) string {
	return fmt.Sprintf(emulatedInfo, e.name, e.sourceID, e.uid, dataPort, e.servicePort, desc)
}

func emulatedClock(seconds float64) float64 { return 100 + seconds*(1+200e-6) }

func (e *emulator) answer(service net.PacketConn) {
	buffer, stale := make([]byte, 1024), ""
	for count := 0; ; count++ {
		n, from, err := service.ReadFrom(buffer)
		if err != nil {
			return
		}
		lines, to := strings.Split(string(buffer[:n]), "\r\n"), *from.(*net.UDPAddr)
		if count%7 == 0 || e.device.Unplugged() || e.ended.Load() {
			continue
		}
		switch {
		case len(lines) == 3 && lines[0] == "LSL:timedata":
			clock := emulatedClock(float64(e.device.Taken(1e9)) / 1e9)
			reply := fmt.Sprintf(" %s %.16g %.16g", lines[1], clock, clock)
			_, _ = service.WriteTo([]byte(stale), &to)
			_, _ = service.WriteTo([]byte(reply), &to)
			stale = reply
		case len(lines) == 4 && lines[0] == "LSL:shortinfo" && lines[1] == "session_id='default'":
			var id string
			_, _ = fmt.Sscan(lines[2], &to.Port, &id)
			_, _ = service.WriteTo([]byte(id+"\r\n"+e.describe(e.dataPort, "<desc />")), &to)
		}
	}
}

func (e *emulator) converse(conn net.Conn) {
	from := bufio.NewReader(conn)
	request, _ := from.ReadString('\n')
	if request == "LSL:fullinfo\r\n" {
		fmt.Fprint(conn, e.describe(0, emulatedChannels))
		return
	}
	headers, _ := readHeaders(from)
	buffered, _ := strconv.Atoi(headers["max-buffer-length"])
	switch {
	case len(headers) == 0:
	case request != "LSL:streamfeed/110 "+e.uid+"\r\n":
		fmt.Fprint(conn, "LSL/110 404 Not found")
	case headers["value-size"] != "4" || headers["has-ieee754-floats"] == "0":
		fmt.Fprint(conn, strings.Replace(capturedReply, "Version: 110", "Version: 100", 1))
	case buffered <= 0:
		fmt.Fprint(conn, opening("float32"))
	default:
		time.Sleep(200 * time.Millisecond)
		fmt.Fprint(conn, opening("float32"))
		e.play(conn)
	}
}

func (e *emulator) play(conn net.Conn) {
	const chunk, lateBy = 10, 45
	joined := false
	e.device.Play(conn, 1000, func(n int64) []byte {
		if e.ended.Load() {
			conn.Close()
		}
		data := []byte{1}
		if n%chunk == 0 && joined {
			pushed := max(n, n/1000*1000+lateBy)
			stamp := math.Floor(1000*emulatedClock(float64(pushed)/1000)) / 1000
			data = binary.LittleEndian.AppendUint64([]byte{2}, math.Float64bits(stamp))
		}
		joined = true
		return append(binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(n))), 0, 0, 0, 0)
	})
}

func TestARestartedScriptIsPickedUpUnlessItsIDWasGiven(t *testing.T) {
	t.Parallel()
	d, name := sourcetest.NewDevice(), rand.Text()
	first := emulate(t, d, name)
	var sources []acquisition.Source
	for _, settings := range []string{"", "id=" + first.sourceID} {
		source, err := Open(t.Context(), &url.URL{Opaque: name, RawQuery: settings})
		emgtest.Check(t, err)
		sources = append(sources, source)
	}
	feed := acquisition.NewFeed(sources)
	feed.Start(1)
	defer feed.Close()
	newest := func(stream int) float64 {
		block := feed.Latest(stream, 1)
		if block.Len() == 0 {
			return 0
		}
		return block.Values[0]
	}
	emgtest.Eventually(t, "samples", func() bool { return newest(0) > 0 && newest(1) > 0 })

	first.ended.Store(true)
	emgtest.Eventually(t, "the dropouts", func() bool { return len(feed.Dropouts(time.Minute)) == 2 })
	restarted := float64(d.Taken(1000))
	emulate(t, d, name)
	emgtest.Eventually(t, "the new outlet's samples", func() bool { return newest(0) > restarted })
	emgtest.Eventually(t, "the search for the old ID to fail", func() bool {
		dropouts := feed.Dropouts(time.Minute)
		return len(dropouts) == 1 && dropouts[0].Source == 1 && errors.Is(dropouts[0].Cause, emg.ErrNotFound)
	})
	if newest(1) > restarted {
		t.Error("a stream of another ID was taken for the one that was asked for")
	}
}
