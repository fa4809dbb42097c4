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
	"sinew/storage"
)

const (
	lateSeconds      = 1.5
	offTargetDegrees = 20
)

// signalFlags says what is wrong with the signal during a trial. A finished session's faults are left to its reading.
func (d *detector) signalFlags(e *evidence, trial emg.Span) (flags []emg.Flag) {
	block, missing := e.block.Slice(trial), 0
	for i := range block.Len() {
		if floats.HasNaN(block.Row(i)) {
			missing++
		}
	}
	if missing > 0 {
		reason := fmt.Sprintf("%d of its %d samples have a missing value", missing, block.Len())
		flags = append(flags, emg.Flag{Name: "gap", Reason: reason})
	}
	var clipped []string
	for c, position := range e.used {
		if quality.Clipped(block.Select([]int{c}).Values, d.stream.RateHz) {
			clipped = append(clipped, e.muscles.Channels[position].Name)
		}
	}
	if len(clipped) > 0 {
		reason := strings.Join(clipped, ", ") + " hit the end of the amplifier's range"
		flags = append(flags, emg.Flag{Name: "clipping", Reason: reason})
	}
	if d.session.State == storage.Recording {
		flags = append(flags, e.muscles.Flags(d.interval(trial))...)
	}
	return flags
}

func (d *detector) timingFlags(delay int64) []emg.Flag {
	const earlySeconds = -0.1
	switch seconds := d.seconds(delay); {
	case seconds < earlySeconds:
		reason := fmt.Sprintf("the muscles were active %.2f s before the cue", -seconds)
		return []emg.Flag{{Name: "early start", Reason: reason}}
	case seconds > lateSeconds:
		reason := fmt.Sprintf("the muscles became active %.2f s after the cue", seconds)
		return []emg.Flag{{Name: "late start", Reason: reason}}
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
		secondHalf := emg.Span{Start: (label.Span.Start + label.Span.End) / 2, End: label.Span.End}
		joints, err := d.signals.ReadJoints(ctx, d.signals.Joints, secondHalf)
		if err != nil {
			return nil, err
		}
		for _, joint := range joints {
			target, asked := d.cues[i].To[joint.Name]
			held := stat.Mean(joint.Series, nil)
			if asked && joint.Unit == "deg" && math.Abs(held-target) > offTargetDegrees {
				reason := fmt.Sprintf("%s was held at %.0f°, not %.0f°", joint.Name, held, target)
				return []emg.Flag{{Name: "off target", Reason: reason}}, nil
			}
		}
	}
	return nil, nil
}
