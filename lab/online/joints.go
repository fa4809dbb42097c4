package online

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sinew/emg"
	"sinew/internal/scoring"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
	"sinew/protocols"
)

// JointScore says how well one joint was followed.
type JointScore struct {
	Joint   string   `json:"joint"`
	Unit    string   `json:"unit"`
	R2      *float64 `json:"r2"`
	Offline *float64 `json:"offline_r2"`
	RMSE    *float64 `json:"rmse"`
}

// inJoints returns a pose in the order of the joints, with 0 for any that is not an angle.
func inJoints(pose emg.Pose, joints []emg.Channel) []float64 {
	degrees := make([]float64, len(joints))
	for j, joint := range joints {
		if _, isAngle := emg.Degrees(joint.Unit); isAngle {
			degrees[j] = pose[joint.Name]
		}
	}
	return degrees
}

// distinctPoses returns the poses that these joints are enough to tell from rest and from each other.
func distinctPoses(movements []protocols.Movement, joints []emg.Channel) map[string]emg.Pose {
	const leastDegrees = 10
	poses := map[string]emg.Pose{}
	for _, m := range movements {
		near := func(pose emg.Pose) bool {
			return floats.Distance(inJoints(m.Pose, joints), inJoints(pose, joints), 2) < leastDegrees
		}
		if !near(nil) && !slices.ContainsFunc(movements, func(other protocols.Movement) bool { return other.Name != m.Name && near(other.Pose) }) {
			poses[m.Name] = m.Pose
		}
	}
	return poses
}

// poseTable reads angles as the movement whose pose is nearest, so that they can be timed as a classifier's decisions are.
type poseTable struct {
	names     []string
	poses     [][]float64
	toDegrees []float64
}

func newPoseTable(poses map[string]emg.Pose, joints []emg.Channel) (t poseTable) {
	if len(poses) == 0 {
		return t
	}
	t.names = append([]string{emg.Rest}, slices.Sorted(maps.Keys(poses))...)
	for _, name := range t.names {
		t.poses = append(t.poses, inJoints(poses[name], joints))
	}
	for _, joint := range joints {
		factor, _ := emg.Degrees(joint.Unit)
		t.toDegrees = append(t.toDegrees, factor)
	}
	return t
}

func (t poseTable) nearest(angles []float64) (name string) {
	least := math.Inf(1)
	for i, pose := range t.poses {
		if distance := floats.Distance(floats.MulTo(make([]float64, len(angles)), angles, t.toDegrees), pose, 2); distance < least {
			name, least = t.names[i], distance
		}
	}
	return name
}

// measuredJoints finds the model's joints among a session's, by name and unit. It reports false unless all are there.
func measuredJoints(joints []emg.Channel, all signals.Selection) (positions []int, ok bool) {
	for _, joint := range joints {
		i := slices.IndexFunc(all.Channels, func(c signals.Channel) bool { return c.Name == joint.Name && c.Unit == joint.Unit })
		if i < 0 {
			return nil, false
		}
		positions = append(positions, i)
	}
	return positions, len(joints) > 0
}

// readAngles returns the joints' measured angles at any sample of the reference stream, or nil if the session lacks them.
func readAngles(ctx context.Context, session *reading.Reading, joints []emg.Channel) (func(sample int64) []float64, error) {
	positions, measured := measuredJoints(joints, session.Signals.Joints)
	if !measured {
		return nil, nil
	}
	at, err := session.Signals.JointsAt(ctx, session.Signals.Joints, session.Takes)
	clock := session.Reference().Clock
	return func(sample int64) []float64 {
		all := at(clock.Time(sample))
		return emg.Block{Channels: len(all), Values: all}.Select(positions).Values
	}, err
}

// squares compares the windows in which the joints were measured.
func squares(windows []window, joints int) []scoring.Squares {
	var measured, decoded [][]float64
	for _, w := range windows {
		if w.measured != nil {
			measured, decoded = append(measured, w.measured), append(decoded, w.angles)
		}
	}
	return scoring.ByJoint(measured, decoded, joints)
}

func optional(value float64, known bool) *float64 {
	if !known {
		return nil
	}
	return &value
}

// rmse pools the joints, if they have one unit.
func rmse(windows []window, joints []emg.Channel) *float64 {
	if slices.ContainsFunc(joints, func(joint emg.Channel) bool { return joint.Unit != joints[0].Unit }) {
		return nil
	}
	return optional(scoring.Pooled(squares(windows, len(joints))).RMSE())
}

func (s *sheet) scoreJoints(windows []window) ([]Figure, []JointScore) {
	var rows []JointScore
	byJoint := squares(windows, len(s.model.Joints))
	for j, joint := range s.model.Joints {
		row := JointScore{Joint: joint.Name, Unit: joint.Unit, R2: optional(byJoint[j].R2()), RMSE: optional(byJoint[j].RMSE())}
		if j < len(s.model.JointR2) {
			row.Offline = &s.model.JointR2[j]
		}
		rows = append(rows, row)
	}
	return []Figure{
		{"r2", "R²", optional(scoring.Pooled(byJoint).R2()), ""},
		{"rmse", "RMS error", rmse(windows, s.model.Joints), s.model.Joints[0].Unit},
	}, rows
}
