package copies

import (
	"cmp"
	"math"
	"slices"

	"sinew/emg"
)

const (
	// An export's last record is padded, so its length is the original's only within this time.
	paddingSeconds = 2
	// Recordings of one length are compared at this many moments.
	probes = 32
)

// seed is a value of each recording, which may be the same one.
type seed struct {
	a, b     place
	inverted bool
}

func (s seed) offset() int64 { return s.b.sample - s.a.sample }

func (s seed) sameAlignment(other seed) bool {
	return s.offset() == other.offset() && s.a.channel == other.a.channel && s.b.channel == other.b.channel
}

// seeds lists the plausible seeds.
func seeds(a, b *Fingerprint) []seed {
	var found []seed
	consider := func(s seed) {
		al := align(a, b, s)
		if al.plausible(s.a.sample) {
			found = append(found, s)
		}
	}
	if a == b {
		pairRepeats(a.landmarks, func(x, y landmark) {
			// Channels of one recording are alike at about the same moment if they share an electrode or a muscle.
			s := seedOf(a, a, x, y)
			if s.offset() > a.longestPeriod() {
				consider(s)
			}
		})
	} else {
		pairLandmarks(a.landmarks, b.landmarks, func(x, y landmark) { consider(seedOf(a, b, x, y)) })
		pairWholes(a, b, consider)
	}
	return found
}

// byAlignment groups seeds, each group in order of time. The largest groups come first, so that a loop is covered by
// its longest matches.
func byAlignment(seeds []seed) [][]seed {
	slices.SortFunc(seeds, func(x, y seed) int {
		return cmp.Or(
			cmp.Compare(x.offset(), y.offset()),
			x.a.channel-y.a.channel,
			x.b.channel-y.b.channel,
			cmp.Compare(x.a.sample, y.a.sample),
		)
	})
	var groups [][]seed
	for len(seeds) > 0 {
		end := 1
		for end < len(seeds) && seeds[end].sameAlignment(seeds[0]) {
			end++
		}
		groups = append(groups, seeds[:end])
		seeds = seeds[end:]
	}
	slices.SortStableFunc(groups, func(x, y []seed) int { return len(y) - len(x) })
	return groups
}

// seedOf lays one peak over another.
func seedOf(a, b *Fingerprint, x, y landmark) seed {
	inA, inB := a.placeOf(x), b.placeOf(y)
	inverted := a.traces[inA.channel].rises.has(inA.sample) != b.traces[inB.channel].rises.has(inB.sample)
	return seed{inA, inB, inverted}
}

// pairWholes lays recordings of one length side by side, channel by channel. A filter can spoil every landmark, but
// a filtered export needs none to be lined up.
func pairWholes(a, b *Fingerprint, visit func(seed)) {
	shorter := min(a.length, b.length)
	if max(a.length, b.length)-shorter > a.samples(paddingSeconds, 0, shorter) || shorter < 4*wordBits {
		return
	}
	var moments []int64
	for i := range int64(probes) {
		moments = append(moments, slack+i*(shorter-wordBits-2*slack)/probes)
	}
	for channel := range min(len(a.traces), len(b.traces)) {
		delay := likeliestDelay(a, b, channel, moments)
		for _, sample := range moments {
			visit(seed{a: place{channel, sample}, b: place{channel, sample + delay}})
		}
	}
}

func likeliestDelay(a, b *Fingerprint, channel int, moments []int64) int64 {
	likeliest, fewest := int64(0), math.MaxInt
	for delay := int64(-slack); delay <= slack; delay++ {
		al := alignment{a: &a.traces[channel], b: &b.traces[channel], offset: delay}
		errors := 0
		for _, sample := range moments {
			errors += al.errors(emg.Span{Start: sample, End: sample + wordBits})
		}
		if errors < fewest {
			likeliest, fewest = delay, errors
		}
	}
	return likeliest
}
