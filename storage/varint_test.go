package storage

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"
)

func TestVarintsAreThoseOfTheStandardLibrary(t *testing.T) {
	values := []int64{math.MinInt64, math.MaxInt64}
	for v := int64(-10_000); v <= 10_000; v++ {
		values = append(values, v)
	}
	for _, v := range values {
		want := binary.AppendVarint(nil, v)
		if got := appendVarint(nil, v); !bytes.Equal(got, want) {
			t.Fatalf("%d is written as %x, want %x", v, got, want)
		}
		for _, following := range [][]byte{nil, {0x01}, {0xff}} {
			if got, size := nextVarint(append(want, following...)); got != v || size != len(want) {
				t.Fatalf("%d before %x is read as %d in %d bytes", v, following, got, size)
			}
		}
	}
}
