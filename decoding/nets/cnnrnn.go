package nets

import "sinew/decoding/nn"

// The networks of the cnn-rnn paper, for gestures from 64 ms of raw EMG read as one long series.

// cnnRNN is the paper's Table 1.
func cnnRNN(d design) nn.Layer {
	return nn.Sequence(nn.Serialise(), convolutionModules(), recurrentModule(), denseModule(d.outputs))
}

// cnn1D leaves out the LSTMs. The paper does not say what replaces them; here the series is flattened.
func cnn1D(d design) nn.Layer {
	return nn.Sequence(nn.Serialise(), convolutionModules(), nn.Flatten(), nn.Dropout(0.5), denseModule(d.outputs))
}

// lstm leaves out the convolutions.
func lstm(d design) nn.Layer {
	return nn.Sequence(nn.Serialise(), recurrentModule(), denseModule(d.outputs))
}

func convolutionModules() nn.Layer {
	return nn.Sequence(
		nn.Conv(64, 7), nn.ReLU(), nn.Conv(64, 7), nn.ReLU(), nn.BatchNorm(1e-3), nn.MaxPool(2),
		nn.Conv(128, 3), nn.ReLU(), nn.Conv(128, 3), nn.ReLU(), nn.BatchNorm(1e-3), nn.MaxPool(2), nn.Dropout(0.2),
	)
}

func recurrentModule() nn.Layer {
	return nn.Sequence(nn.LSTM(64), nn.Dropout(0.2), nn.LSTM(128), nn.LastStep(), nn.Dropout(0.5))
}

func denseModule(outputs int) nn.Layer {
	return nn.Sequence(nn.Dense(64), nn.ReLU(), nn.Dense(outputs))
}
