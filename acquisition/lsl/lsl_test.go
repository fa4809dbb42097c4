package lsl

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"net"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

// These bytes and texts were captured from liblsl 1.17.7.
const (
	capturedStamp = "02 c9 76 be 9f 0c 24 fe 40"
	capturedReply = "LSL/110 200 OK\r\nUID: 96e7b0ed-bd8b-4bb2-ba56-e8873c1c06ac\r\nByte-Order: 1234\r\nSuppress-Subnormals: 0\r\nData-Protocol-Version: 110\r\n\r\n"
	capturedLive  = "02 44 8b 6c e7 fb 3f 8f 40 00 00 80 3f 00 00 00 40 01 00 00 40 40 00 00 80 40 01 00 00 a0 40 00 00 c0 40"
	capturedAsk   = "\r\nNative-Byte-Order: 1234\r\nEndian-Performance: 2.06438e+06\r\nHas-IEEE754-Floats: 1\r\nSupports-Subnormals: 0\r\nValue-Size: 32\r\n" +
		"Data-Protocol-Version: 110\r\nMax-Buffer-Length: 36000\r\nMax-Chunk-Length: 0\r\nHostname: labpc\r\nSource-Id: own1\r\nSession-Id: default\r\n\r\n"
)

var capturedPatterns = map[string][2]string{
	"float32":  {"00 00 80 40 00 00 a0 c0", "00 00 00 40 00 00 40 c0"},
	"double64": {"00 00 00 50 00 00 70 41 00 00 00 60 00 00 70 c1", "00 00 00 30 00 00 70 41 00 00 00 40 00 00 70 c1"},
	"int8":     {"05 fa", "03 fc"},
	"int16":    {"05 01 fa fe", "03 01 fc fe"},
	"int32":    {"05 00 01 00 fa ff fe ff", "03 00 01 00 fc ff fe ff"},
	"int64":    {"05 00 00 80 00 00 00 00 fa ff ff 7f ff ff ff ff", "03 00 00 80 00 00 00 00 fc ff ff 7f ff ff ff ff"},
	"string":   {"01 02 31 30 01 03 2d 31 31", "01 02 31 30 01 03 2d 31 31"},
}

func fromHex(text string) string {
	data, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return string(data)
}

func opening(format string) string {
	return capturedReply + fromHex(capturedStamp+capturedPatterns[format][0]+capturedStamp+capturedPatterns[format][1])
}

func subscribeTo(feed, format string) (*sampleReader, error) {
	return subscribe(bufio.NewReadWriter(bufio.NewReader(strings.NewReader(feed)), bufio.NewWriter(io.Discard)), info{Format: format, ChannelCount: 2, RateHz: 1000})
}

func TestCapturedFeeds(t *testing.T) {
	for format := range capturedPatterns {
		for other := range capturedPatterns {
			if _, err := subscribeTo(opening(other), format); (err == nil) != (format == other) {
				t.Errorf("the patterns of %s read as %s: %v", other, format, err)
			}
		}
	}
	r, err := subscribeTo(opening("float32")+fromHex(capturedLive), "float32")
	emgtest.Check(t, err)
	for i := range 3 {
		if s, err := r.next(); err != nil || math.Abs(s.stamp-(999.998+float64(i)/1000)) > 1e-9 || !slices.Equal(s.numbers, []float64{float64(2*i + 1), float64(2*i + 2)}) {
			t.Errorf("sample %d: %+v, %v", i, s, err)
		}
	}
	_, err = subscribeTo(strings.Replace(capturedReply, "1234", "4321", 1)+fromHex("02 40 fe 24 0c 9f be 76 c9 40 80 00 00 c0 a0 00 00 02 40 fe 24 0c 9f be 76 c9 40 00 00 00 c0 40 00 00"), "float32")
	emgtest.Check(t, err)

	texts, captured := sample{stamp: 1000, texts: []string{"go", "", strings.Repeat("x", 300)}}, fromHex("02 00 00 00 00 00 40 8f 40 01 02 67 6f 01 00 04 2c 01 00 00")+strings.Repeat("x", 300)
	r = &sampleReader{from: bufio.NewReader(strings.NewReader(captured + fromHex("01 08 ff ff ff ff ff ff ff 7f"))), info: info{Format: "string", ChannelCount: 3}, order: binary.LittleEndian}
	if s, err := r.next(); err != nil || !slices.Equal(s.texts, texts.texts) || string(appendSample(nil, texts)) != captured {
		t.Errorf("texts %+v, %v", s, err)
	}
	if _, err := r.next(); err == nil || !strings.Contains(err.Error(), "the most is") {
		t.Errorf("an oversized marker gave %v", err)
	}
	if offset, _, ok := readProbe(" 77 316.09919425 316.099308999 316.099570947", 77, 316.099685696); !ok || math.Abs(offset) > 1e-9 {
		t.Errorf("the captured probe gives an offset of %g", offset)
	}
}

func TestQueries(t *testing.T) {
	i := info{Name: "EMG1", Type: "EMG", ChannelCount: 2, RateHz: 1000, SessionID: "default", Format: "float32", SourceID: "own1"}
	for want, queries := range map[bool][]string{
		true: {
			"", "session_id='default'", "name='EMG1' and (type='EEG' or channel_count>1)", "starts-with(name,'EM')", `contains(name,"MG") and not(type='x')`,
			"nominal_srate=1000", "/info/name='EMG1'", "//name='EMG1'", "channel_count='2' and name='EMG1' and source_id='own1' and channel_format='float32'",
		},
		false: {"name='emg1'", "count(info/desc/channels/channel)=2", "name='EMG1' and", "(name='EMG1'", "name='EMG1' x", "channel_count<=1", "nothing!='x'"},
	} {
		for _, query := range queries {
			if i.matches(query) != want {
				t.Errorf("%q should give %t", query, want)
			}
		}
	}
}

