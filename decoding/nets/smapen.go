package nets

import "sinew/decoding/nn"

// The networks of the smapen paper, for continuous angles from a 100 ms slice of sliding features.
// It gives no sizes for its encoder or its baselines, so those are ours.

const (
	patchesInSlice = 5 // as the paper's 200 steps make in patches of 36
	tokenSize      = 64
)

// encoder is the paper's network with convolutions of those lengths, if any, and with or without patches.
func encoder(patched bool, lengths ...int) func(design) nn.Layer {
	return func(d design) nn.Layer {
		var layers, scales []nn.Layer
		for _, taps := range lengths {
			scales = append(scales, nn.Sequence(nn.Conv(d.in.Channels, taps), nn.ELU(), nn.ECA()))
		}
		if scales != nil {
			layers = append(layers, nn.Sum(scales...))
		}
		if patched {
			layers = append(layers, patches(d.in))
		}
		block := nn.Sequence(
			nn.Residual(nn.LayerNorm(), nn.MultiHead(4)),
			nn.Residual(nn.LayerNorm(), nn.Dense(2*tokenSize), nn.GELU(), nn.Dropout(0.1), nn.Dense(tokenSize)),
		)
		return nn.Sequence(nn.Sequence(layers...), nn.Dense(tokenSize), nn.Positions(), block, block, nn.Mean(), nn.Dense(d.outputs))
	}
}

// patches joins runs of steps into one. Steps left over are the oldest.
func patches(in nn.Shape) nn.Layer {
	length := in.Steps / patchesInSlice
	return nn.Gather(nn.Shape{Steps: patchesInSlice, Channels: length * in.Channels}, in.Channels, func(patch, i int) (int, int) {
		return in.Steps - (patchesInSlice-patch)*length + i, 0
	})
}

// tcn adds residual blocks, each twice as dilated as the last, until the last step sees the whole slice.
func tcn(d design) nn.Layer {
	const filters, taps = 32, 3
	layers := []nn.Layer{nn.Dense(filters)}
	for dilation, seen := 1, 1; seen < d.in.Steps; dilation, seen = 2*dilation, seen+2*(taps-1)*dilation {
		layers = append(layers, nn.Residual(nn.CausalConv(filters, taps, dilation), nn.ReLU(), nn.CausalConv(filters, taps, dilation), nn.ReLU()))
	}
	return nn.Sequence(nn.Sequence(layers...), nn.LastStep(), nn.Dense(d.outputs))
}

func lstmRegressor(d design) nn.Layer {
	return nn.Sequence(nn.LSTM(64), nn.LSTM(64), nn.LastStep(), nn.Dense(d.outputs))
}
