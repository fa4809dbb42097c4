package lsl

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net"
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
)

// askSharedPort asks once, as liblsl does by default: at the shared port alone, and for replies to another socket.
func askSharedPort(t *testing.T, query string) (found []info) {
	t.Helper()
	replies, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.ParseIP(ThisComputer)})
	emgtest.Check(t, err)
	defer replies.Close()
	conn, err := net.Dial("udp4", fmt.Sprint(ThisComputer, ":", discoveryPort))
	emgtest.Check(t, err)
	defer conn.Close()
	port := replies.LocalAddr().(*net.UDPAddr).Port
	fmt.Fprintf(conn, "LSL:shortinfo\r\n%s\r\n%d 11973266323178842010\r\n", query, port)
	emgtest.Check(t, replies.SetReadDeadline(time.Now().Add(100*time.Millisecond)))
	buffer := make([]byte, 1<<16)
	for {
		n, err := replies.Read(buffer)
		if err != nil {
			return found
		}
		i, err := parseInfo(bytes.TrimPrefix(buffer[:n], []byte("11973266323178842010\r\n")))
		emgtest.Check(t, err)
		found = append(found, i)
	}
}

func TestNoOutletHidesAnother(t *testing.T) {
	prefix := rand.Text()
	cues, err := NewOutlet(prefix+"Cues", false)
	emgtest.Check(t, err)
	defer cues.Close()
	decisions, err := NewNumberOutlet(prefix+"Decisions", "Control", []emg.Channel{{Name: prefix}}, false)
	emgtest.Check(t, err)
	defer decisions.Close()
	answers := func(query string, outlets ...*Outlet) func() bool {
		return func() bool {
			names := map[string]bool{}
			for _, i := range askSharedPort(t, query) {
				names[i.Name] = true
				if len(i.Desc.Channels) > 0 {
					t.Errorf("the short description of %s has channels", i.Name)
				}
			}
			return len(names) == len(outlets) && names[outlets[0].info.Name] && names[outlets[len(outlets)-1].info.Name]
		}
	}
	ours := "session_id='default' and starts-with(name,'" + prefix + "')"
	emgtest.Eventually(t, "both outlets", answers(ours, cues, decisions))
	emgtest.Eventually(t, "a match by label", answers("desc/channels/channel/label='"+prefix+"'", decisions))
	decisions.Close()
	emgtest.Eventually(t, "the outlet that is left", answers(ours, cues))
}

func TestQueriesReachTheDescription(t *testing.T) {
	i := info{Name: "EMG1", Type: "EMG", ChannelCount: 2, Version: 1.1}
	i.Desc.Channels = []channelInfo{{Label: "ch1", Unit: "uV"}, {Label: "ch2", Unit: "deg"}}
	for query, want := range map[string]bool{
		"count(desc/channels/channel)=2":                      true,
		"count(info/desc/channels/channel)=2":                 false,
		"count(/info/desc/channels/channel)=2":                true,
		"desc/channels/channel/label='ch2'":                   true,
		"desc/channels/channel/label!='ch2'":                  true,
		"desc/channels/channel/label='ch3'":                   false,
		"'ch2'=//label":                                       true,
		"desc//unit='deg' and version>1":                      true,
		"desc/channels":                                       true,
		"desc/manufacturer":                                   false,
		"starts-with(desc/channels/channel/label,'ch1')":      true,
		"count(desc/channels/channel[unit='deg'])=1":          true,
		"desc/channels/channel[label='ch1']/unit='deg'":       false,
		"desc/channels/channel[2]/label='ch2'":                true,
		"//channel[unit='uV'][label='ch1'] and name='EMG1'":   true,
		"not(desc/nothing[label='x'])":                        true,
		"not(desc/channels/channel[label='ch1')":              false,
		"//channel[//channel[//channel[label='ch1']]] or 1=1": false,
	} {
		if i.matches(query) != want {
			t.Errorf("%q should give %t", query, want)
		}
	}
}

func TestWhichStreamIsTakenAfterALoss(t *testing.T) {
	stream := func(id string, channels int, rateHz float64) info {
		return info{UID: rand.Text(), SourceID: id, ChannelCount: channels, RateHz: rateHz, Format: "float32"}
	}
	lost := stream("old", 2, 1000)
	for name, c := range map[string]struct {
		others []info
		want   info
	}{
		"a new source ID":              {nil, stream("new", 2, 1000)},
		"the same ID before a new one": {[]info{stream("new", 2, 1000)}, stream("old", 2, 1000)},
		"the only one of its shape":    {[]info{stream("a", 3, 1000), stream("b", 2, 500)}, stream("new", 2, 1000)},
		"its shape before its ID":      {[]info{stream("old", 3, 1000)}, stream("new", 2, 1000)},
		"a signal, not markers":        {[]info{{ChannelCount: 2, RateHz: 1000, Format: "string"}}, stream("", 2, 1000)},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := choose(append(c.others, c.want), &lost)
			if err != nil || got.UID != c.want.UID {
				t.Errorf("took %+v, %v", got, err)
			}
		})
	}
	_, err := choose([]info{stream("a", 2, 1000), stream("b", 2, 1000)}, &lost)
	emgtest.Refused(t, err, emg.ErrInvalid, "2 LSL streams")
	_, err = choose([]info{stream("a", 3, 1000)}, &lost)
	emgtest.Refused(t, err, emg.ErrConflict, "other channels or another rate")
}
