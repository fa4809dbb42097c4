package tasks

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"

	"sinew/emg"
	"sinew/lab/live"
	"sinew/protocols"
)

// DrivingSettings shape a drive.
type DrivingSettings struct {
	Mapping   map[string]string `json:"mapping"` // from class to command; other classes keep the speed constant
	Signs     int               `json:"signs"`
	Hold      float64           `json:"hold"` // seconds of a movement that give its command
	TimeLimit float64           `json:"time_limit"`
	Seed      uint32            `json:"seed"` // of the course
}

const (
	signSpacing = 64 // metres
	signSeen    = 30 // metres ahead, when a sign begins to ask

	// Letting go of a movement often reads as its opposite, so nothing is heard for this long after a right command.
	letGoSeconds = 1.5
)

// withDefaults fills in what was left out.
func (s DrivingSettings) withDefaults(r repertoire) DrivingSettings {
	if s.Mapping == nil {
		s.Mapping = map[string]string{}
		for _, command := range allCommands() {
			if class := r.class(command.movement); class != "" {
				s.Mapping[class] = command.Name
			}
		}
	}
	s.Signs, s.Hold, s.TimeLimit, s.Seed = cmp.Or(s.Signs, 12), cmp.Or(s.Hold, 0.3), cmp.Or(s.TimeLimit, 10), cmp.Or(s.Seed, rand.Uint32())
	return s
}

func (s DrivingSettings) check(r repertoire) error {
	if len(r.Classes) == 0 {
		return emg.Invalidf("the driving game needs a model of movements, and this one gives joint angles")
	} else if len(s.Mapping) == 0 {
		return emg.Invalidf("give at least one of the model's movements a command")
	}
	for _, class := range slices.Sorted(maps.Keys(s.Mapping)) {
		name := s.Mapping[class]
		if _, known := FindCommand(name); !known {
			var names []string
			for _, command := range allCommands() {
				names = append(names, command.Name)
			}
			return emg.Invalidf("there is no command %.40q; choose from %v", name, names)
		} else if err := r.checkClass(class); err != nil {
			return err
		}
	}
	return cmp.Or(
		within("the number of signs", s.Signs, 1, maxTrials), within("the hold in seconds", s.Hold, 0.05, 1.5),
		within("the time limit in seconds", s.TimeLimit, 2, 60),
	)
}

// sign is a line across the road, which the vehicle passes once it has been given the command or the time is up.
type sign struct {
	Command
	At       float64            `json:"at"`
	Movement protocols.Movement `json:"movement"`
}

// asksAt returns where the vehicle is when the sign begins to ask. Going and backing up make sense only from a standstill.
func (s sign) asksAt() float64 {
	if s.Name == forward || s.Name == backward {
		return s.At
	}
	return s.At - signSeen
}

// heard is the latest command, for a screen to acknowledge.
type heard struct {
	Command
	Count   int    `json:"count"`
	Verdict string `json:"verdict"` // right, wrong or unasked
}

// drive is the driving game.
type drive struct {
	settings DrivingSettings
	commands []Command // by class
	signs    []sign
	finish   float64

	vehicle    vehicle
	recogniser recogniser
	deaf       float64       // seconds left of letting go
	asking     *DrivingTrial // nil between signs
	waited     float64
	heard      heard
	details    DrivingDetails
}

