package lsl

import (
	"errors"
	"fmt"
	"math"
	"net"
	"time"
)

// clockService is where an outlet tells its time.
type clockService struct {
	conn   net.Conn
	lastID int32 // counted, so that a recorded exchange can be played back
}

// measureOffset returns how far the outlet's clock is ahead of ours, by the quickest of a wave of probes.
func (s *clockService) measureOffset() (float64, error) {
	const probes, replyPatience = 8, 128 * time.Millisecond
	offset, quickest, buffer := 0.0, math.Inf(1), make([]byte, 1024)
	for range probes {
		s.lastID++
		if _, err := fmt.Fprintf(s.conn, "LSL:timedata\r\n%d %.9f\r\n", s.lastID, now()); err != nil {
			return 0, err
		}
		_ = s.conn.SetReadDeadline(time.Now().Add(replyPatience))
		for {
			n, err := s.conn.Read(buffer)
			if err != nil {
				break
			}
			if estimate, roundTrip, ok := readProbe(string(buffer[:n]), s.lastID, now()); ok {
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
