package sim

import (
	"math"
	"strings"
)

// site is a place on the body: a segment, and a position round it in turns (0 the flexor side, 0.25 the thumb's).
type site struct{ segment, turn float64 }

const (
	forearm = iota
	upperArm
	shoulder
	trunk
	thigh
)

// synergy is a group of muscles that moves one joint one way.
type synergy struct {
	joint    string
	sign     float64
	site     site
	strength float64
}

// The fingers' muscles lie close together and are weak, which is what makes grasps hard to tell apart.
var synergies = func() []synergy {
	var all []synergy
	for _, j := range []struct {
		joint                                 string
		segment, positive, negative, strength float64
	}{
		{"shoulder_flexion", shoulder, 0, 0.5, 1},
		{"elbow_flexion", upperArm, 0, 0.5, 1},
		{"pronation", forearm, 0.13, 0.36, 0.6},
		{"wrist_flexion", forearm, 0, 0.5, 1},
		{"wrist_deviation", forearm, 0.25, 0.75, 1.2},
		{"thumb_abduction", forearm, 0.33, 0.18, 0.25},
		{"thumb_opposition", forearm, 0.2, 0.38, 0.2},
		{"thumb_mcp", forearm, 0.16, 0.35, 0.2},
		{"thumb_ip", forearm, 0.12, 0.4, 0.2},
		{"index_mcp", forearm, 0.05, 0.44, 0.2},
		{"index_pip", forearm, 0.02, 0.46, 0.15},
		{"middle_mcp", forearm, 0.97, 0.5, 0.2},
		{"middle_pip", forearm, 0.94, 0.52, 0.15},
		{"ring_mcp", forearm, 0.91, 0.56, 0.15},
		{"ring_pip", forearm, 0.88, 0.58, 0.15},
		{"little_mcp", forearm, 0.85, 0.62, 0.15},
		{"little_pip", forearm, 0.82, 0.64, 0.15},
		{"finger_spread", forearm, 0.6, 0.9, 0.3},
		{"trunk_flexion", trunk, 0.5, 0, 1},
		{"hip_flexion", thigh, 0.4, 0.9, 1},
		{"knee_flexion", thigh, 0, 0.5, 1},
		{"left_hip_flexion", thigh, 0.6, 0.1, 0.5},
		{"left_knee_flexion", thigh, 0.2, 0.7, 0.5},
	} {
		all = append(all,
			synergy{j.joint, 1, site{j.segment, j.positive}, j.strength},
			synergy{j.joint, -1, site{j.segment, j.negative}, j.strength})
	}
	return all
}()

// muscles places an electrode by the first entry whose words its name holds.
var muscles = []struct {
	words string
	site  site
}{
	{"biceps fem", site{thigh, 0}},
	{"semitend", site{thigh, 0.1}},
	{"rectus fem", site{thigh, 0.5}},
	{"vastus", site{thigh, 0.6}},
	{"biceps", site{upperArm, 0}},
	{"triceps", site{upperArm, 0.5}},
	{"brachiorad", site{0.4, 0.25}},
	{"flex carpi rad", site{forearm, 0.08}},
	{"flex carpi uln", site{forearm, 0.87}},
	{"ext carpi rad", site{forearm, 0.38}},
	{"ext carpi uln", site{forearm, 0.66}},
	{"flex dig", site{forearm, 0.96}},
	{"ext dig", site{forearm, 0.52}},
	{"post deltoid", site{shoulder, 0.5}},
	{"deltoid", site{shoulder, 0}},
	{"trapezius", site{2.5, 0.45}},
}

// electrodeSite places a channel on its muscle, or else evenly round the forearm like an armband.
func electrodeSite(name string, channel, channels int) site {
	name = strings.ToLower(name)
	for _, muscle := range muscles {
		matches := true
		for word := range strings.FieldsSeq(muscle.words) {
			matches = matches && strings.Contains(name, word)
		}
		if matches {
			return muscle.site
		}
	}
	return site{forearm, float64(channel) / float64(channels)}
}

// pickup returns, by synergy, the microvolts that an electrode sees at full drive.
func (s subject) pickup(electrode site, channel int) []float64 {
	const fullMicrovolts, spreadTurns, spreadSegments = 300, 0.13, 0.5
	electrode.turn += 0.03 * s.today(keyShift, 0)
	gain := fullMicrovolts * math.Exp(0.4*s.trait(keyGain, channel)+0.15*s.today(keyGain, channel))
	weights := make([]float64, len(synergies))
	for i, synergy := range synergies {
		around := math.Remainder(synergy.site.turn+0.06*s.trait(keyAnatomy, i)-electrode.turn, 1) / spreadTurns
		along := (synergy.site.segment - electrode.segment) / spreadSegments
		// Other muscles brace whichever one works, each person's in their own way.
		bracing := 0.13 * (1 + s.trait(keySpill, channel*len(synergies)+i))
		weights[i] = gain * synergy.strength * (math.Exp(-(around*around+along*along)/2) + bracing)
	}
	return weights
}
