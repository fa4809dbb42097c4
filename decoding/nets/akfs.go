package nets

import (
	"sinew/decoding/nn"
)

// The networks of the akfs paper, for continuous angles from 250 ms of raw EMG.

// akfsMinimum is the shortest window, in samples, that pools to five steps.
const akfsMinimum = 25

// cnn is the convolutions alone.
func cnn(d design) nn.Layer {
	return nn.Sequence(convolutions(d.in), head(d.outputs))
}

// cnnLSTM adds two LSTMs.
func cnnLSTM(d design) nn.Layer {
	return nn.Sequence(convolutions(d.in), nn.LSTM(128), nn.LSTM(128), head(d.outputs))
}

// attentionCNN adds self-attention after those.
func attentionCNN(d design) nn.Layer {
	return nn.Sequence(convolutions(d.in), nn.LSTM(128), nn.LSTM(128), nn.Attention(), head(d.outputs))
}

// convolutions brings a window down to five steps. For the paper's 375 samples, the pools are its 15 and 5.
func convolutions(in nn.Shape) nn.Layer {
	first := max(1, in.Steps/akfsMinimum)
	second := max(5, in.Steps/first/5)
	return nn.Sequence(
		nn.Conv(64, 23), nn.BatchNorm(1e-3), nn.ReLU(), nn.AveragePool(first), nn.Dropout(0.15),
		nn.Conv(96, 13), nn.BatchNorm(1e-3), nn.ReLU(), nn.AveragePool(second), nn.Dropout(0.15),
		nn.Conv(128, 11), nn.BatchNorm(1e-3), nn.ReLU(),
	)
}

func head(outputs int) nn.Layer {
	return nn.Sequence(nn.Flatten(), nn.Dense(128), nn.ReLU(), nn.Dense(outputs))
}
