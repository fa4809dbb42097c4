package detect

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/lab/angles"
)

const (
	lateSeconds      = 1.5
	offTargetDegrees = 20
)

func (d *detector) signalFlags(block emg.Block) (flags []emg.Flag) {
	missing := 0
	for i := range block.Len() {
		if floats.HasNaN(block.Row(i)) {
			missing++
		}
	}
	if missing > 0 {
		flags = append(flags, emg.Flag{Name: "gap", Reason: fmt.Sprintf("%d of its %d samples have a missing value", missing, block.Len())})
	}
	var clipped []string
	for c, channel := range d.signal.Channels {
		if quality.Clipped(block.Select([]int{c}).Values, d.stream.RateHz) {
			clipped = append(clipped, channel.Name)
		}
	}
	if len(clipped) > 0 {
		flags = append(flags, emg.Flag{Name: "clipping", Reason: strings.Join(clipped, ", ") + " hit the end of the amplifier's range"})
	}
	return flags
}

func (d *detector) timingFlags(delay int64) []emg.Flag {
	const earlySeconds = -0.1
	switch seconds := d.seconds(delay); {
	case seconds < earlySeconds:
		return []emg.Flag{{Name: "early start", Reason: fmt.Sprintf("the muscles were active %.2f s before the cue", -seconds)}}
	case seconds > lateSeconds:
		return []emg.Flag{{Name: "late start", Reason: fmt.Sprintf("the muscles became active %.2f s after the cue", seconds)}}
	}
	return nil
}

// targetFlags compares each hold's second half with the pose that was asked for, in the joints that were measured.
func (d *detector) targetFlags(ctx context.Context, trial int, labels []emg.Label) ([]emg.Flag, error) {
	for _, label := range labels {
		i := slices.IndexFunc(d.cues, func(c emg.Cue) bool {
			return c.Trial == trial && c.Phase == emg.PhaseHold && c.Movement == label.Movement
		})
		if label.Phase != emg.PhaseHold || i < 0 {
			continue
		}
		joints, err := angles.Read(ctx, d.store, d.session, emg.Span{Start: (label.Span.Start + label.Span.End) / 2, End: label.Span.End})
		if err != nil {
			return nil, err
		}
		for j, joint := range joints.Channels {
			target, asked := d.cues[i].To[joint.Name]
			if held := stat.Mean(joints.Series[j], nil); asked && joint.Unit == "deg" && math.Abs(held-target) > offTargetDegrees {
				return []emg.Flag{{Name: "off target", Reason: fmt.Sprintf("%s was held at %.0f°, not %.0f°", joint.Name, held, target)}}, nil
			}
		}
	}
	return nil, nil
}
