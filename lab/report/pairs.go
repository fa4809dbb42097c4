package report

import (
	"slices"

	"sinew/analysis/measures"
	"sinew/internal/processing"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// pairing is the muscles to compare, by their positions among those that are measured.
type pairing struct{ Antagonists, Sides []measures.Pair }

// pairUp takes the pairs that were chosen, or else those that the names give. It says if there are none.
func pairUp(muscles signals.Selection, chosen processing.Pairs) (p pairing, notes []string) {
	p = pairing{measures.Antagonists(muscles.Names()), measures.Sides(muscles.Names())}
	if len(p.Antagonists) > processing.MostPairs { // as between two grids of electrodes
		p.Antagonists = nil
	}
	if chosen.Antagonists != nil {
		p.Antagonists = positions(muscles, chosen.Antagonists)
	} else if len(p.Antagonists) == 0 && len(muscles.Channels) > 1 {
		notes = append(notes, "No pair of antagonists was found by name, so there is no co-contraction. "+choosePairs)
	}
	if chosen.Sides != nil {
		p.Sides = positions(muscles, chosen.Sides)
	} else if len(p.Sides) == 0 && len(muscles.Channels) > 1 {
		notes = append(notes, "No pair of left and right was found by name, so there is no symmetry. "+choosePairs)
	}
	if len(p.Antagonists) < len(chosen.Antagonists) || len(p.Sides) < len(chosen.Sides) {
		notes = append(notes, "A chosen pair is left out, as one of its channels is marked bad.")
	}
	return p, notes
}

const choosePairs = "Choose pairs under Processing."

func positions(muscles signals.Selection, keys [][2]string) (pairs []measures.Pair) {
	at := func(key string) int {
		return slices.IndexFunc(muscles.Channels, func(c signals.Channel) bool { return c.Key() == key })
	}
	for _, pair := range keys {
		if at(pair[0]) >= 0 && at(pair[1]) >= 0 {
			pairs = append(pairs, measures.Pair{at(pair[0]), at(pair[1])})
		}
	}
	return pairs
}

// namedPairs returns the pairs that a session's names give.
func namedPairs(session *reading.Reading) processing.Pairs {
	muscles := session.Measured()
	found, _ := pairUp(muscles, processing.Pairs{})
	keys := func(pairs []measures.Pair) [][2]string {
		list := [][2]string{}
		for _, pair := range pairs {
			list = append(list, [2]string{muscles.Channels[pair[0]].Key(), muscles.Channels[pair[1]].Key()})
		}
		return list
	}
	return processing.Pairs{Antagonists: keys(found.Antagonists), Sides: keys(found.Sides)}
}
