package trigno

import (
	"fmt"
	"math"
	"net"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

const banner = "Delsys Trigno System Digital Protocol Version 3.6.0 \r\n\r\n"

func TestConforms(t *testing.T) {
	t.Parallel()
	d := sourcetest.NewDriftingDevice(100)
	source := open(t, sourcetest.Trigno{StartsIn: 300 * time.Millisecond, StopsIn: 300 * time.Millisecond}.Serve(t, d))
	streams := source.Streams()
	if !slices.Equal(streams[0].Names(), []string{"EMG 2", "EMG 5"}) || math.Abs(streams[0].RateHz-1925.926) > 1e-3 || streams[1].Channels[2].Unit != "deg/s" {
		t.Errorf("streams %+v", streams)
	}
	aux := d.Conform(t, source, func(row []float64) float64 { return row[1] })[1]
	if first, second := aux.Row(0), aux.Row(1); second[1] != first[1]+1 || first[0] != 0 {
		t.Errorf("the gyroscope begins %v, %v", first, second)
	}
}

func TestSomethingElseOnThePortIsNamed(t *testing.T) {
	for reply, word := range map[string]string{"SSH-2.0\r\n": "not a Trigno", strings.Repeat("x", 1<<17): "too long"} {
		port := sourcetest.NewDevice().Listen(t, func(conn net.Conn) { fmt.Fprint(conn, reply) })
		_, err := Open(t.Context(), &url.URL{Host: fmt.Sprint("127.0.0.1:", port)})
		emgtest.Refused(t, err, emg.ErrConflict, word)
	}
}
