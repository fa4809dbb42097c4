// Package lsl speaks Lab Streaming Layer's protocol 1.10 over IPv4: it finds streams, reads them, and publishes markers and numbers.
package lsl

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

const (
	discoveryPort = 16571
	firstPort     = 16572 // of the range in which outlets listen
	portRange     = 32
	maxInfoBytes  = 4 << 20
	patience      = 3 * time.Second
)

var started = time.Now()

// clock returns this program's LSL time at a moment. It is monotonic, and never 0, which liblsl takes for "not set".
func clock(moment time.Time) float64 { return 1000 + moment.Sub(started).Seconds() }

func now() float64 { return clock(time.Now()) }

// info is a stream's description. liblsl needs every element, in this order.
type info struct {
	XMLName       xml.Name `xml:"info" json:"-"`
	Name          string   `xml:"name"`
	Type          string   `xml:"type"`
	ChannelCount  int      `xml:"channel_count"`
	Format        string   `xml:"channel_format"`
	SourceID      string   `xml:"source_id"`
	RateHz        float64  `xml:"nominal_srate"`
	Version       float64  `xml:"version"`
	CreatedAt     float64  `xml:"created_at"`
	UID           string   `xml:"uid"`
	SessionID     string   `xml:"session_id"`
	Hostname      string   `xml:"hostname" json:"-"` // often a person's name, so not for a recorded exchange
	V4Address     string   `xml:"v4address"`
	DataPort      int      `xml:"v4data_port"`
	ServicePort   int      `xml:"v4service_port"`
	V6Address     string   `xml:"v6address"`
	V6DataPort    int      `xml:"v6data_port"`
	V6ServicePort int      `xml:"v6service_port"`
	Desc          struct {
		Channels []channelInfo `xml:"channels>channel"`
	} `xml:"desc"`
}

type channelInfo struct {
	Label string `xml:"label"`
	Unit  string `xml:"unit,omitempty"`
	Type  string `xml:"type,omitempty"`
}

func parseInfo(text []byte) (i info, err error) {
	// liblsl passes on whatever bytes a program gave it, which on Windows are often Latin-1.
	text = bytes.ToValidUTF8(bytes.ReplaceAll(text, []byte(">\xb5"), []byte(">µ")), []byte("?"))
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if err := decoder.Decode(&i); err != nil {
		return i, fmt.Errorf("the stream's description cannot be read: %w", err)
	} else if _, known := valueSizes[i.Format]; !known || i.ChannelCount < 1 || i.ChannelCount > emg.MaxChannels {
		return i, fmt.Errorf("the stream has %d channels of %.20q; Sinew reads 1 to %d, of numbers or text", i.ChannelCount, i.Format, emg.MaxChannels)
	} else if !(i.RateHz >= 0 && i.RateHz <= emg.MaxRateHz) || strings.ContainsAny(i.UID, " \r\n") {
		return i, fmt.Errorf("the stream's rate of %g Hz, or its uid, cannot be right", i.RateHz)
	}
	return i, nil
}

func (i info) xml() []byte {
	text, _ := xml.Marshal(i) // it holds only text and numbers
	return append([]byte(`<?xml version="1.0"?>`), text...)
}

// shortXML leaves out the channels, so that the answer to a query fits a datagram.
func (i info) shortXML() []byte {
	i.Desc.Channels = nil
	return i.xml()
}

func (i info) hasShapeOf(other info) bool {
	return i.ChannelCount == other.ChannelCount && i.RateHz == other.RateHz && i.isMarkers() == other.isMarkers()
}

// isMarkers reports whether the stream is one of events rather than a signal.
func (i info) isMarkers() bool { return i.Format == "string" || i.RateHz == 0 }

// stream describes the signal. A kind that is not empty overrides the description's.
func (i info) stream(kind emg.Kind) emg.Stream {
	stream := emg.Stream{Name: acquisition.Label(i.Name), RateHz: i.RateHz}
	for c := range i.ChannelCount {
		var channel channelInfo
		if c < len(i.Desc.Channels) {
			channel = i.Desc.Channels[c]
		}
		if channel.Type == "" {
			channel.Type = i.Type
		}
		own, unit := kind, acquisition.Unit(channel.Unit)
		switch {
		case kind != "":
		case unit == "deg" || unit == "rad":
			own = emg.KindKinematic
		case strings.Contains(strings.ToUpper(channel.Type), "EMG") || strings.EqualFold(channel.Type, "ExG"):
			own = emg.KindEMG
		default:
			own = emg.KindOther
		}
		acquisition.AddChannel(&stream, channel.Label, own, unit)
	}
	return stream
}