func newDrive(r repertoire, s DrivingSettings) (*drive, error) {
	if err := s.check(r); err != nil {
		return nil, err
	}
	d := &drive{
		settings: s, recogniser: newRecogniser(s.Hold), vehicle: vehicle{Cruise: usualSpeed, halt: -driveSeconds},
		details: DrivingDetails{Trials: []DrivingTrial{}},
	}
	var round []sign
	for _, class := range r.Classes {
		command, mapped := FindCommand(s.Mapping[class])
		d.commands = append(d.commands, command)
		if mapped && !slices.ContainsFunc(round, func(s sign) bool { return s.Command == command }) {
			round = append(round, sign{Command: command, Movement: r.movement(class)})
		}
	}
	d.signs = shuffledRounds(round, max(s.Signs, len(round)), s.Seed)
	first := float64(signSpacing)
	if i := slices.IndexFunc(d.signs, func(s sign) bool { return s.Name == forward }); i >= 0 {
		d.signs[0], d.signs[i], first = d.signs[i], d.signs[0], 0 // the subject starts the vehicle
	}
	d.signs = d.signs[:s.Signs]
	for i := range d.signs {
		d.signs[i].At = first + float64(i)*signSpacing
	}
	d.finish = first + float64(s.Signs)*signSpacing
	return d, nil
}

func (d *drive) scene() any { return map[string]any{"signs": d.signs, "finish": d.finish} }

func (d *drive) progress() (done, total int, over bool) {
	return len(d.details.Trials), len(d.signs), d.vehicle.At >= d.finish
}

func (d *drive) interrupt() {
	if d.asking != nil {
		d.details.Restarts++
	}
	d.asking, d.vehicle.Speed, d.recogniser = nil, 0, newRecogniser(d.settings.Hold)
}

func (d *drive) advance(o live.Output, now, seconds float64) {
	var decided Command
	if o.Class >= 0 {
		decided = d.commands[o.Class]
	}
	d.waited, d.deaf = d.waited+seconds, d.deaf-seconds
	if d.recogniser.hear(decided.Name, seconds) && (d.asking != nil || passed(0, d.deaf)) {
		d.take(decided)
	}
	if d.asking != nil && passed(d.waited, d.settings.TimeLimit) {
		d.conclude()
	}
	next := len(d.details.Trials)
	if next == len(d.signs) {
		d.vehicle.drive(d.finish, seconds)
		return
	}
	sign := d.signs[next]
	d.vehicle.drive(sign.At, seconds)
	if d.asking == nil && d.vehicle.At >= sign.asksAt() {
		// A subject who saw it coming and is already making the movement need not let go first.
		d.waited, d.recogniser = 0, newRecogniser(d.settings.Hold)
		d.asking = &DrivingTrial{Number: next + 1, Start: now, Asked: sign.Name, Movement: sign.Movement.Name}
	}
}

// take obeys a command, and judges it against the sign that is asking.
func (d *drive) take(command Command) {
	d.heard = heard{command, d.heard.Count + 1, "unasked"}
	trial := d.asking
	d.vehicle.obey(command, trial != nil && trial.Asked == command.Name)
	if trial == nil {
		d.details.Unasked++
		return
	}
	if trial.First = cmp.Or(trial.First, command.Name); command.Name != trial.Asked {
		d.heard.Verdict = "wrong"
		trial.Wrong++
		return
	}
	d.heard.Verdict, d.deaf = "right", letGoSeconds
	trial.answer(d.waited, d.settings.TimeLimit)
	d.conclude()
}

func (d *drive) conclude() {
	if sign := d.signs[len(d.details.Trials)]; sign.Name != faster && sign.Name != double && sign.Name != halve {
		d.vehicle.Cruise = usualSpeed
	}
	d.details.Trials, d.asking = append(d.details.Trials, *d.asking), nil
}

type drivingState struct {
	vehicle
	Asking bool    `json:"asking"`
	Charge float64 `json:"charge"` // share of the hold, for the command that is asked
	Left   float64 `json:"left"`   // share of the time limit
	Heard  heard   `json:"heard"`
	Points []int   `json:"points"` // by sign
}

func (d *drive) state() any {
	s := drivingState{vehicle: d.vehicle, Asking: d.asking != nil, Heard: d.heard, Points: []int{}}
	if s.Asking {
		s.Charge, s.Left = d.recogniser.charge[d.asking.Asked]/d.settings.Hold, 1-d.waited/d.settings.TimeLimit
	}
	for _, trial := range d.details.Trials {
		s.Points = append(s.Points, trial.Points)
	}
	return s
}
