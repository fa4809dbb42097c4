package cycles

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sinew/internal/side"
)

var (
	kneeName  = regexp.MustCompile(`(?i)knee|knie|genou|rodilla|ginocchio|膝`)
	otherName = regexp.MustCompile(`(?i)hip|ankle|pelvi|foot|trunk|thora|spine|shoulder|elbow|wrist`)
)

// A knee bends this far in walking.
const leastDegrees, mostDegrees = 20, 85

// OnKnees estimates strides from angles in degrees, by the knee of each side. It finds none if no knee walks,
// and then reports whether one moves in some other way.
func OnKnees(angles []Series, muscles Muscles) (found Found, otherTask bool) {
	found = Found{Source: FromAngle, Gait: true, Estimated: true}
	names := namesOf(angles)
	named := slices.ContainsFunc(names, kneeName.MatchString)
	widest := map[side.Side]Series{}
	for i, of := range SidesOf(names) {
		mayBeKnee := kneeName.MatchString(names[i]) || !named && muscles.legs && !otherName.MatchString(names[i])
		if mayBeKnee && rangeOf(angles[i]) > rangeOf(widest[of]) {
			widest[of] = angles[i]
		}
	}
	var used []string
	for _, of := range sides {
		events := swingsOf(widest[of], of)
		otherTask = otherTask || rangeOf(widest[of]) >= leastDegrees
		if len(events) > 0 {
			found.Events, used = append(found.Events, events...), append(used, widest[of].Name)
		}
	}
	found.From = "the angle " + strings.Join(used, " and ")
	found.doubt("Strides are estimated from " + found.From + ", taken for a knee's: a strike where it stops " +
		"straightening after the swing, and foot off where it bends fastest.")
	return found.WithSides(muscles), otherTask && len(used) == 0
}

// Widest returns the angle that moves most.
func Widest(angles []Series) Series {
	ranges := make([]float64, len(angles))
	for i, angle := range angles {
		ranges[i] = rangeOf(angle)
	}
	return angles[floats.MaxIdx(ranges)]
}

func rangeOf(angle Series) float64 {
	values := sortedOf(angle.Values)
	if len(values) == 0 {
		return 0
	}
	return values.at(0.95) - values.at(0.05)
}

// swingsOf returns a knee's events if it moves as in walking: bent briefly, by a moderate angle, at a walker's pace.
func swingsOf(knee Series, of side.Side) (events []Event) {
	const (
		mostBent         = 0.42 // of a stride; pedalling and squats have half
		fullSwing        = 0.7  // of the usual one
		smoothingSeconds = 0.03
	)
	values := sortedOf(knee.Values)
	straight, bent := values.at(0.05), values.at(0.98)
	if values.at(0.5) > (values.at(0.02)+values.at(0.98))/2 { // the goniometer is the other way round
		straight, bent = values.at(0.95), values.at(0.02)
	}
	if degrees := math.Abs(bent - straight); !(degrees >= leastDegrees && degrees <= mostDegrees) {
		return nil
	}
	flexion := smoothed(between(knee, straight, bent).Values, knee.lasting(smoothingSeconds))
	swings := slices.DeleteFunc(runsAbove(flexion, 0.5, 1), func(r run) bool {
		return slices.Max(flexion[r.from:r.to]) < 0.6
	})
	var peaks []float64
	var timed []contact
	for _, r := range swings {
		peaks = append(peaks, slices.Max(flexion[r.from:r.to]))
		timed = append(timed, contact{strike: knee.time(r.from), off: knee.time(r.to)})
	}
	seconds, share := paceOf(timed)
	if len(swings) < 3 || seconds < shortestStride || seconds > longestStride || share > mostBent {
		return nil
	}
	usual := median(peaks)
	for i, r := range swings {
		top := r.from + floats.MaxIdx(flexion[r.from:r.to])
		if off, seen := fastestBend(flexion, top, knee.lasting(seconds/3)); seen {
			events = append(events, Event{Side: of, Kind: Off, Time: knee.time(off)})
		}
		strike, seen := straightened(flexion, r.to)
		event := Event{Side: of, Kind: Strike, Time: knee.time(strike)}
		if peaks[i] < fullSwing*usual {
			event.Doubt = fmt.Sprintf("the knee bends only %.0f%% as far as usual", 100*peaks[i]/usual)
		}
		if seen {
			events = append(events, event)
		}
	}
	return events
}

// fastestBend looks back from the top of a swing.
func fastestBend(flexion []float64, top, within int) (at int, seen bool) {
	fastest := 0.0
	for i := max(1, top-within); i < top; i++ {
		if speed := flexion[i+1] - flexion[i-1]; speed > fastest {
			at, fastest = i, speed
		}
	}
	return at, top >= within && fastest > 0
}

// straightened follows the end of a swing until the knee is nearly still.
func straightened(flexion []float64, from int) (at int, seen bool) {
	const stillShare = 0.1 // of its greatest speed
	fastest := 0.0
	for at = from; at+1 < len(flexion); at++ {
		speed := flexion[at-1] - flexion[at+1]
		if !(speed > stillShare*fastest) {
			return at, !math.IsNaN(speed)
		}
		fastest = max(fastest, speed)
	}
	return at, false
}

// Repeated makes cycles of the moments at which a joint leaves its rest.
func Repeated(joint string, starts []float64, muscles Muscles) Found {
	found := Found{Source: FromAngle, From: "the angle " + joint}
	for _, start := range starts {
		found.Events = append(found.Events, Event{Side: muscles.onlySide(), Kind: Strike, Time: start})
	}
	return found.ifRegular()
}

// ifRegular drops the events unless at least three cycles, and most of them, are alike in length.
func (f Found) ifRegular() Found {
	const leastCycles, leastShare = 3, 0.6
	all, kept := cyclesOf(inOrder(f.Events), f.Gait, nil), map[side.Side]int{}
	for _, c := range all {
		if !c.LeftOut {
			kept[c.Side]++
		}
	}
	left, right, neither := kept[side.Left], kept[side.Right], kept[side.None]
	if max(left, right, neither) < leastCycles || float64(left+right+neither) < leastShare*float64(len(all)) {
		f.Events = nil
	}
	return f
}
