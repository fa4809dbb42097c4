package nets

import (
	"cmp"

	"sinew/analysis/features"
	"sinew/decoding/nn"
)

// convLSTM is the convlstm paper's network, for action primitives from a flow of channel-by-frequency images.
func convLSTM(d design) nn.Layer {
	large := nn.Image{Height: d.in.Channels / features.Bins, Width: features.Bins}
	// Over 16 channels, the first pool takes more rows, which keeps a decision fast.
	firstPool, medium := large.MaxPool(nn.Image{Height: max(2, (large.Height+7)/8), Width: 2})
	secondPool, small := medium.MaxPool(nn.Image{Height: 2, Width: 2})
	layers := []nn.Layer{
		large.Conv(32, nn.BatchNorm(1e-3), nn.ReLU()), firstPool,
		medium.Conv(64, nn.BatchNorm(1e-3), nn.ReLU()), secondPool,
		small.Conv(128, nn.BatchNorm(1e-3), nn.ReLU()),
	}
	for _, units := range []int{128, 64, 128}[:cmp.Or(d.Layers, 2)] {
		layers = append(layers, small.LSTM(units))
	}
	return nn.Sequence(nn.Sequence(layers...), nn.LastStep(), nn.Dense(128), nn.ReLU(), nn.Dropout(0.25), nn.Dense(d.outputs))
}
