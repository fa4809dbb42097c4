package sourcetest

import (
	"math"
	"testing"
	"unicode/utf8"

	"sinew/emg"
)

// CheckChannels checks what must hold of a stream whatever its device said: each channel is described, in valid text,
// under a name of its own.
func CheckChannels(t *testing.T, stream emg.Stream) {
	t.Helper()
	named := map[string]bool{}
	for _, channel := range stream.Channels {
		if channel.Name == "" || channel.Kind == "" || channel.Unit == "" {
			t.Errorf("a channel of %s is not described: %+v", stream.Name, channel)
		}
		if !utf8.ValidString(channel.Name) || !utf8.ValidString(channel.Unit) {
			t.Errorf("a channel of %s is not described in UTF-8: %+q", stream.Name, channel)
		}
		if named[channel.Name] {
			t.Errorf("%s has two channels named %q", stream.Name, channel.Name)
		}
		named[channel.Name] = true
	}
}

// CheckBlock checks that a block holds whole samples of its stream.
func CheckBlock(t *testing.T, stream emg.Stream, block emg.Block) {
	t.Helper()
	if block.Channels != len(stream.Channels) || len(block.Values)%block.Channels != 0 || block.First < 0 {
		t.Fatalf("%d values of %d channels from sample %d do not fit %+v",
			len(block.Values), block.Channels, block.First, stream)
	}
}

// CheckEuler checks that a roll, pitch and yaw are all in range, or all missing.
func CheckEuler(t *testing.T, angles []float64) {
	t.Helper()
	roll, pitch, yaw := angles[0], angles[1], angles[2]
	missing := math.IsNaN(roll) && math.IsNaN(pitch) && math.IsNaN(yaw)
	inRange := math.Abs(roll) <= 180 && math.Abs(pitch) <= 90 && math.Abs(yaw) <= 180
	if !missing && !inRange {
		t.Fatalf("%g is no orientation", angles)
	}
}
