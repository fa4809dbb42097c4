package lsl

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/url"
	"slices"
	"time"

	"sinew/acquisition"
	"sinew/emg"
)

// Where to look for streams, besides on a host that is named.
const (
	ThisComputer = "127.0.0.1"
	AnyHost      = "any" // the local network, by multicast and broadcast
)

const waveEvery = 250 * time.Millisecond

var groups = []net.IP{{224, 0, 0, 183}, {239, 255, 172, 215}}

// Found is a stream that answered.
type Found struct {
	Source   string  `json:"source"` // its URL
	Name     string  `json:"name"`
	Type     string  `json:"type"`
	Host     string  `json:"host"`
	Channels int     `json:"channels"`
	RateHz   float64 `json:"rate"`
}

// Discover lists the streams on a host, or on AnyHost.
func Discover(ctx context.Context, host string) ([]Found, error) {
	infos, err := resolve(ctx, host, func(info) bool { return true }, time.Second, time.Second)
	found := []Found{}
	for _, i := range infos {
		settings := url.Values{}
		if i.V4Address != ThisComputer {
			settings.Set("host", i.V4Address)
		}
		if slices.ContainsFunc(infos, func(o info) bool { return o.UID != i.UID && o.Name == i.Name && o.V4Address == i.V4Address }) {
			settings.Set("id", i.SourceID)
		}
		source := url.URL{Scheme: "lsl", Opaque: url.PathEscape(i.Name), RawQuery: settings.Encode()}
		found = append(found, Found{source.String(), acquisition.Label(i.Name), acquisition.Label(i.Type), acquisition.Label(i.Hostname), i.ChannelCount, i.RateHz})
	}
	slices.SortFunc(found, func(a, b Found) int { return cmp.Compare(a.Source, b.Source) })
	return found, err
}

// resolve returns the wanted streams, each with its address. It listens for at least the one time,
// and at most the other if none has answered.
func resolve(ctx context.Context, host string, wanted func(info) bool, least, most time.Duration) (found []info, err error) {
	const mostStreams = 1000
	probes, err := probesFor(ctx, host)
	if err != nil {
		return nil, err
	}
	local := &net.UDPAddr{}
	if len(probes) == 1 && probes[0].to[0].IP.IsLoopback() {
		local.IP = net.ParseIP(ThisComputer)
	}
	conn, err := net.ListenUDP("udp4", local)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	id := rand.Text()
	query := fmt.Appendf(nil, "LSL:shortinfo\r\nsession_id='default'\r\n%d %s\r\n", conn.LocalAddr().(*net.UDPAddr).Port, id)
	buffer := make([]byte, 1<<16)
	for begun, wave := time.Now(), time.Now(); ctx.Err() == nil; {
		if waited := time.Since(begun); waited >= most || (waited >= least && len(found) > 0) {
			return found, nil
		} else if time.Now().After(wave) {
			wave = time.Now().Add(waveEvery)
			for _, p := range probes {
				p.send(conn, query)
			}
		}
		_ = conn.SetReadDeadline(time.Now().Add(20 * time.Millisecond))
		n, from, err := conn.ReadFromUDP(buffer)
		text, ours := bytes.CutPrefix(buffer[:max(0, n)], []byte(id+"\r\n"))
		if err != nil || !ours || len(found) >= mostStreams {
			continue
		}
		// The address is always the sender's, so that an answer cannot send Sinew to some other host.
		i, err := parseInfo(text)
		if i.V4Address = from.IP.String(); err == nil && wanted(i) && !slices.ContainsFunc(found, func(o info) bool { return o.UID == i.UID }) {
			found = append(found, i)
		}
	}
	return nil, ctx.Err()
}

// probe is where a query goes. Multicast leaves by the interface of the address that it is sent from.
type probe struct {
	from net.IP
	to   []*net.UDPAddr
}

// send ignores failures: most of the addresses have nobody behind them.
func (p probe) send(conn *net.UDPConn, query []byte) {
	if p.from != nil {
		var err error
		if conn, err = net.ListenUDP("udp4", &net.UDPAddr{IP: p.from}); err != nil {
			return
		}
		defer conn.Close()
	}
	for _, to := range p.to {
		_, _ = conn.WriteToUDP(query, to)
	}
}

func probesFor(ctx context.Context, host string) ([]probe, error) {
	if host == AnyHost {
		return networkProbes()
	}
	ips, err := net.DefaultResolver.LookupIP(ctx, "ip4", host)
	if err != nil {
		return nil, emg.NotFoundf("the host %.60q is not known: %w", host, err)
	}
	return []probe{sweep(ips[0])}, nil
}

// sweep covers the outlets' own ports too, because a query to the shared one reaches only one of a host's outlets.
func sweep(ip net.IP) (p probe) {
	for port := discoveryPort; port < firstPort+portRange; port++ {
		p.to = append(p.to, &net.UDPAddr{IP: ip, Port: port})
	}
	return p
}

func networkProbes() ([]probe, error) {
	probes := []probe{sweep(net.ParseIP(ThisComputer))}
	addresses, err := net.InterfaceAddrs()
	for _, address := range addresses {
		if own, ok := address.(*net.IPNet); ok && own.IP.To4() != nil && !own.IP.IsLoopback() {
			p := probe{from: own.IP}
			for _, ip := range slices.Concat(groups, []net.IP{net.IPv4bcast}) {
				p.to = append(p.to, &net.UDPAddr{IP: ip, Port: discoveryPort})
			}
			probes = append(probes, p)
		}
	}
	return probes, err
}

// find returns the streams of a name, and of a source ID unless that is empty. There is at least one.
func find(ctx context.Context, host, name, id string) ([]info, error) {
	wanted := func(i info) bool { return i.Name == name && (id == "" || i.SourceID == id) }
	found, err := resolve(ctx, host, wanted, waveEvery/2, 2*time.Second)
	if err != nil || len(found) > 0 {
		return found, err
	}
	where := cmp.Or(map[string]string{ThisComputer: "this computer", AnyHost: "the network"}[host], host)
	return nil, emg.NotFoundf("no LSL stream of that name answers on %s; "+
		"start it, or say where it is with host=ADDRESS or host=any", where)
}

// choose returns the only stream among those found, or the only one that can take the place of one that was lost.
// That is one of its shape, and of its source ID if there is such a one: a restarted script often has a new ID.
func choose(found []info, lost *info) (info, error) {
	if lost != nil {
		found = slices.DeleteFunc(found, func(i info) bool { return !i.hasShapeOf(*lost) })
		sameSource := func(i info) bool { return i.SourceID == lost.SourceID }
		if slices.ContainsFunc(found, sameSource) {
			found = slices.DeleteFunc(found, func(i info) bool { return !sameSource(i) })
		}
	}
	switch len(found) {
	case 0:
		return info{}, emg.Conflictf("it came back with other channels or another rate; set it as it was")
	case 1:
		return found[0], nil
	}
	return info{}, emg.Invalidf("%d LSL streams have that name; "+
		"choose one with host=ADDRESS or id=SOURCE_ID, such as id=%.40s", len(found), found[0].SourceID)
}
