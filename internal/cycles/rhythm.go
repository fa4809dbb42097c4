package cycles

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/internal/side"
)

// modulation returns an amplitude's slow course at a mean of 0 and a variance of 1, or nil if it hardly changes.
func modulation(amplitude Series) []float64 {
	// The median takes out heartbeats and knocks, which are briefer than any contraction.
	const medianSeconds, meanSeconds, leastDepth = 0.1, 0.04, 1.8
	course, half := make([]float64, len(amplitude.Values)), amplitude.lasting(medianSeconds)
	var window sorted
	for i := range course {
		window = append(window[:0], around(amplitude.Values, i, half)...)
		slices.Sort(window)
		course[i] = window.at(0.5)
	}
	course = smoothed(course, amplitude.lasting(meanSeconds))
	values := sortedOf(course)
	low, high := values.at(0.05), values.at(0.95)
	if !(high > leastDepth*low && high > low) {
		return nil
	}
	compressed := func(v float64) float64 { return math.Sqrt(max(0, min(v, high)-low)) }
	for i, v := range values {
		values[i] = compressed(v)
	}
	mean, sd := stat.MeanStdDev(values, nil)
	for i, v := range course {
		course[i] = (compressed(v) - mean) / sd
		if math.IsNaN(course[i]) {
			course[i] = 0
		}
	}
	return course
}

// Rhythm estimates cycles from the EMG alone, as the places where its pattern comes round again.
func (m Muscles) Rhythm(mayWalk bool) Found {
	const clearLikeness = 0.7
	found := Found{Source: FromEMG, From: "the EMG's own rhythm", Estimated: true}
	period := m.period()
	if period == 0 {
		return found
	}
	marks, _ := m.recurrences(m.patternAt([]int{m.steadiest(period)}, period))
	marks, likeness := m.recurrences(m.patternAt(marks, period))
	shifts, usual := m.strikesAfter(marks, period)
	found.Gait = mayWalk && len(shifts) > 0
	if found.Gait && !usual {
		found.doubt("The muscles' timing is unlike a usual walk's, so the strikes may all be early or late.")
	}
	if found.Gait {
		found.doubt("Strides are estimates from the EMG's own rhythm, which is taken for a walk's. Each starts where " +
			"the muscles' usual timing puts the strike, so their timing cannot be judged by it. Foot off is not known.")
	} else {
		shifts = map[side.Side]int{m.onlySide(): m.patternAt(marks, period).onset()}
		found.doubt("Cycles are estimates from the EMG's own rhythm. Each starts where the muscles become active.")
	}
	for _, of := range sides {
		shift, has := shifts[of]
		if !has {
			continue
		}
		// A pattern is placed best at its middle, so it is sought again with the strike there.
		shifted := slices.Clone(marks)
		for i := range shifted {
			shifted[i] += shift
		}
		strikes, _ := m.recurrences(m.patternAt(shifted, period))
		for _, i := range strikes {
			found.Events = append(found.Events, Event{Side: of, Kind: Strike, Time: m.active[0].time(i)})
		}
	}
	if likeness < clearLikeness {
		found.doubt(fmt.Sprintf("The rhythm is faint: cycles correlate with their mean at only %.2f.", likeness))
	}
	return found.ifRegular()
}

// period returns the lag at which the muscles first repeat themselves nearly as well as they ever do, or 0.
func (m Muscles) period() int {
	const (
		shortestSeconds, longestSeconds = 0.4, 10
		leastPeak, leastRise, nearly    = 0.25, 0.45, 0.75
		mostPairs                       = 6000
	)
	if len(m.active) == 0 {
		return 0
	}
	first := m.active[0]
	n := len(first.Values)
	correlation := make([]float64, min(first.lasting(longestSeconds), n/3)+2)
	for lag := range correlation {
		pairs := 0.0
		for _, own := range m.active {
			for i := lag; i < n; i += 1 + n/mostPairs {
				correlation[lag] += own.Values[i] * own.Values[i-lag]
				pairs++
			}
		}
		correlation[lag] /= pairs
	}
	// A rise is counted from the dip before it, since standing and then walking correlates at every lag.
	rises := make([]float64, len(correlation))
	for lag := first.lasting(shortestSeconds); lag+1 < len(correlation); lag++ {
		if correlation[lag] >= max(leastPeak, correlation[lag-1], correlation[lag+1]) {
			rises[lag] = correlation[lag] - slices.Min(correlation[:lag])
		}
	}
	least := max(leastRise, nearly*slices.Max(rises))
	return max(0, slices.IndexFunc(rises, func(rise float64) bool { return rise >= least }))
}

// pattern is what each muscle does in the period around a moment, less its mean there.
type pattern [][]float64

