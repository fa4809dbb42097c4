package mat

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

// counted returns the values that testdata/write.py gives two channels of 40 samples a take.
func counted(takes int) (values []float64) {
	for i := range 40 * takes {
		value := float64(i/40*1000 + i%40)
		values = append(values, value, value+100)
	}
	return values
}

func TestLayoutsReadTheSameInVersions5And73(t *testing.T) {
	folder := t.TempDir()
	emgtest.Python(t, "scipy")
	emgtest.RunPython(t, "h5py", new(any), "testdata/write.py", folder)
	t.Run("a label for each row of cells", func(t *testing.T) {
		for _, name := range []string{"grid 5.mat", "grid 7.3.mat"} {
			file, err := os.ReadFile(filepath.Join(folder, name))
			emgtest.Check(t, err)
			var movements []string
			for _, trial := range readertest.MustRead(t, Format, file).Trials {
				movements = append(movements, trial.Movement)
			}
			if !slices.Equal(movements, slices.Repeat([]string{"fist", "open"}, 3)) {
				t.Errorf("%s has the trials %q", name, movements)
			}
		}
	})
	const plain = "[{emg 1 emg counts} {emg 2 emg counts}]"
	const numbered = "[{Channel 1 emg counts} {Channel 2 emg counts}]"
	for name, want := range map[string]struct {
		takes                  int
		channels, trials, note string
	}{
		"cube":     {3, plain, "", "40 by 2 by 3 is read as 3 takes of 2 channels and 40 samples"},
		"cells":    {3, numbered, "", "3 arrays of trials{:} are read end to end"},
		"structs":  {3, plain, "open 1 0-40, fist 1 40-80, open 2 80-120", "3 arrays of s(:).emg are read end to end"},
		"otb":      {1, "[{Grid (1) emg µV} {Force other %MVC}]", "", ""},
		"labchart": {3, "[{Biceps emg mV} {Knee kinematic deg}]", "", ""},
		"biopatrec": {3, numbered,
			"Open 1 0-12, Open 2 20-32, Close 1 40-52, Close 2 60-72, Flex 1 80-92, Flex 2 100-112", ""},
	} {
		for _, version := range []string{"5", "7.3"} {
			t.Run(name+" "+version, func(t *testing.T) {
				file, err := os.ReadFile(filepath.Join(folder, name+" "+version+".mat"))
				emgtest.Check(t, err)
				got := readertest.MustRead(t, Format, file)
				if !slices.Equal(got.Values[0], counted(want.takes)) {
					t.Errorf("the values are %v", got.Values)
				}
				if stream := got.Streams[0]; stream.RateHz != 100 || fmt.Sprint(stream.Channels) != want.channels {
					t.Errorf("the stream is %v", stream)
				}
				if !slices.Equal(got.Takes, []int64{40, 80}[:want.takes-1]) {
					t.Errorf("the takes begin at %v", got.Takes)
				}
				var trials []string
				for _, trial := range got.Trials {
					active := trial.Active()
					trials = append(trials, fmt.Sprintf("%s %d %d-%d",
						trial.Movement, trial.Repetition, active.Start, active.End))
				}
				if strings.Join(trials, ", ") != want.trials {
					t.Errorf("the trials are %q", trials)
				}
				readertest.Noted(t, got.Warnings, want.note)
			})
		}
	}
}
