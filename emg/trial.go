package emg

import (
	"math"
	"sort"
)

// Phase is a part of a trial.
type Phase string

// The phases. PhaseRest is the pause between trials and belongs to none.
const (
	PhaseRest    Phase = "rest"
	PhaseRelax   Phase = "relax"
	PhasePrepare Phase = "prepare"
	PhaseReach   Phase = "reach"
	PhaseHold    Phase = "hold"
	PhaseReturn  Phase = "return"
)

// Rest is the name of the class for a limb that is doing nothing.
const Rest = "rest"

// Unnamed is the movement of a trial that was found without cues, until somebody relabels it.
const Unnamed = "movement"

// Cue is one instruction to the subject. Times are seconds on the session's clock.
type Cue struct {
	ID       int     `json:"id"`
	Trial    int     `json:"trial"` // the trial's Number; 0 between trials
	Movement string  `json:"movement"`
	Phase    Phase   `json:"phase"`
	Say      string  `json:"say,omitempty"` // shown in place of the phase's usual word
	Trained  bool    `json:"trained"`
	Start    float64 `json:"start"`
	End      float64 `json:"end"`
	Effort   float64 `json:"effort"` // fraction of a maximal contraction

	// The target glides From one pose To the other in the cue's first Ramp seconds.
	From Pose    `json:"from"`
	To   Pose    `json:"to"`
	Ramp float64 `json:"ramp"`

	Shown *float64 `json:"shown,omitempty"` // when a cue screen first drew it
}

// Target returns the angle that the cue asks of a joint at time t, on a minimum-jerk path.
func (c Cue) Target(joint string, t float64) float64 {
	x := 1.0
	if c.Ramp > 0 {
		x = min(1, max(0, (t-c.Start)/c.Ramp))
	}
	progress := x * x * x * (10 + x*(6*x-15))
	return c.From[joint] + (c.To[joint]-c.From[joint])*progress
}

// CueAt returns the position of the cue in force at time t, in a list ordered by time. The last cue holds for ever.
func CueAt(cues []Cue, t float64) int {
	return max(0, sort.Search(len(cues), func(i int) bool { return cues[i].Start > t })-1)
}

// Outcome says how a trial ended.
type Outcome string

// The outcomes. Only complete trials are trained on; the samples of the others are kept all the same.
const (
	Complete Outcome = "complete"
	Redone   Outcome = "redone"
	Skipped  Outcome = "skipped"
	CutShort Outcome = "cut short"
	Rejected Outcome = "rejected"
	Merged   Outcome = "merged"
	// Deleted is a trial that a person says was none. Unlike a rejected one, it keeps no samples out of training.
	Deleted Outcome = "deleted"
	// NotFound is a trial that detection found once, and not after a channel or a latency was changed.
	NotFound Outcome = "no longer found"
)

// Trial is one attempt at a movement or composite action. Its spans count samples of the Reference stream.
type Trial struct {
	Number     int     `json:"number"` // from 1, in the order attempted
	Movement   string  `json:"movement"`
	Repetition int     `json:"repetition"`
	Outcome    Outcome `json:"outcome"`
	Reason     string  `json:"reason,omitempty"` // why it was rejected or merged
	Span       Span    `json:"span"`
	Labels     []Label `json:"labels"`
}

// Flag is a reason to doubt a trial.
type Flag struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// Label says what the limb was doing during part of a trial.
type Label struct {
	Layer    Layer  `json:"layer"`
	Phase    Phase  `json:"phase"`
	Movement string `json:"movement"` // within a composite action, the primitive
	Trained  bool   `json:"trained"`
	Span     Span   `json:"span"`
}

// Class returns what a classifier should answer during the label.
func (l Label) Class() string {
	if l.Phase == PhaseRelax {
		return Rest
	}
	return l.Movement
}

// Active returns the span from the movement's onset to its offset: the trial less its relaxing.
func (t Trial) Active() Span {
	active := Span{math.MaxInt64, 0}
	for _, l := range t.Labels {
		if l.Phase != PhaseRelax {
			active = Span{min(active.Start, l.Span.Start), max(active.End, l.Span.End)}
		}
	}
	if active.Len() == 0 {
		return Span{t.Span.End, t.Span.End}
	}
	return active
}

// Take is a stretch of a session that was recorded in one go, such as one imported file.
// No window or filter state carries from one take into the next.
type Take struct {
	Name string
	Span Span // in samples of the Reference stream
}
