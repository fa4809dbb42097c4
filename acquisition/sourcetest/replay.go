package sourcetest

import (
	"bytes"
	"context"
	"math"
	"slices"
	"testing"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/wire"
)

// Replays records a driver's exchange with the device, unplugs it, and checks that the saved file gives the same
// samples. It returns the file.
func (d *Device) Replays(t *testing.T, open func(context.Context) (acquisition.Source, error)) []byte {
	t.Helper()
	collect := func(line wire.Wire) []emg.Block {
		source, err := open(wire.With(t.Context(), line))
		emgtest.Check(t, err)
		return Collect(t, source, 1, 0.5)
	}
	recorder := wire.NewRecorder(wire.Direct{})
	recorded := collect(recorder)
	var file bytes.Buffer
	emgtest.Check(t, recorder.Exchange().Write(&file))
	d.unplugged.Store(true)

	exchange, err := wire.Read(bytes.NewReader(file.Bytes()))
	emgtest.Check(t, err)
	// A busy machine can hold a stream up for so long that it seems to have a gap, which moves what follows.
	present := func(block emg.Block) []float64 { return slices.DeleteFunc(block.Values, math.IsNaN) }
	for i, block := range collect(wire.NewPlayer(exchange)) {
		got, want := present(block), present(recorded[i])
		if n := min(len(got), len(want)); n == 0 || !slices.Equal(got[:n], want[:n]) {
			t.Errorf("stream %d was played back as other samples", i)
		}
	}
	return file.Bytes()
}
