package report

import (
	"math"
	"slices"

	"sinew/emg"
	"sinew/internal/side"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// electrode is an EMG channel, with what tells it from another in a different session.
type electrode struct {
	signals.Channel
	measured emg.Channel // its name and unit in the measures
	muscle   string      // its name within its stream
	device   string
	rateHz   float64
}

func electrodesOf(session *reading.Reading) (all []electrode) {
	for _, channel := range session.Signals.Muscles.Channels {
		stream := session.Streams[channel.Stream]
		_, unit := channel.InMicrovolts()
		all = append(all, electrode{
			Channel: channel, measured: emg.Channel{Name: channel.Name, Unit: unit},
			muscle: stream.Channels[channel.Column].Name, device: stream.Name, rateHz: stream.RateHz,
		})
	}
	return all
}

func (e electrode) sameRate(other electrode) bool { return math.Abs(e.rateHz/other.rateHz-1) < 0.005 }

// counterpart finds one of our electrodes among another session's. Where several devices name the same muscle, the
// device must agree too, or one would be scaled by the other's MVC. It is not sure if only the muscle does.
func (e electrode) counterpart(ours, theirs []electrode) (match electrode, found, sure bool) {
	for i, agrees := range []func(electrode) bool{
		func(other electrode) bool { return other.device == e.device && other.sameRate(e) },
		e.sameRate,
		func(electrode) bool { return true },
	} {
		differs := func(other electrode) bool { return other.muscle != e.muscle || !agrees(other) }
		matches, rivals := slices.DeleteFunc(slices.Clone(theirs), differs), slices.DeleteFunc(slices.Clone(ours), differs)
		if len(matches) == 1 && len(rivals) == 1 {
			return matches[0], true, i < 2
		}
	}
	return electrode{}, false, false
}

// namesake is counterpart for a session that a person chose, which may spell the muscle in another way. It returns nil
// if there is none in the same unit.
func (e electrode) namesake(ours, theirs []electrode) (match *electrode, sure bool) {
	own, found, sure := e.counterpart(ours, theirs)
	if !found {
		position := slices.IndexFunc(ours, func(other electrode) bool { return other.Key() == e.Key() })
		at := side.Match(side.Parse(namesOf(ours)), side.Parse(namesOf(theirs)))[position]
		if at < 0 {
			return nil, false
		}
		own, sure = theirs[at], e.sameRate(theirs[at])
	}
	if own.measured.Unit != e.measured.Unit {
		return nil, false
	}
	return &own, sure
}

func namesOf(electrodes []electrode) (names []string) {
	for _, e := range electrodes {
		names = append(names, e.Name)
	}
	return names
}