func TestConforms(t *testing.T) {
	t.Parallel()
	d, name := sourcetest.NewDevice(), "EMG "+rand.Text()
	sourcetest.ServeLSL(t, d, name)
	found, err := Discover(t.Context(), ThisComputer)
	emgtest.Check(t, err)
	at := slices.IndexFunc(found, func(f Found) bool { return f.Name == name })
	if at < 0 {
		t.Fatalf("found only %+v", found)
	}
	address, _ := url.Parse(found[at].Source)
	source, err := Open(t.Context(), address)
	emgtest.Check(t, err)
	if got := source.Streams()[0].Channels; !slices.Equal(got, []emg.Channel{{Name: "Biceps", Kind: emg.KindEMG, Unit: "µV"}, {Name: "Elbow", Kind: emg.KindKinematic, Unit: "deg"}}) {
		t.Errorf("channels %+v", got)
	}
	d.Conform(t, source, func(row []float64) float64 { return row[0] })
}

func TestStampsAreBroughtOntoTheSessionsClock(t *testing.T) {
	in, timer := &inlet{}, acquisition.StartTimer(1)
	in.offset.Store(100.0)
	if got := in.sessionTime(clock(timer.Moment(-2))+100, timer); math.Abs(got+2) > 1e-6 {
		t.Errorf("a stamp of 2 s before the start is placed at %g s", got)
	}
	if got := in.sessionTime(1.7e9, timer); got < 0 || got > timer.Now() {
		t.Errorf("a calendar stamp is placed at %g s", got)
	}
}

func TestTheOutletAnswersAsLiblslDoes(t *testing.T) {
	t.Parallel()
	name := rand.Text()
	o, err := NewOutlet(name, false)
	emgtest.Check(t, err)
	defer o.Close()
	ask := func(request string) net.Conn {
		conn, err := net.Dial("tcp4", fmt.Sprint("127.0.0.1:", o.info.DataPort))
		emgtest.Check(t, err)
		t.Cleanup(func() { conn.Close() })
		fmt.Fprint(conn, request)
		return conn
	}
	want := strings.Replace(capturedReply, "96e7b0ed-bd8b-4bb2-ba56-e8873c1c06ac", o.info.UID, 1) + strings.Repeat(fromHex(capturedStamp+"01 02 31 30"), 2)
	got := make([]byte, len(want))
	if _, err := io.ReadFull(ask("LSL:streamfeed/110 "+o.info.UID+capturedAsk), got); err != nil || string(got) != want {
		t.Errorf("the feed opens with %q, %v", got, err)
	}
	if got, _ := io.ReadAll(ask("LSL:streamfeed/110 other" + capturedAsk)); string(got) != "LSL/110 404 Not found" {
		t.Errorf("a wrong uid gets %q", got)
	}
	var to net.UDPAddr
	reply := o.info.reply("LSL:shortinfo\r\nsession_id='default' and name='"+name+"'\r\n16573 1541658509791714576\r\n", &to)
	if to.Port != 16573 || !bytes.HasPrefix(reply, []byte("1541658509791714576\r\n<?xml")) || !bytes.Contains(reply, []byte("<version>1.1</version>")) || !bytes.Contains(reply, []byte("<v6data_port>0</v6data_port>")) {
		t.Errorf("a query gets %q at port %d", reply, to.Port)
	}

	source, err := Open(t.Context(), &url.URL{Opaque: name})
	emgtest.Check(t, err)
	feed := acquisition.NewFeed([]acquisition.Source{source})
	feed.Start(1)
	defer feed.Close()
	o.Push("hold grip", feed.Timer.Moment(0).Add(-3*time.Second))
	var markers []acquisition.Marker
	emgtest.Eventually(t, "the marker", func() bool { markers = feed.TakeMarkers(); return len(markers) > 0 })
	if markers[0].Text != name+": hold grip" || math.Abs(markers[0].Time+3) > 0.07 {
		t.Errorf("got %+v", markers)
	}
}

func FuzzWire(f *testing.F) {
	f.Add(opening("float32") + fromHex(capturedLive))
	f.Add(opening("string") + fromHex("01 04 02 00 00 00 67 6f 01 00"))
	f.Add("LSL:shortinfo\r\nnot(contains(name,'x') or count(type)>=1)\r\n16573 77\r\n")
	f.Add("LSL:shortinfo\r\ncount(//channel[label='a'][1]/unit)>0\r\n16573 77\r\n")
	f.Add("LSL:timedata\r\n77 316.09919425\r\n")
	f.Add(string(info{Name: "a", Format: "int8", ChannelCount: 2, RateHz: 5}.xml()))
	f.Fuzz(func(t *testing.T, text string) {
		for format := range capturedPatterns {
			for r, err := subscribeTo(text, format); err == nil; {
				var s sample
				if s, err = r.next(); len(s.numbers)+len(s.texts) != 2 {
					t.Fatalf("sample %+v", s)
				}
			}
		}
		if i, err := parseInfo([]byte(text)); err == nil && len(i.stream("").Channels) != i.ChannelCount {
			t.Errorf("%+v has other channels", i)
		}
		info{}.reply(text, &net.UDPAddr{})
		readProbe(text, 77, 1)
	})
}
