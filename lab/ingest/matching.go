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
		c.conflicts, c.noted = map[int]string{}, map[string]bool{}
		return reader, nil
	}
	if len(contents.Streams) != len(c.described) {
		return nil, emg.Invalidf("it has %d streams, and %s has %d", len(contents.Streams), c.first, len(c.described))
	}
	sorted := &reordered{Reader: reader, columns: make([][]int, len(contents.Streams))}
	for i, stream := range contents.Streams {
		want := c.described[i]
		if len(stream.Channels) != len(want.Channels) {
			return nil, emg.Invalidf("it does not match %s: it has %s", c.first, countDifference(stream, want))
		}
		sorted.columns[i] = orderOf(stream, want)
		if sorted.columns[i] != nil {
			r.noteOnce("%s has its channels in another order than %s, so they are matched by name", file, c.first)
		}
	}
	wanted := allChannels(c.described)
	for i, channel := range allChannels(sorted.Contents().Streams) {
		r.matchName(file, i, channel.Name, wanted[i].Name)
		if channel.Unit == wanted[i].Unit {
			continue
		}
		if at(r.options.Units, i) == "" {
			return nil, emg.Invalidf("it does not match %s: it has %s in %s instead of %s",
				c.first, channel.Name, channel.Unit, wanted[i].Unit)
		}
		r.noteOnce("%s has %.40q in %s, and %s in %s; both are read in the unit that you gave, and neither is scaled",
			file, channel.Name, channel.Unit, c.first, wanted[i].Unit)
	}
	return sorted, nil
}

// matchName lets a name differ only in its spelling, or where one file gives none, or the user has given one.
func (r *merger) matchName(file string, i int, name, want string) {
	c := &r.channels
	if name == want || at(r.options.Names, i) != "" {
		return
	}
	difference := fmt.Sprintf("%s has %.40q where %s has %.40q", file, name, c.first, want)
	if folded(name) == folded(want) || isUnnamed(name) || isUnnamed(want) {
		r.noteOnce("%s; they are read as one channel", difference)
		return
	}
	c.conflicts[i] = cmp.Or(c.conflicts[i], difference)
	r.Doubt = cmp.Or(r.Doubt, difference+"; import them apart, or if they are the same channels, "+
		"give them names (--names on the command line)")
}

// noteOnce warns of the first file that differs in some way, since a folder may hold thousands like it.
func (r *merger) noteOnce(format string, args ...any) {
	if !r.channels.noted[format] {
		r.channels.noted[format] = true
		r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
	}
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

func (o *reordered) Next() (int, emg.Block, error) {
	stream, block, err := o.Reader.Next()
	if err == nil && o.columns[stream] != nil {
		block = block.Select(o.columns[stream])
	}
	return stream, block, err
}

func (o *reordered) Contents() formats.Contents {
	contents := o.Reader.Contents()
	original := contents.Streams
	contents.Streams = cloneStreams(original)
	for i, columns := range o.columns {
		for to, from := range columns {
			contents.Streams[i].Channels[to] = original[i].Channels[from]
		}
	}
	return contents
}