func (m Muscles) patternAt(marks []int, period int) (p pattern) {
	for _, own := range m.active {
		sums := make([]float64, period)
		for _, mark := range marks {
			start := mark - period/2
			for i := max(0, -start); i < min(period, len(own.Values)-start); i++ {
				sums[i] += own.Values[start+i]
			}
		}
		floats.AddConst(-stat.Mean(sums, nil), sums)
		p = append(p, sums)
	}
	return p
}

// likeness correlates the pattern with the muscles around a moment, as far as the take reaches.
func (m Muscles) likeness(p pattern, at int) float64 {
	period := len(p[0])
	start := at - period/2
	from, to := max(0, -start), min(period, len(m.active[0].Values)-start)
	var product, ours, theirs float64
	for c, own := range m.active {
		x, y := own.Values[start+from:start+to], p[c][from:to]
		n, sumX, sumY := float64(len(x)), floats.Sum(x), floats.Sum(y)
		product += floats.Dot(x, y) - sumX*sumY/n
		ours += floats.Dot(x, x) - sumX*sumX/n
		theirs += floats.Dot(y, y) - sumY*sumY/n
	}
	// Stillness must not count as a cycle for the shape of its noise.
	const leastVariance = 0.1
	ours = max(ours, leastVariance*float64(len(p)*(to-from)))
	return product / math.Sqrt(ours*max(theirs, 1e-12))
}

// steadiest returns the moment whose pattern is most like those a period before and after.
func (m Muscles) steadiest(period int) (best int) {
	most := math.Inf(-1)
	for at := period; at+period < len(m.active[0].Values); at += max(1, period/2) {
		p := m.patternAt([]int{at}, period)
		if alike := m.likeness(p, at-period) + m.likeness(p, at+period); alike > most {
			best, most = at, alike
		}
	}
	return best
}

// recurrences returns where the pattern is, in order, and its median likeness there.
func (m Muscles) recurrences(p pattern) (marks []int, usual float64) {
	const leastLikeness, nearestShare = 0.45, 0.6
	step := 1 + len(p[0])/Points // a long cycle needs no finer placing than to a percent
	likeness, period := make([]float64, len(m.active[0].Values)/step), len(p[0])/step
	for at := range likeness {
		likeness[at] = m.likeness(p, at*step)
	}
	var found []float64
	for at := 1; at+1 < len(likeness); at++ {
		isPeak := likeness[at] > max(leastLikeness, likeness[at-1])
		if isPeak && likeness[at] == slices.Max(around(likeness, at, int(nearestShare*float64(period)))) {
			marks, found = append(marks, at*step), append(found, likeness[at])
		}
	}
	return marks, median(found)
}

// strikesAfter returns, for each leg, how long after the marks its muscles best fit a strike. Legs may do
// much else at a slow pace, so there they must work as is usual in walking.
func (m Muscles) strikesAfter(marks []int, period int) (shifts map[side.Side]int, usual bool) {
	const leastFit, slowSeconds, mostMarks = 0.2, 1.6, 50
	shifts, usual = map[side.Side]int{}, true
	seconds := float64(period) / m.active[0].Clock.RateHz
	if seconds < shortestStride || seconds > longestStride || len(marks) == 0 {
		return nil, false
	}
	for _, of := range sides {
		leg := Muscles{active: slices.DeleteFunc(slices.Clone(m.active), func(own muscle) bool {
			return !own.walks || own.side != of
		})}
		fits, tried := make([]float64, period), 0
		for i := 0; i < len(marks); i += 1 + len(marks)/mostMarks {
			tried += len(leg.active)
			for shift := range fits {
				fits[shift] += leg.fit(of, m.active[0].time(marks[i]+shift-period/2), seconds)
			}
		}
		fitsWell := slices.Max(fits) >= leastFit*float64(tried)
		if tried > 0 && (fitsWell || seconds < slowSeconds) {
			shifts[of], usual = floats.MaxIdx(fits)-period/2, usual && fitsWell
		}
	}
	return shifts, usual
}

// onset returns how long after the pattern's middle the muscles, taken together, rise from their quietest.
func (p pattern) onset() int {
	const share = 0.25
	period := len(p[0])
	total := make([]float64, period)
	for _, own := range p {
		floats.Add(total, own)
	}
	low, high, at := slices.Min(total), slices.Max(total), floats.MinIdx(total)
	for total[at] < low+share*(high-low) {
		at = (at + 1) % period
	}
	return at - period/2
}

// StrideSeconds returns the median length of the strides, or 0 if there are none.
func (f Found) StrideSeconds() float64 {
	var lengths []float64
	for _, c := range cyclesOf(inOrder(f.Events), f.Gait, nil) {
		lengths = append(lengths, c.Seconds())
	}
	if !f.Gait || len(lengths) == 0 {
		return 0
	}
	return median(lengths)
}
