package noraxon

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

const headers = `{"headers": [
	{"name": "Biceps", "type": "real.emg", "samplerate": 1500, "units": "uV", "index": 7},
	{"name": "Forearm", "type": "vector3.rot", "samplerate": 100, "units": "", "index": 1},
	{"name": "Triceps", "type": "real.emg", "samplerate": 1500, "units": "uV", "index": 3}]}`

func open(t *testing.T, handler http.HandlerFunc) (acquisition.Source, error) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return Open(t.Context(), &url.URL{Host: server.Listener.Addr().String()})
}

func emulate(d *sourcetest.Device) http.HandlerFunc {
	var mu sync.Mutex
	next, rates, polls := map[int]int64{}, map[int]float64{1: 100, 3: 1500, 7: 1500}, 0
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		var index int
		switch _, err := fmt.Sscanf(r.URL.Path, "/enable/%d", &index); {
		case d.Unplugged():
			panic(http.ErrAbortHandler)
		case err == nil:
			next[index], polls = d.Taken(rates[index]), 0
		case r.URL.Path == "/headers":
			fmt.Fprint(w, headers)
		case r.URL.Path == "/disable/all":
			clear(next)
		case d.Stalled():
			w.WriteHeader(http.StatusServiceUnavailable)
		default:
			var channels []any
			taken := d.Taken(1500)
			for index := range next {
				samples, end := []float64{}, taken*int64(rates[index])/1500
				if index == 3 && polls%2 == 1 {
					end -= 5 // channels need not keep step in one answer
				}
				for ; next[index] < end; next[index]++ {
					samples = append(samples, map[bool][]float64{true: {math.Sin(math.Pi / 8), 0, 0}, false: {float64(next[index])}}[index == 1]...)
				}
				channels = append(channels, map[string]any{"index": index, "samples": samples})
			}
			polls++
			_ = json.NewEncoder(w).Encode(map[string]any{"channels": channels})
		}
	}
}

func TestAnExchangeIsPlayedBack(t *testing.T) {
	d := sourcetest.NewDevice()
	server := httptest.NewServer(emulate(d))
	defer server.Close()
	d.Replays(t, func(ctx context.Context) (acquisition.Source, error) {
		return Open(ctx, &url.URL{Host: server.Listener.Addr().String()})
	})
}

func TestConforms(t *testing.T) {
	d := sourcetest.NewDriftingDevice(-100)
	source, err := open(t, emulate(d))
	emgtest.Check(t, err)
	streams := source.Streams()
	if streams[0].Channels[1] != (emg.Channel{Name: "Triceps", Kind: emg.KindEMG, Unit: "µV"}) || !slices.Equal(streams[1].Names(), []string{"Forearm roll", "Forearm pitch", "Forearm yaw"}) {
		t.Errorf("streams %+v", streams)
	}
	blocks := d.Conform(t, source, func(row []float64) float64 { return row[0] })
	if !emgtest.Same(blocks[0].Select([]int{0}).Values, blocks[0].Select([]int{1}).Values) || math.Abs(blocks[1].Values[0]-45) > 1e-9 {
		t.Errorf("the channels are out of step, or the roll of %g° is not 45°", blocks[1].Values[0])
	}
}

func TestBadAnswersAreNamed(t *testing.T) {
	for body, word := range map[string]string{"<html>": "cannot be read", "{}": "0 channels", strings.Repeat(" ", maxReplySize+1): "over 16 MB"} {
		_, err := open(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, body) })
		emgtest.Refused(t, err, emg.ErrConflict, word)
	}
}
