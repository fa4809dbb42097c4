package push

import (
	"bufio"
	"fmt"
	"io"
	"net/url"
	"testing"
	"time"

	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

const greeting = `{"rate": 500, "channels": [{"unit": "uV"}]}`

func TestConforms(t *testing.T) {
	var hub Hub
	d := sourcetest.NewDevice()
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(time.Millisecond) {
			if d.Unplugged() {
				continue
			}
			// The program starts afresh each time, and counts from 0.
			sender, _ := hub.Join("arm", []byte(greeting))
			from, to := io.Pipe()
			go func() {
				index := -1
				d.Play(to, 500, func(n int64) []byte {
					index++
					return fmt.Appendf(nil, `{"first": %d, "samples": [[%d]]}`+"\n", index, n)
				})
				to.Close()
			}()
			for lines := bufio.NewScanner(from); lines.Scan() && t.Context().Err() == nil && sender.Send(lines.Bytes()) == nil; {
			}
			from.Close()
			sender.Leave()
		}
	}()
	source, err := hub.Open(t.Context(), &url.URL{Opaque: "arm"})
	emgtest.Check(t, err)
	d.Conform(t, source, func(row []float64) float64 { return row[0] })
}

func TestMistakesAreNamed(t *testing.T) {
	var hub Hub
	for message, word := range map[string]string{"[": "JSON", `{"rate": 0}`: "rate", `{"rate": 9, "channels": [{"kind": "x"}]}`: "kind"} {
		_, err := hub.Join("arm", []byte(message))
		emgtest.Refused(t, err, emg.ErrInvalid, word)
	}
	_, err := hub.Open(t.Context(), &url.URL{Opaque: "arm", RawQuery: "wait=0"})
	emgtest.Refused(t, err, emg.ErrNotFound, "start it first")
	sender, err := hub.Join("arm", []byte(greeting))
	emgtest.Check(t, err)
	for message, word := range map[string]string{`{"samples": [[1]]}`: "first", `{"first": 4, "samples": [[1], [1, 2]]}`: "sample 5 has 2", `{"first": 0, "samples": [[NaN]]}`: "null"} {
		emgtest.Refused(t, sender.Send([]byte(message)), emg.ErrInvalid, word)
	}
	_, err = hub.Join("arm", []byte(greeting))
	emgtest.Check(t, err)
	emgtest.Refused(t, sender.Send([]byte(`{"first": 0, "samples": [[1]]}`)), emg.ErrConflict, "taken over")
}

func FuzzMessages(f *testing.F) {
	f.Add([]byte(greeting), []byte(`{"first": 3, "samples": [[1], [null]]}`))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		if sender, err := new(Hub).Join("arm", first); err == nil && sender.Send(second) == nil && sender.Next() < 0 {
			t.Errorf("the next sample is %d", sender.Next())
		}
	})
}
