package emg

import "math"

// Pose is a posture as joint angles in degrees, each measured from the relaxed posture.
// A joint that is not named is relaxed.
type Pose map[string]float64

// Joint is one degree of freedom that a pose can set.
type Joint struct {
	Name string  `json:"name"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
}

// Joints lists every joint a pose can name, with the angles it can reach.
func Joints() []Joint {
	return []Joint{
		{"shoulder_flexion", -50, 150},
		{"elbow_flexion", -90, 90},
		{"pronation", -90, 90},
		{"wrist_flexion", -80, 80},
		{"wrist_deviation", -45, 30},
		{"thumb_abduction", -40, 60},
		{"thumb_opposition", -40, 90},
		{"thumb_mcp", -30, 60},
		{"thumb_ip", -30, 80},
		{"index_mcp", -45, 75},
		{"index_pip", -30, 85},
		{"middle_mcp", -45, 75},
		{"middle_pip", -30, 85},
		{"ring_mcp", -45, 75},
		{"ring_pip", -30, 85},
		{"little_mcp", -45, 75},
		{"little_pip", -30, 85},
		{"finger_spread", -10, 25},
		{"trunk_flexion", -20, 70},
		{"hip_flexion", -30, 120},
		{"knee_flexion", 0, 140},
		{"left_hip_flexion", -30, 120},
		{"left_knee_flexion", 0, 140},
	}
}

// Montage says what a set-up measures. Any part may be left out.
type Montage struct {
	Muscles     []string `json:"muscles"`
	RateHz      float64  `json:"rate"`
	Joints      []string `json:"joints"`
	JointRateHz float64  `json:"joint_rate"`
}

// Degrees returns how many degrees one of a unit is, and whether it is a unit of angle at all.
func Degrees(unit string) (float64, bool) {
	factor, isAngle := map[string]float64{"deg": 1, "rad": 180 / math.Pi}[unit]
	return factor, isAngle
}
