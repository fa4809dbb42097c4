package cycles

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// The rules, as a report states them.
const (
	CycleRule = "A muscle is on where its mean profile is more than 25% of the way from its least to its peak, and " +
		"over 1.5 times its least. Gaps under 5% of the cycle are closed, and then bursts under 5% are dropped."
	TrialRule = "A muscle is on where its envelope is more than 10% of the way from its rest to its peak, and over " +
		"twice its rest, which is the trial's 10th percentile. Gaps under 50 ms are closed, and then bursts under " +
		"50 ms are dropped."
)

// InCycle applies CycleRule to a mean profile that has every value.
func InCycle(profile []float64) []Burst {
	const share, times, briefest, whole = 0.25, 1.5, 5, Points - 1
	least, peak := slices.Min(profile), slices.Max(profile)
	// It is unrolled from its quietest point, so that no burst is cut in two.
	start := slices.Index(profile, least)
	unrolled := slices.Concat(profile[start:whole], profile[:start], []float64{least})
	bursts := burstsAbove(unrolled, max(times*least, least+share*(peak-least)), briefest)
	for i, b := range bursts {
		bursts[i] = Burst{math.Mod(b.On+float64(start), whole), math.Mod(b.Off+float64(start), whole)}
	}
	slices.SortFunc(bursts, func(a, b Burst) int { return cmp.Compare(a.On, b.On) })
	return bursts
}

// InTrial applies TrialRule to an envelope that has every value.
func InTrial(envelope Series) []Burst {
	const share, times, briefestSeconds = 0.1, 2, 0.05
	values := sortedOf(envelope.Values)
	rest, peak := values.at(0.1), values.at(1)
	bursts := burstsAbove(envelope.Values, max(times*rest, rest+share*(peak-rest)), envelope.lasting(briefestSeconds))
	for i, b := range bursts {
		clock := envelope.Clock
		bursts[i] = Burst{clock.Offset + b.On/clock.RateHz, clock.Offset + b.Off/clock.RateHz}
	}
	return bursts
}

// burstsAbove gives fractional positions.
func burstsAbove(values []float64, threshold float64, briefest int) []Burst {
	crossing := func(inside, outside int) float64 {
		if outside < 0 || outside == len(values) {
			return float64(inside)
		}
		return float64(inside) + float64(outside-inside)*(values[inside]-threshold)/(values[inside]-values[outside])
	}
	bursts := []Burst{}
	for _, r := range runsAbove(values, threshold, briefest) {
		if r.to-r.from >= briefest {
			bursts = append(bursts, Burst{crossing(r.from, r.from-1), crossing(r.to-1, r.to)})
		}
	}
	return bursts
}

// Describe puts bursts into words, given their unit: "%" or " s".
func Describe(bursts []Burst, unit string) string {
	decimals := 3
	if unit == "%" {
		decimals = 0
	}
	var parts []string
	for _, b := range bursts {
		parts = append(parts, fmt.Sprintf("%.*f to %.*f%s", decimals, b.On, decimals, b.Off, unit))
	}
	return cmp.Or(strings.Join(parts, ", "), "never on")
}
