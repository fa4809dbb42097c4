package push

import (
	"bufio"
	"fmt"
	"io"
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

const twoStreams = `{"rate": 200, "run": "a", "channels": [{}],
	"more": [{"name": "motion", "rate": 50, "channels": [{"kind": "kinematic", "unit": "deg"}, {"kind": "other"}]}]}`

func TestEachOfAProgramsStreamsKeepsItsOwnCount(t *testing.T) {
	var hub Hub
	sender, err := hub.Join("arm", []byte(twoStreams))
	emgtest.Check(t, err)
	emgtest.Check(t, sender.Send([]byte(`{"first": 0, "samples": [[1], [2], [3]]}`)))
	emgtest.Check(t, sender.Send([]byte(`{"stream": 1, "first": 0, "samples": [[4, 5]]}`)))
	emgtest.Refused(t, sender.Send([]byte(`{"stream": 2, "first": 0}`)), emg.ErrInvalid, "no stream 2")
	source, err := hub.Open(t.Context(), &url.URL{Opaque: "arm"})
	emgtest.Check(t, err)
	if got := source.Streams()[1]; got.Name != "arm motion" || got.RateHz != 50 || len(got.Channels) != 2 {
		t.Errorf("the second stream is %+v", got)
	}
	for _, c := range []struct {
		name, greeting string
		next           []int64
	}{
		{"the same run", twoStreams, []int64{3, 1}},
		{"another second rate", strings.Replace(twoStreams, "50", "60", 1), []int64{0, 0}},
	} {
		sender, err = hub.Join("arm", []byte(c.greeting))
		emgtest.Check(t, err)
		if got := sender.NextOfEach(); !slices.Equal(got, c.next) {
			t.Errorf("%s goes on from %d, want %d", c.name, got, c.next)
		}
	}
}

func FuzzMessages(f *testing.F) {
	f.Add([]byte(greeting), []byte(`{"first": 3, "samples": [[1], [null]]}`))
	f.Add([]byte(twoStreams), []byte(`{"stream": 1, "first": 9007199254740992, "samples": [[1e308, null]]}`))
	f.Add([]byte(`{"rate": 1, "channels": [{"name": "EMG 2"}, {}, {"name": "EMG 2"}]}`), []byte(`{"first": 0}`))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		sender, err := new(Hub).Join("arm", first)
		if err != nil {
			emgtest.Refused(t, err, emg.ErrInvalid)
			return
		}
		streams := sender.topic.hello.streams
		for _, stream := range streams {
			sourcetest.CheckChannels(t, stream)
		}
		want := make([]int64, len(streams))
		listener := func(p acquisition.Packet) {
			sourcetest.CheckBlock(t, streams[p.Stream], p.Block)
			want[p.Stream] = p.Block.Span().End
		}
		sender.topic.listeners[&listener] = true
		err = sender.Send(second)
		if err != nil {
			emgtest.Refused(t, err, emg.ErrInvalid)
		}
		if got := sender.NextOfEach(); !slices.Equal(got, want) {
			t.Errorf("the next samples are %d, want %d", got, want)
		}
	})
}
