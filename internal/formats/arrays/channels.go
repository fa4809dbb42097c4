package arrays

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/meaning"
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
	// eitherFields name the channels in some files, and label the takes in others.
	eitherFields = []string{"labels", "label"}
	unitFields   = []string{"channel_units", "units", "unit"}

	saysNothing = regexp.MustCompile(`(?i)^(|trials?|tdata|arr_\d+)$`)
	isNumber    = regexp.MustCompile(`^\d+$`)

	// OT Bioelettronica ends each description with a unit in square brackets, which may be any text.
	unitInSquareBrackets = regexp.MustCompile(`^(.+?)\s*\[\s*([^\[\]]*)\]$`)
)

// textsFor returns the nearest list of so many texts under one of the names.
func (f *File) textsFor(place Place, count int, names ...string) []string {
	for _, list := range f.lists(place, names...) {
		choices := [][]string{textsOf(list)}
		if f.isInElement(list[0]) {
			choices = slices.Insert(choices, 0, ownOf(list, place).Text)
		}
		for _, texts := range choices {
			if len(texts) == 1 && count > 1 {
				texts = strings.Split(texts[0], ",")
			}
			if len(texts) == count {
				return texts
			}
		}
	}
	return nil
}

// namingFields returns the fields that may name the channels of a signal of so many takes. Labels do not if they are
// plainly the takes': there is one for each, and they repeat or each lies in a take of several channels.
func (f *File) namingFields(s *signal, takes int) []string {
	for _, list := range f.lists(s.place, eitherFields...) {
		texts := textsOf(list)
		repeat := len(slices.Compact(slices.Sorted(slices.Values(texts)))) < len(texts)
		inTakes := len(list) == takes && s.channels() > 1 && f.isInElement(list[0])
		if takes > 1 && len(texts) == takes && (inTakes || repeat && !slices.ContainsFunc(texts, meaning.SaysEMG)) {
			return slices.DeleteFunc(slices.Clone(nameFields), func(field string) bool {
				return slices.Contains(eitherFields, field)
			})
		}
	}
	return nameFields
}

// labelsAsNames says that labels which would fit the takes as well were taken for the channels' names.
func labelsAsNames(labels []string) string {
	return fmt.Sprintf("the labels %.80s are taken for the channels' names, but could be those of %d trials; "+
		"if they are, save them as gestures and not as labels", listed(labels), len(labels))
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
	names, units := r.describing(s, count, r.namingFields(s, len(s.pieces))), r.describing(s, count, unitFields)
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
