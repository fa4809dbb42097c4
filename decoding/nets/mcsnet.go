package nets

import (
	"sinew/decoding/nn"
	"sinew/internal/side"
)

// The networks of the mcsnet paper, for movements from the posture that prepares them. Their window is the
// stretch that ten of the paper's windows cover: each is a quarter of it, and starts a twelfth after the last.

const (
	mcsFrames  = 10
	mcsMinimum = 12
)

func mcsnet(d design) nn.Layer {
	const maxUnits, maps, depth = 300, 24, 2
	length, hop := d.in.Steps/4, d.in.Steps/12
	units, groups := min(length, maxUnits), d.Sides
	if groups == nil {
		groups = Sides(make([]string, d.in.Channels))
	}
	var memories []nn.Layer
	for _, group := range groups {
		frames := nn.Gather(nn.Shape{Steps: mcsFrames, Channels: len(group) * length}, 1, func(frame, i int) (int, int) {
			return d.in.Steps - length - (mcsFrames-1-frame)*hop + i%length, group[i/length]
		})
		memories = append(memories, nn.Sequence(frames, nn.Shared(len(group), nn.LSTM(units), nn.LastStep())))
	}
	asSeries := nn.Gather(nn.Shape{Steps: units, Channels: d.in.Channels}, 1, func(unit, channel int) (int, int) { return 0, channel*units + unit })
	first := min(4, units)
	return nn.Sequence(
		// The paper does not rectify. Without it, the LSTMs learn a session's waveforms by heart before they learn its amplitudes.
		nn.Rectify(), nn.Concat(memories...), asSeries,
		// The paper filters in time and then mixes the channels. Both are linear, and this order is far less work.
		nn.Dense(maps), nn.Depthwise(65, depth), nn.BatchNorm(1e-3), nn.ELU(), nn.AveragePool(first), nn.Dropout(0.25),
		nn.Depthwise(15, 1), nn.Dense(maps), nn.BatchNorm(1e-3), nn.ELU(),
		nn.ChannelAttention(nn.Dense(maps/4), nn.ReLU(), nn.Dense(maps)), nn.AveragePool(min(8, units/first)), nn.Dropout(0.25),
		nn.Flatten(), nn.Dense(d.outputs),
	)
}

// pooledConvolutions brings a window down to about ten steps.
func pooledConvolutions(in nn.Shape) nn.Layer {
	first := max(1, in.Steps/100)
	return nn.Sequence(
		nn.Conv(32, 15), nn.BatchNorm(1e-3), nn.ELU(), nn.MaxPool(first),
		nn.Conv(64, 7), nn.BatchNorm(1e-3), nn.ELU(), nn.AveragePool(in.Steps/first/mcsFrames),
	)
}

func twoLayerCNN(d design) nn.Layer {
	return nn.Sequence(pooledConvolutions(d.in), nn.Flatten(), nn.Dropout(0.25), nn.Dense(d.outputs))
}

func mcsCNNLSTM(d design) nn.Layer {
	return nn.Sequence(pooledConvolutions(d.in), nn.Conv(64, 3), nn.ELU(), nn.LSTM(64), nn.LSTM(64), nn.LastStep(), nn.Dropout(0.25), nn.Dense(d.outputs))
}

// Sides groups channels whose names differ only in a word for left or right. Any other is a group of its own.
func Sides(names []string) (groups [][]int) {
	byMuscle := map[string]int{}
	for channel, muscle := range side.ParseWords(names) { // saved networks depend on these groups
		if muscle.Side != side.None {
			if group, seen := byMuscle[muscle.Name]; seen {
				groups[group] = append(groups[group], channel)
				continue
			}
			byMuscle[muscle.Name] = len(groups)
		}
		groups = append(groups, []int{channel})
	}
	return groups
}
