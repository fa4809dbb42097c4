package trigno

import (
	"context"
	"math"
	"net/url"
	"slices"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg/emgtest"
)

func open(t *testing.T, source string) acquisition.Source {
	t.Helper()
	address, err := url.Parse(source)
	emgtest.Check(t, err)
	opened, err := Open(t.Context(), address)
	emgtest.Check(t, err)
	return opened
}

func TestAUtilityIsReadAgainStraightAfterAPreview(t *testing.T) {
	t.Parallel()
	for name, utility := range map[string]sourcetest.Trigno{
		"slow to stop":                   {StopsIn: time.Second},
		"answers neither START nor STOP": {Mute: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			address := utility.Serve(t, sourcetest.NewDevice())
			sourcetest.Collect(t, open(t, address), 1, 0.05)
			signal := sourcetest.Collect(t, open(t, address), 1, 0.01)[0]
			if step := signal.Row(1)[0] - signal.Row(0)[0]; !(math.Abs(step-1) < 0.01) {
				t.Errorf("the first two samples are %g apart, want 1", step)
			}
		})
	}
}

func TestAnOlderSensorIsReadFromTheLegacyPorts(t *testing.T) {
	t.Parallel()
	source := open(t, sourcetest.Trigno{Older: true}.Serve(t, sourcetest.NewDevice()))
	streams, blocks := source.Streams(), sourcetest.Collect(t, source, 1, 0.05)
	if len(streams) != 4 {
		t.Fatalf("streams %+v", streams)
	}
	for i, want := range []struct {
		name     string
		channels []string
		step     []float64 // from the first sample to the second
	}{
		{"Trigno EMG", []string{"EMG 2", "EMG 5"}, []float64{1, 1}},
		{"Trigno legacy EMG", []string{"EMG 7"}, []float64{1}},
		{"Trigno motion", []string{"Sensor 5 aux 1", "Sensor 5 aux 2", "Sensor 5 aux 3"}, []float64{0, 1, 0}},
		{"Trigno legacy motion", []string{"Sensor 7 aux 1", "Sensor 7 aux 2", "Sensor 7 aux 3"}, []float64{0, 1, 0}},
	} {
		if streams[i].Name != want.name || !slices.Equal(streams[i].Names(), want.channels) {
			t.Fatalf("stream %d is %+v, want %s with %q", i, streams[i], want.name, want.channels)
		}
		for c, channel := range want.channels {
			if step := math.Round(blocks[i].Row(1)[c] - blocks[i].Row(0)[c]); step != want.step[c] {
				t.Errorf("%s steps by %g, want %g", channel, step, want.step[c])
			}
		}
	}
}

func TestSettingsChooseTheStreams(t *testing.T) {
	t.Parallel()
	for settings, want := range map[string][]string{
		"&legacy_types=none": {"Trigno EMG", "Trigno motion"},
		"&legacy_types=a,o":  {"Trigno legacy EMG", "Trigno legacy motion"},
	} {
		source := open(t, sourcetest.Trigno{Older: true}.Serve(t, sourcetest.NewDevice())+settings)
		var names []string
		for _, stream := range source.Streams() {
			names = append(names, stream.Name)
		}
		emgtest.Check(t, source.Close())
		if !slices.Equal(names, want) {
			t.Errorf("%s gives %q, want %q", settings, names, want)
		}
	}
}

func TestAnExchangeIsPlayedBack(t *testing.T) {
	t.Parallel()
	d := sourcetest.NewDevice()
	address, err := url.Parse(sourcetest.Trigno{StartsIn: 300 * time.Millisecond, Older: true}.Serve(t, d))
	emgtest.Check(t, err)
	d.Replays(t, func(ctx context.Context) (acquisition.Source, error) { return Open(ctx, address) })
}
