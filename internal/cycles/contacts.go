package cycles

import (
	"cmp"
	"math"
	"slices"

	"sinew/internal/side"
)

// contact is a time in which a foot is on the ground.
type contact struct {
	strike, off float64 // off is unknown if it was not recorded
	underWay    bool    // the foot was down already when the values began, so the strike is none
}

var unknown = math.NaN()

// contactsOf takes a load from 0 to 1. A contact must reach a level, and lasts for as long as the load is above edge.
func contactsOf(load Series, edge, reach float64) (contacts []contact) {
	const bounceSeconds, briefestSeconds = 0.03, 0.08
	values := load.Values
	for _, r := range runsAbove(values, reach, load.lasting(bounceSeconds)) {
		if r.to-r.from < load.lasting(briefestSeconds) {
			continue
		}
		for r.from > 0 && values[r.from-1] > edge {
			r.from--
		}
		for r.to < len(values) && values[r.to] > edge {
			r.to++
		}
		c := contact{strike: load.time(r.from), off: load.time(r.to)}
		c.underWay = r.from == 0 || math.IsNaN(values[r.from-1])
		if r.to == len(values) || math.IsNaN(values[r.to]) {
			c.off = unknown
		}
		contacts = append(contacts, c)
	}
	return contacts
}

// between returns a series scaled so that unloaded is 0 and loaded is 1.
func between(s Series, unloaded, loaded float64) Series {
	s.Values = slices.Clone(s.Values)
	for i, v := range s.Values {
		s.Values[i] = (v - unloaded) / (loaded - unloaded)
	}
	return s
}

// joined puts contacts in order, and makes one of those for which together holds. It drops any under way.
func joined(contacts []contact, together func(earlier, later contact) bool) (all []contact) {
	slices.SortFunc(contacts, func(a, b contact) int { return cmp.Compare(a.strike, b.strike) })
	for _, c := range contacts {
		last := len(all) - 1
		if last >= 0 && together(all[last], c) {
			all[last].off = max(all[last].off, c.off)
		} else {
			all = append(all, c)
		}
	}
	return slices.DeleteFunc(all, func(c contact) bool { return c.underWay })
}

// oneFoot holds for contacts of one foot that are a single stance, as when the heel lifts before the toe lands.
func oneFoot(earlier, later contact) bool {
	const shortestSwingSeconds = 0.15
	if math.IsNaN(earlier.off) {
		return later.strike < earlier.strike+shortestStride
	}
	return later.strike < earlier.off+shortestSwingSeconds
}

func (f *Found) addContacts(of side.Side, contacts ...contact) {
	for _, c := range contacts {
		f.Events = append(f.Events, Event{Side: of, Kind: Strike, Time: c.strike})
		if !math.IsNaN(c.off) {
			f.Events = append(f.Events, Event{Side: of, Kind: Off, Time: c.off})
		}
	}
}

// alternate adds contacts of either foot. Those that follow one another closely are a pass, in which the feet take
// turns. strideSeconds is 0 unless something else tells it.
func (f *Found) alternate(contacts []contact, muscles Muscles, strideSeconds float64) {
	const longestFlightSeconds = 0.25
	for len(contacts) > 0 {
		n := 1
		for n < len(contacts) && contacts[n].strike-contacts[n-1].strike < longestStride &&
			!(contacts[n].strike-contacts[n-1].off > longestFlightSeconds) {
			n++
		}
		f.addPass(contacts[:n], muscles, strideSeconds)
		contacts = contacts[n:]
	}
}

func (f *Found) addPass(pass []contact, muscles Muscles, strideSeconds float64) {
	const usualStance, clearFit = 0.6, 0.25
	feet := []side.Side{side.Left, side.Right}
	if len(muscles.sides) == 0 {
		feet[0] = side.None // the leg that was recorded
	}
	if len(pass) > 2 {
		strideSeconds = 2 * (pass[len(pass)-1].strike - pass[0].strike) / float64(len(pass)-1)
	}
	fit := 0.0
	for i, c := range pass {
		seconds := cmp.Or(strideSeconds, (c.off-c.strike)/usualStance)
		if seconds < 2*longestStride {
			fit += float64(1-i%2*2) * muscles.fit(feet[0], c.strike, seconds) / float64(len(pass))
		}
	}
	if math.Abs(fit) < clearFit {
		f.doubt("Nothing says which foot is which, and the muscles do not make it clear. Check the sides, " +
			"or name the channels with theirs.")
	}
	for i, c := range pass {
		first := (i%2 == 0) == (fit >= 0)
		if !first && feet[0] == side.None {
			continue
		}
		of := map[bool]side.Side{true: feet[0], false: feet[1]}[first]
		f.addContacts(of, c)
		landsOnce := i < 2 && i+2 >= len(pass)
		if landsOnce && len(pass) > 1 && strideSeconds > 0 {
			f.addContacts(of, contact{strike: c.strike + strideSeconds, off: unknown})
			f.doubt("Where a foot landed only once, its stride's end is estimated from the pace of the walk.")
		}
	}
}
