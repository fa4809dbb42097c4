package lsl

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"time"
)

// measureOffset returns how far the outlet's clock is ahead of ours, by the quickest of a wave of probes.
func measureOffset(conn net.Conn) (float64, error) {
	const probes, replyPatience = 8, 128 * time.Millisecond
	offset, quickest, buffer := 0.0, math.Inf(1), make([]byte, 1024)
	for range probes {
		id := rand.Int32()
		if _, err := fmt.Fprintf(conn, "LSL:timedata\r\n%d %.9f\r\n", id, now()); err != nil {
			return 0, err
		}
		_ = conn.SetReadDeadline(time.Now().Add(replyPatience))
		for {
			n, err := conn.Read(buffer)
			if err != nil {
				break
			}
			if estimate, roundTrip, ok := readProbe(string(buffer[:n]), id, now()); ok {
				if roundTrip < quickest {
					offset, quickest = estimate, roundTrip
				}
				break
			}
		}
	}
	if math.IsInf(quickest, 1) {
		return 0, errors.New("the outlet does not answer clock probes; a firewall may be blocking UDP")
	}
	return offset, nil
}

func readProbe(reply string, id int32, received float64) (offset, roundTrip float64, ok bool) {
	var echoed int32
	var sent, arrived, answered float64
	_, err := fmt.Sscan(reply, &echoed, &sent, &arrived, &answered)
	offset, roundTrip = ((arrived-sent)+(answered-received))/2, (received-sent)-(answered-arrived)
	return offset, roundTrip, err == nil && echoed == id && !math.IsNaN(offset-offset)
}
