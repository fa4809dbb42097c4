package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sinew/emg"
	"sinew/formats"
)

// match holds a file's channels to those of the first file, and returns its reader with them in that order.
// It comes before the user's corrections, which would hide a difference.
func (r *merger) match(file string, reader formats.Reader) (formats.Reader, error) {
	c, contents := &r.channels, reader.Contents()
	if c.described == nil {
		c.first, c.described, c.stated = file, cloneStreams(contents.Streams), contents.KindsStated
		c.conflicts, c.noted = map[int]string{}, map[difference]bool{}
		return reader, nil
	}
	found, err := r.compare(file, contents.Streams)
	if err != nil {
		return nil, err
	}
	// A folder may hold thousands of files that differ in the same way.
	for _, note := range found.notes {
		if !c.noted[note.about] {
			c.noted[note.about] = true
			r.Warnings = append(r.Warnings, note.text)
		}
	}
	for channel, conflict := range found.conflicts {
		c.conflicts[channel] = cmp.Or(c.conflicts[channel], conflict)
	}
	r.Doubt = cmp.Or(r.Doubt, found.doubt)
	return reordered{reader, found.columns}, nil
}

// canJoin says why a file that was read by itself could not follow this one in a session, if it could not.
func (r *merger) canJoin(other *merger) error {
	found, err := r.compare("it", other.channels.described)
	if err != nil {
		return err
	}
	if found.doubt != "" {
		return emg.Invalidf("%s", found.doubt)
	}
	return r.admit(other.Contents)
}

// difference is a way in which files may differ and still be joined.
type difference int

const (
	inOrderOfChannels difference = iota
	inSpelling
	inUnit
)

// comparison is how a file's channels stand to the first file's.
type comparison struct {
	columns   [][]int // by stream: those that put its channels in order, or nil if they are
	notes     []differenceNote
	conflicts map[int]string // by channel: names that are not the same
	doubt     string         // the first of those, with its cure
}

type differenceNote struct {
	about difference
	text  string
}

func (c *comparison) note(about difference, format string, args ...any) {
	c.notes = append(c.notes, differenceNote{about, fmt.Sprintf(format, args...)})
}

func (r *merger) compare(file string, streams []emg.Stream) (comparison, error) {
	first, want := r.channels.first, r.channels.described
	found := comparison{conflicts: map[int]string{}}
	if len(streams) != len(want) {
		return found, emg.Invalidf("it has %d streams, and %s has %d", len(streams), first, len(want))
	}
	for i, stream := range streams {
		if len(stream.Channels) != len(want[i].Channels) {
			return found, emg.Invalidf("it does not match %s: it has %s", first, countDifference(stream, want[i]))
		}
		found.columns = append(found.columns, orderOf(stream, want[i]))
		if found.columns[i] != nil {
			found.note(inOrderOfChannels, "%s has its channels in another order than %s; they are matched by name",
				file, first)
		}
	}
	wanted := allChannels(want)
	for i, channel := range allChannels(rearranged(streams, found.columns)) {
		if channel.Name != wanted[i].Name && at(r.options.Names, i) == "" {
			text := fmt.Sprintf("%s has %.40q where %s has %.40q", file, channel.Name, first, wanted[i].Name)
			found.namesDiffer(i, channel.Name, wanted[i].Name, text)
		}
		if channel.Unit == wanted[i].Unit {
			continue
		}
		if at(r.options.Units, i) == "" {
			return found, emg.Invalidf("it does not match %s: it has %s in %s instead of %s",
				first, channel.Name, channel.Unit, wanted[i].Unit)
		}
		found.note(inUnit, "%s has %.40q in %s, and %s in %s; both get the unit that you gave, and neither is scaled",
			file, channel.Name, channel.Unit, first, wanted[i].Unit)
	}
	return found, nil
}

