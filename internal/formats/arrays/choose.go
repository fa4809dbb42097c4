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

const (
	// minSamples keeps a date, a map of electrodes or a list of settings from passing for a signal.
	minSamples = 32

	maxChoices  = 200
	howToChoose = "name an array to read that (--array on the command line)"
)

var (
	// usualName says that an array holds the samples, but not of what. An .npy file's array has no name.
	usualName = regexp.MustCompile(`^(|t?data|raw(data)?|sig(nals?)?|samples|val(ues)?|trials?|arr\d+)$`)
	timeName  = regexp.MustCompile(`^(t|ts|times?(stamps?|vec(tor)?|axis)?(s|sec|ms|us)?)$`)
	takeName  = regexp.MustCompile(`(?i)trial|take|rep|run|sess|subj|rec|train|test`)
)

func (s *signal) isNamedEMG() bool   { return key(s.name()) == "emg" }
func (s *signal) hasUsualName() bool { return usualName.MatchString(key(s.name())) }
func (s *signal) isTime() bool       { return timeName.MatchString(key(s.name())) }

func (s *signal) isCandidate() bool {
	if s.isTime() || slices.Contains(labelFields, key(s.name())) {
		return false
	}
	return s.isNamedEMG() || s.hasUsualName() || s.length() >= minSamples*int64(len(s.pieces))
}

// promise ranks what a signal's name says of it.
func (s *signal) promise() int {
	switch {
	case s.isNamedEMG():
		return 4
	case strings.Contains(key(s.path), "emg"):
		return 3
	case s.hasUsualName():
		return 2
	case kinds[key(s.name())] == "" && formats.NewChannel(s.name(), "").Kind == emg.KindEMG:
		return 1
	}
	return 0
}

// substantial leaves out the signals that are both short and tiny beside the largest.
func substantial(signals []*signal) []*signal {
	const long, share = 1000, 0.01
	var most float64
	for _, s := range signals {
		most = max(most, s.values())
	}
	return where(signals, func(s *signal) bool { return s.length() >= long || s.values() >= share*most })
}

func where(signals []*signal, keep func(*signal) bool) []*signal {
	return slices.DeleteFunc(slices.Clone(signals), func(s *signal) bool { return !keep(s) })
}

// placesOf returns every place that holds one of the signals.
func placesOf(signals []*signal) map[string]bool {
	places := map[string]bool{}
	for _, s := range signals {
		for depth := range s.place {
			places[s.place[:depth+1].String()] = true
		}
	}
	return places
}

// choose settles the lead signal and those that are read beside it.
func (r *reader) choose(wanted string) (err error) {
	candidates := where(r.all, (*signal).isCandidate)
	for _, s := range candidates[:min(len(candidates), maxChoices)] {
		r.contents.Parts = append(r.contents.Parts, s.path)
	}
	switch {
	case wanted != "":
		r.lead, err = r.named(wanted)
	case len(candidates) == 0:
		err = r.noSignal()
	default:
		r.lead = slices.MaxFunc(substantial(candidates), func(a, b *signal) int {
			return cmp.Or(a.promise()-b.promise(),
				cmp.Compare(a.length(), b.length()), cmp.Compare(a.values(), b.values()))
		})
	}
	if err != nil {
		return err
	}
	if len(r.lead.array.axes()) == 3 && !r.lead.isList() {
		r.contents.Parts = append(r.contents.Parts, orders(r.lead.path)...)
	}
	r.contents.Parts = slices.DeleteFunc(r.contents.Parts, func(path string) bool { return path == "" })
	r.signals = r.companions(candidates, wanted != "")
	if wanted == "" {
		r.explainChoice(candidates)
	}
	return nil
}

// named finds a signal by its path, with dots or slashes, or else by its last name. It may be one element of a list.
func (r *reader) named(wanted string) (*signal, error) {
	if parts := givenRoles.FindStringSubmatch(wanted); parts != nil {
		return r.namedWithRoles(parts[1], parts[2])
	}
	path := dotted(wanted)
	if at := slices.IndexFunc(r.all, func(s *signal) bool { return s.path == path }); at >= 0 {
		return r.all[at], nil
	}
	matches := where(r.all, func(s *signal) bool {
		return strings.EqualFold(s.path, path) || strings.EqualFold(s.name(), path)
	})
	if len(matches) == 1 {
		return matches[0], nil
	} else if len(matches) > 1 {
		return nil, emg.Invalidf("%.80q could be any of %s", wanted, listed(pathsOf(matches)))
	}
	for _, a := range r.arrays {
		switch {
		case !strings.EqualFold(a.Place.String(), path):
		case a.couldBeSignal():
			return r.signalOf(a)
		default:
			return nil, emg.Invalidf("%.80s cannot be read as samples: it holds %s", path, whatIs(a))
		}
	}
	if len(r.contents.Parts) == 0 {
		return nil, emg.Invalidf("it has no array %.80q", wanted)
	}
	return nil, emg.Invalidf("it has no array %.80q, only %s",
		wanted, cmp.Or(listed(r.contents.Parts), "one with no name"))
}

