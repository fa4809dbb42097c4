package arrays

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

var (
	// kinds says what Ninapro's fields measure.
	kinds = map[string]emg.Kind{
		"emg": emg.KindEMG, "glove": emg.KindKinematic, "inclin": emg.KindKinematic, "angles": emg.KindKinematic,
	}

	nameFields = []string{
		"channel_names", "channel_name", "ch_names", "chan_names", "channel_labels", "chan_labels", "channels",
		"muscles", "columns", "column_names", "names", "labels", "label", "titles", "title", "description",
	}
	unitFields = []string{"channel_units", "units", "unit"}

	saysNothing = regexp.MustCompile(`(?i)^(|trials?|tdata|arr_\d+)$`)
	isNumber    = regexp.MustCompile(`^\d+$`)

	// OT Bioelettronica ends each description with a unit in square brackets, which may be any text.
	unitInSquareBrackets = regexp.MustCompile(`^(.+?)\s*\[\s*([^\[\]]*)\]$`)
)

// textsFor returns the nearest list of so many texts under one of the names.
func (f *File) textsFor(place Place, count int, names ...string) []string {
	for _, list := range f.lists(place, names...) {
		texts := textsOf(list)
		if len(texts) == 1 && count > 1 {
			texts = strings.Split(texts[0], ",")
		}
		if len(texts) == count {
			return texts
		}
	}
	return nil
}

// describing returns a text for each of a signal's channels, such as its names. Those under a general name are the
// lead's, unless they are in a signal's own struct or attributes.
func (r *reader) describing(s *signal, count int, fields []string) []string {
	var own []string
	for _, field := range fields {
		own = append(own, s.name()+field)
	}
	if texts := r.textsFor(s.place, count, own...); texts != nil {
		return texts
	}
	for _, a := range r.near(s.place, fields...) {
		if s.place.shared(a.Place) > s.place.shared(r.lead.place) && len(a.Text) == count {
			return a.Text
		}
	}
	isAlone := s.channels() > 1 || len(r.signals) == 1 || s.isChannelStruct()
	isOwn := slices.ContainsFunc(r.near(s.place, fields...), func(a *Array) bool { return distance(a, s.place) == 0 })
	if s == r.lead && (isAlone || isOwn) {
		return r.textsFor(s.place, count, fields...)
	}
	return nil
}

func (r *reader) channelsOf(s *signal) []emg.Channel {
	count := int(s.channels())
	names, units := r.describing(s, count, nameFields), r.describing(s, count, unitFields)
	if units == nil {
		units = slices.Repeat(r.describing(s, 1, unitFields), count)
	}
	channels := make([]emg.Channel, count)
	for i := range channels {
		name, unit := s.channelName(i), ""
		if len(names) > 0 {
			name = strings.TrimSpace(names[i])
		}
		if len(units) > 0 {
			unit = units[i]
		} else {
			name, unit = splitUnit(name)
		}
		channels[i] = formats.NewChannel(name, unit)
		if kind := kinds[key(s.name())]; kind != "" {
			channels[i].Kind = kind
		} else if r.lead.isNamedEMG() && channels[i].Kind == emg.KindEMG {
			channels[i].Kind = emg.KindOther
		}
	}
	return channels
}

func splitUnit(heading string) (name, unit string) {
	name, unit = formats.SplitUnit(heading)
	if m := unitInSquareBrackets.FindStringSubmatch(heading); m != nil && unit == "" && !isNumber.MatchString(m[2]) {
		return m[1], strings.NewReplacer("(", "", ")", "").Replace(m[2])
	}
	return name, unit
}

// channelName names a channel for its array. A blank leaves it to be numbered.
func (s *signal) channelName(i int) string {
	holder, name := s.place.split()
	switch {
	case s.isChannelStruct():
		return holder.name()
	case saysNothing.MatchString(name):
		return ""
	case s.channels() == 1:
		return name
	}
	return fmt.Sprint(name, " ", i+1)
}

func (r *reader) wouldBeEMG(s *signal) bool {
	kind := cmp.Or(kinds[key(s.name())], formats.NewChannel(s.channelName(0), "").Kind)
	return kind == emg.KindEMG && (s.isNamedEMG() || !r.lead.isNamedEMG())
}
