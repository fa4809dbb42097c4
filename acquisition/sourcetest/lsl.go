package sourcetest

import (
	"bufio"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"math"
	"net"
	"net/textproto"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sinew/emg/emgtest"
	"sinew/internal/background"
)

// LSL is an outlet as liblsl lays one out, fed by a careless script. It shares no code with the driver.
//
// Its clock is 100 s ahead and runs 200 ppm fast. It misses queries and probes, repeats old answers, is slow to open
// a feed, opens it in the middle of a chunk, and refuses what liblsl refuses. Stamps are rounded down to 1 ms, and
// one push a second is stamped 45 ms late.
type LSL struct {
	SourceID string

	device                *Device
	name, uid             string
	dataPort, servicePort int
	ended                 atomic.Bool
}

const emulatedChannels = "<desc><channels>" +
	"<channel><label>Biceps</label><unit>microvolts</unit></channel>" +
	"<channel><label>Elbow</label><unit>degrees</unit></channel>" +
	"</channels><subject><id>born-1970</id></subject></desc>"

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

// ServeLSL starts an outlet. Each has its own uid, ports and source ID, as when a pylsl script is run again.
func ServeLSL(t *testing.T, d *Device, name string) *LSL {
	e := &LSL{device: d, name: name, SourceID: rand.Text(), uid: strings.ToLower(rand.Text())}
	service := listenInRange(t)
	t.Cleanup(func() { service.Close() })
	e.servicePort = service.LocalAddr().(*net.UDPAddr).Port
	e.dataPort = d.Listen(t, e.converse)
	background.Go("the emulator", func() { e.answer(service) })
	return e
}

// listenInRange takes the first free port of those that a resolver sweeps.
func listenInRange(t *testing.T) net.PacketConn {
	const first, last = 16572, 16603
	for port := first; ; port++ {
		service, err := net.ListenPacket("udp4", fmt.Sprint("127.0.0.1:", port))
		if err == nil || port == last {
			emgtest.Check(t, err)
			return service
		}
	}
}

// End ends the script.
func (e *LSL) End() { e.ended.Store(true) }

func (e *LSL) describe(dataPort int, desc string) string {
	return fmt.Sprintf(emulatedInfo, e.name, e.SourceID, e.uid, dataPort, e.servicePort, desc)
}

func emulatedClock(seconds float64) float64 { return 100 + seconds*(1+200e-6) }

func (e *LSL) answer(service net.PacketConn) {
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

func (e *LSL) reply(version int) string {
	const reply = "LSL/110 200 OK\r\nUID: %s\r\nByte-Order: 1234\r\nSuppress-Subnormals: 0\r\nData-Protocol-Version: %d\r\n\r\n"
	return fmt.Sprintf(reply, e.uid, version)
}

// testPatterns are the two samples that liblsl opens a feed of two floats with.
const testPatterns = "\x02\xc9\x76\xbe\x9f\x0c\x24\xfe\x40\x00\x00\x80\x40\x00\x00\xa0\xc0" +
	"\x02\xc9\x76\xbe\x9f\x0c\x24\xfe\x40\x00\x00\x00\x40\x00\x00\x40\xc0"

func (e *LSL) converse(conn net.Conn) {
	from := bufio.NewReader(conn)
	request, _ := from.ReadString('\n')
	if request == "LSL:fullinfo\r\n" {
		fmt.Fprint(conn, e.describe(0, emulatedChannels))
		return
	}
	headers, _ := textproto.NewReader(from).ReadMIMEHeader()
	buffered, _ := strconv.Atoi(headers.Get("Max-Buffer-Length"))
	switch {
	case len(headers) == 0:
	case request != "LSL:streamfeed/110 "+e.uid+"\r\n":
		fmt.Fprint(conn, "LSL/110 404 Not found")
	case headers.Get("Value-Size") != "4" || headers.Get("Has-IEEE754-Floats") == "0":
		fmt.Fprint(conn, e.reply(100))
	case buffered <= 0:
		fmt.Fprint(conn, e.reply(110), testPatterns)
	default:
		time.Sleep(200 * time.Millisecond)
		fmt.Fprint(conn, e.reply(110), testPatterns)
		e.play(conn)
	}
}

func (e *LSL) play(conn net.Conn) {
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