func (r *reader) namedWithRoles(path, list string) (*signal, error) {
	path = dotted(path)
	at := slices.IndexFunc(r.arrays, func(a *Array) bool { return a.couldBeSignal() && a.Place.String() == path })
	if at < 0 {
		return nil, emg.Invalidf("it has no single array %.80q to give the axes of", path)
	}
	axes, err := parseRoles(r.arrays[at], list)
	if err != nil {
		return nil, err
	}
	return signalBy(r.arrays[at], axes)
}

func dotted(path string) string { return strings.ReplaceAll(strings.Trim(path, "/ "), "/", ".") }

// companions returns the lead and the signals that were recorded with it. A user who names the lead gets no other EMG.
func (r *reader) companions(candidates []*signal, named bool) []*signal {
	lead := r.lead
	// Another array of the lead's name belongs to another recording, and so does all that lies beside it.
	elsewhere := placesOf(where(candidates, func(s *signal) bool { return s.name() == lead.name() }))
	labels := r.labelsBesideX()
	signals := where(candidates, func(s *signal) bool {
		switch {
		case s == lead:
			return true
		case s.array == lead.array, !s.keepsPace(lead), s == labels, named && r.wouldBeEMG(s):
			return false
		}
		return !elsewhere[branch(s.place, lead.place)] || (s.isChannelStruct() && lead.isChannelStruct())
	})
	if named || lead.isNamedEMG() {
		signals = slices.Insert(where(signals, func(s *signal) bool { return s != lead }), 0, lead)
	}
	return signals
}

// isChannelStruct recognises one channel in a struct that is named for it, as Spike2 exports them.
func (s *signal) isChannelStruct() bool {
	holder, _ := s.place.split()
	return s.channels() == 1 && s.hasUsualName() && len(holder) > 0 &&
		!isIndex(holder[len(holder)-1]) && !takeName.MatchString(holder.name())
}

func (r *reader) explainChoice(candidates []*signal) {
	used := map[*signal]bool{r.labelsBesideX(): true}
	for _, s := range r.signals {
		used[s] = true
	}
	others := pathsOf(where(candidates, func(s *signal) bool { return !used[s] }))
	if len(others) > 0 {
		r.warn("the array %.80s was taken for the signal, and %s left out; %s",
			r.lead.path, listed(others), howToChoose)
	}
	if unread := r.unread(); len(unread) > 0 {
		r.warn("these cannot be read, and were left out: %s", listed(unread))
	}
	matrices := where(r.signals, func(s *signal) bool { return s.channels() > 1 && r.wouldBeEMG(s) })
	if len(matrices) > 1 {
		r.warn("the arrays %s have one length, and are read side by side; %s", listed(pathsOf(matrices)), howToChoose)
	}
}

// unread describes the arrays that might hold samples, but in a form that is not read.
func (f *File) unread() (unread []string) {
	for _, a := range f.arrays {
		if !a.Attribute && (a.Unread != "" || len(a.axes()) > 3) {
			unread = append(unread, strings.TrimSpace(fmt.Sprintf("%.80s (%s)", a.Place.family(), whatIs(a))))
		}
	}
	slices.Sort(unread)
	return slices.Compact(unread)
}

func whatIs(a *Array) string {
	switch {
	case a.Unread != "":
		return a.Unread
	case !a.isNumeric():
		return "text"
	case len(a.axes()) > 3:
		return "more than three dimensions"
	}
	return "a setting"
}

func (r *reader) noSignal() error {
	const message = "it holds no matrix of samples"
	if unread := r.unread(); len(unread) > 0 {
		return emg.Invalidf("%s that can be read, only %s; save them as a plain numeric array", message, listed(unread))
	} else if len(r.all) > 0 {
		return emg.Invalidf("%s, only labels, times or arrays of under %d rows: %s; %s",
			message, minSamples, listed(pathsOf(r.all)), howToChoose)
	}
	return emg.Invalidf(message)
}

func pathsOf(signals []*signal) (paths []string) {
	for _, s := range signals {
		paths = append(paths, fmt.Sprintf("%.80s", s.path))
	}
	return paths
}

// listed joins the first few names.
func listed(names []string) string {
	const few = 8
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few)
	}
	return strings.Join(names, ", ")
}
