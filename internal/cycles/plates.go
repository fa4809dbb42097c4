package cycles

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/side"
)

var (
	plateName    = regexp.MustCompile(`(?i)(^|[^a-z])(f\d*[_ ]?z|v?grf|plate|platform|ground)($|[^a-z])|force\W*z`)
	verticalName = regexp.MustCompile(`(?i)(^|[^a-z])f(orce)?[\d\W_]*z($|[^a-z])`)
	momentUnit   = regexp.MustCompile(`(?i)^n[.·* -]?mm?$`)
)

// IsPlate reports whether one of a stream's channels may be a force plate's load. A force that is recorded beside
// three moments is, whatever it is called.
func IsPlate(channel emg.Channel, stream emg.Stream) bool {
	moments := 0
	for _, other := range stream.Channels {
		if momentUnit.MatchString(other.Unit) {
			moments++
		}
	}
	isLength := channel.Unit == "mm" || channel.Unit == "m"
	named := plateName.MatchString(channel.Name) && !isLength && !momentUnit.MatchString(channel.Unit)
	return channel.Kind == emg.KindOther && (named || channel.Unit == "N" && moments >= 3)
}

// OnPlates finds strides in the forces of plates. strideSeconds is 0 unless something else tells it.
func OnPlates(forces []Series, muscles Muscles, strideSeconds float64) Found {
	// The edge is about 20 N under an adult. Shear, and the noise of a plate that nobody trod on, stay under the reach.
	const edge, reach, togetherSeconds = 0.03, 0.4, 0.15
	found := Found{Source: FromPlates, Gait: true}
	unloaded, loaded, greatest := make([]float64, len(forces)), make([]float64, len(forces)), map[string]float64{}
	for i, force := range forces {
		values := sortedOf(force.Values)
		unloaded[i], loaded[i] = values.at(0.1), values.at(0.999)
		if math.Abs(values.at(0.001)) > math.Abs(loaded[i]) {
			unloaded[i], loaded[i] = values.at(0.9), values.at(0.001)
		}
		if len(values) > 0 {
			greatest[force.Unit] = max(greatest[force.Unit], math.Abs(loaded[i]-unloaded[i]))
		}
	}
	var loads []Series
	for i, force := range forces {
		load := between(force, unloaded[i], loaded[i])
		if math.Abs(loaded[i]-unloaded[i]) > reach*greatest[load.Unit] && restsAtZero(load) {
			loads = append(loads, load)
		}
	}
	// A plate that is stored without its calibration has shear as great as its load.
	if slices.ContainsFunc(namesOf(loads), verticalName.MatchString) {
		loads = slices.DeleteFunc(loads, func(load Series) bool { return !verticalName.MatchString(load.Name) })
	}
	trodden, bySide := namesOf(loads), map[side.Side][]contact{}
	for i, of := range SidesOf(trodden) {
		standing := func(c contact) bool { return c.off-c.strike > longestStride }
		bySide[of] = append(bySide[of], slices.DeleteFunc(contactsOf(loads[i], edge, reach), standing)...)
	}
	for _, of := range []side.Side{side.Left, side.Right} {
		found.addContacts(of, joined(bySide[of], oneFoot)...)
	}
	if len(found.Events) == 0 {
		together := func(earlier, later contact) bool { return later.strike-earlier.strike < togetherSeconds }
		found.alternate(joined(bySide[side.None], together), muscles, strideSeconds)
	}
	found.From = "the force plates (" + strings.Join(trodden, ", ") + ")"
	return found
}

// restsAtZero tells a load, which is still while the foot is in the air, from a signal that only swings.
func restsAtZero(load Series) bool {
	const near, leastShare = 0.05, 0.2
	still := 0
	for _, v := range load.Values {
		if math.Abs(v) < near {
			still++
		}
	}
	return float64(still) > leastShare*float64(len(load.Values))
}
