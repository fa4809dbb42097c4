package cycles

import (
	"regexp"
	"strings"

	"sinew/emg"
	"sinew/internal/side"
)

var (
	switchName = regexp.MustCompile(`(?i)foot|heel|insole|baso|(^|[^a-z])[lr]?(toes?|fsw?|fsr)($|[^a-z])`)
	motionName = regexp.MustCompile(`(?i)acc|gyr|mag|vel|pos|[^a-z][xyz]$`)
	heelName   = regexp.MustCompile(`(?i)heel`)
	partName   = regexp.MustCompile(`(?i)heel|toe|meta|fore`)
)

// IsFootswitch reports whether a channel is named like a footswitch. Its values must still bear that out.
func IsFootswitch(channel emg.Channel) bool {
	return channel.Kind != emg.KindKinematic && switchName.MatchString(channel.Name) &&
		!motionName.MatchString(channel.Name)
}

// OnFootswitches finds strides in switches or pressure sensors. A foot is down while any of its own is pressed.
func OnFootswitches(switches []Series, muscles Muscles) Found {
	found := Found{Source: FromFootswitches, Gait: true}
	var used []string
	bySide, heelOnly, nameless := map[side.Side][]contact{}, map[side.Side]bool{}, 0
	for i, of := range SidesOf(namesOf(switches)) {
		contacts, name := found.pressed(switches[i]), switches[i].Name
		if len(contacts) == 0 {
			continue
		}
		heelOnly[of] = heelName.MatchString(name) && (heelOnly[of] || bySide[of] == nil)
		used, bySide[of] = append(used, name), append(bySide[of], contacts...)
		if of == side.None && !partName.MatchString(name) {
			nameless++
		}
	}
	found.From = "the footswitches (" + strings.Join(used, ", ") + ")"
	if nameless == 2 && len(used) == 2 { // one for each foot
		found.alternate(joined(bySide[side.None], func(_, _ contact) bool { return false }), muscles, 0)
		return found
	}
	for _, of := range sides {
		contacts := joined(bySide[of], oneFoot)
		if _, share := paceOf(contacts); heelOnly[of] && share < 0.55 {
			found.doubt("A switch under the heel alone does not show when the foot leaves the ground.")
			for i := range contacts {
				contacts[i].off = unknown
			}
		}
		found.addContacts(of, contacts...)
	}
	return found.WithSides(muscles)
}

// pressed takes the higher level for contact, unless the whole foot would then be in the air for most of a stride that
// is too slow for running.
func (f *Found) pressed(s Series) []contact {
	const edge, reach, slowestRunSeconds = 0.15, 0.2, 0.9
	values := sortedOf(s.Values)
	low, high := values.at(0.02), values.at(0.98)
	load := between(s, low, high)
	if !(high > low) || !restsAtZero(load) {
		return nil
	}
	contacts := contactsOf(load, edge, reach)
	seconds, share := paceOf(contacts)
	inverted := between(s, high, low)
	if seconds > slowestRunSeconds && share < 0.48 && !partName.MatchString(s.Name) && restsAtZero(inverted) {
		f.doubt(s.Name + " is low for most of each stride, so low is taken to mean that the foot is down.")
		return contactsOf(inverted, edge, reach)
	}
	return contacts
}

// paceOf returns the usual time from one contact to the next, and the share of it that a contact takes.
func paceOf(contacts []contact) (seconds, share float64) {
	var strides, stances []float64
	for i := 1; i < len(contacts); i++ {
		strides = append(strides, contacts[i].strike-contacts[i-1].strike)
		stances = append(stances, contacts[i-1].off-contacts[i-1].strike)
	}
	return median(strides), median(stances) / median(strides)
}