// namesDiffer lets a channel's name differ only in its spelling, or where one of the files gives none.
func (c *comparison) namesDiffer(channel int, name, want, text string) {
	if folded(name) == folded(want) || isUnnamed(name) || isUnnamed(want) {
		c.note(inSpelling, "%s; they are read as one channel", text)
		return
	}
	c.conflicts[channel] = text
	c.doubt = cmp.Or(c.doubt, text+"; import them apart, or if they are the same channels, "+
		"give them names (--names on the command line)")
}

func cloneStreams(streams []emg.Stream) []emg.Stream {
	streams = slices.Clone(streams)
	for i := range streams {
		streams[i].Channels = slices.Clone(streams[i].Channels)
	}
	return streams
}

// folded is a name without its case, spaces and underscores. Signs stay, since "C3+" is not "C3-".
func folded(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// isUnnamed recognises what formats.NameApart calls a channel that has no name.
func isUnnamed(name string) bool { return strings.TrimRight(name, "0123456789") == "Channel " }

// positions returns where each of some channels stands in a stream, or -1.
func positions(of, in emg.Stream) []int {
	places := map[string][]int{}
	for c, channel := range in.Channels {
		places[folded(channel.Name)] = append(places[folded(channel.Name)], c)
	}
	found := make([]int, len(of.Channels))
	for c, channel := range of.Channels {
		key := folded(channel.Name)
		found[c] = -1
		if len(places[key]) > 0 {
			found[c], places[key] = places[key][0], places[key][1:]
		}
	}
	return found
}

// orderOf returns the columns that put a stream's channels in the order of another's, or nil if none need move.
// Channels that the other lacks fill the places that are left.
func orderOf(stream, want emg.Stream) []int {
	columns := positions(want, stream)
	unmatched := 0
	for c := range columns {
		for columns[c] < 0 {
			if !slices.Contains(columns, unmatched) {
				columns[c] = unmatched
			}
			unmatched++
		}
	}
	if slices.IsSorted(columns) {
		return nil
	}
	return columns
}

// countDifference says how many channels a stream has, and which it has or lacks beside another.
func countDifference(stream, want emg.Stream) string {
	longer, shorter, preposition := stream, want, "with"
	if len(stream.Channels) < len(want.Channels) {
		longer, shorter, preposition = want, stream, "without"
	}
	var names []string
	for c, position := range positions(longer, shorter) {
		if position < 0 {
			names = append(names, longer.Channels[c].Name)
		}
	}
	return fmt.Sprintf("%d channels instead of %d, %s %s",
		len(stream.Channels), len(want.Channels), preposition, listed(names))
}

// reordered is a reader whose channels have changed places.
type reordered struct {
	formats.Reader
	columns [][]int // by stream; nil for one that keeps its order
}

func (o reordered) Next() (int, emg.Block, error) {
	stream, block, err := o.Reader.Next()
	if err == nil && o.columns[stream] != nil {
		block = block.Select(o.columns[stream])
	}
	return stream, block, err
}

func (o reordered) Contents() formats.Contents {
	contents := o.Reader.Contents()
	contents.Streams = rearranged(contents.Streams, o.columns)
	contents.Remarks = slices.Clone(contents.Remarks)
	for i, remark := range contents.Remarks {
		contents.Remarks[i].Channel = o.placeOf(remark.Channel, contents.Streams)
	}
	return contents
}

// placeOf returns where a channel has gone. It is counted through all streams.
func (o reordered) placeOf(channel int, streams []emg.Stream) int {
	first := 0
	for i, stream := range streams {
		place := slices.Index(o.columns[i], channel-first)
		if place >= 0 {
			return first + place
		}
		first += len(stream.Channels)
	}
	return channel
}

func rearranged(streams []emg.Stream, columns [][]int) []emg.Stream {
	moved := cloneStreams(streams)
	for i := range columns {
		for to, from := range columns[i] {
			moved[i].Channels[to] = streams[i].Channels[from]
		}
	}
	return moved
}
