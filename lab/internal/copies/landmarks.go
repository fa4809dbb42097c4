package copies

import "math/bits"

const (
	// A longer key is more often spoilt by noise, and a shorter one more often equal by chance.
	keyBits   = 24
	keyStride = 2 // neighbouring slopes overlap, so the second says little
	keyReach  = keyBits / 2 * keyStride
	placeBits = 64 - keyBits

	// A key with fewer turns between rising and falling is that of any slow or flat stretch.
	fewestTurns = 3
	// Up to this many pairs of landmarks with one key are all tried.
	mostPairs = 64
)

// place is one value of a recording.
type place struct {
	channel int
	sample  int64
}

// landmark packs the key of a peak above the peak's place, so that landmarks sort by key and then by time.
type landmark uint64

func (l landmark) key() uint64 { return uint64(l) >> placeBits }

func (f *Fingerprint) placeOf(l landmark) place {
	value, channels := int64(l&(1<<placeBits-1)), int64(len(f.traces))
	return place{channel: int(value % channels), sample: value / channels}
}

// addLandmark keys a peak by the bits on either side, inverted if it falls so that the sign does not matter.
func (f *Fingerprint) addLandmark(peak place) {
	if peak.sample < keyReach || peak.sample+keyReach >= f.length {
		return
	}
	around := f.traces[peak.channel].rises.from(peak.sample - keyReach)
	if around>>keyReach&1 == 0 {
		around = ^around
	}
	var key uint64
	for i := range keyBits / 2 {
		before, after := around>>(i*keyStride)&1, around>>(keyReach+(i+1)*keyStride)&1
		key |= before<<i | after<<(keyBits/2+i)
	}
	if bits.OnesCount64((key^key>>1)&(1<<(keyBits-1)-1)) < fewestTurns {
		return
	}
	value := peak.sample*int64(len(f.traces)) + int64(peak.channel)
	f.landmarks = append(f.landmarks, landmark(key<<placeBits|uint64(value)))
}

// pairLandmarks visits landmarks of two recordings that have the same key. Where a key is common, as in a loop, each
// landmark gets one partner, so that the work grows no faster than the recordings.
func pairLandmarks(a, b []landmark, visit func(a, b landmark)) {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		keyA, keyB := a[i].key(), b[j].key()
		if keyA != keyB {
			// Which is behind cannot be predicted, so a branch would be slow.
			i += int(bit(keyA < keyB))
			j += int(bit(keyB < keyA))
			continue
		}
		inA, inB := firstRun(a[i:]), firstRun(b[j:])
		i += len(inA)
		j += len(inB)
		if len(inA)*len(inB) > mostPairs {
			for k := range max(len(inA), len(inB)) {
				visit(inA[k%len(inA)], inB[k%len(inB)])
			}
			continue
		}
		for _, x := range inA {
			for _, y := range inB {
				visit(x, y)
			}
		}
	}
}

// pairRepeats is pairLandmarks within one recording, with the earlier landmark first. A common key's landmarks are
// each paired with the next.
func pairRepeats(landmarks []landmark, visit func(a, b landmark)) {
	for len(landmarks) > 0 {
		run := firstRun(landmarks)
		landmarks = landmarks[len(run):]
		partners := len(run)
		if len(run)*(len(run)-1)/2 > mostPairs {
			partners = 1
		}
		for i, x := range run {
			for _, y := range run[i+1 : min(i+1+partners, len(run))] {
				visit(x, y)
			}
		}
	}
}

// firstRun returns the landmarks that have the first one's key.
func firstRun(landmarks []landmark) []landmark {
	end := 1
	for end < len(landmarks) && landmarks[end].key() == landmarks[0].key() {
		end++
	}
	return landmarks[:end]
}
