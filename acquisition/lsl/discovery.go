package lsl

import (
	"bytes"
	"context"
	"net"
	"strconv"
	"syscall"
)

// listenForQueries opens the port that all outlets of a host share. Where it cannot, a sweep still finds the stream.
func (o *Outlet) listenForQueries(network bool) {
	shared := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error {
		return raw.Control(func(socket uintptr) { share(syscall.SetsockoptInt, socket) })
	}}
	address := net.JoinHostPort(ThisComputer, strconv.Itoa(discoveryPort))
	local, err := shared.ListenPacket(context.Background(), "udp4", address)
	if err == nil {
		o.serve(local, func() { o.relay(local) })
	}
	if !network {
		return
	}
	interfaces, _ := net.Interfaces()
	for _, via := range interfaces {
		for _, group := range groups {
			conn, err := net.ListenMulticastUDP("udp4", &via, &net.UDPAddr{IP: group, Port: discoveryPort})
			if err == nil {
				o.serve(conn, func() { o.answer(conn) })
			}
		}
	}
}

// relay answers the queries to this computer's shared port, and passes them on to the ports of its other outlets.
// Only one of the sockets that share a port gets such a query, so it would otherwise hide the rest, whichever
// program they belong to. They answer the resolver directly, because a query names the port for its replies.
func (o *Outlet) relay(conn net.PacketConn) {
	receive(conn, func(datagram []byte, from net.UDPAddr) {
		o.respond(conn, datagram, from)
		if !bytes.HasPrefix(datagram, []byte("LSL:shortinfo")) {
			return
		}
		for port := firstPort; port < firstPort+portRange; port++ {
			if port != o.info.ServicePort {
				_, _ = conn.WriteTo(datagram, &net.UDPAddr{IP: net.ParseIP(ThisComputer), Port: port}) // most are closed
			}
		}
	})
}

// share is generic because a socket is an int on Unix and a handle on Windows.
func share[Socket ~int | ~uintptr](set func(Socket, int, int, int) error, socket uintptr) {
	_ = set(Socket(socket), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1)
}
