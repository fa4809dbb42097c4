// Package decoding trains decoders and runs them. A decoder is one causal pipeline,
//
//	filters -> windows -> features -> normalisation -> model -> smoothing
//
// and training, scoring and live use all push samples through that same code.
package decoding
