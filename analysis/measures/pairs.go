package measures

import "sinew/internal/side"

// Pair is two channels, by position.
type Pair [2]int

// Sides pairs each left muscle with the same one on the right.
func Sides(names []string) (found []Pair) {
	muscles := side.Parse(names)
	mirrored := make([]side.Muscle, len(muscles))
	for i, m := range muscles {
		if m.Side == side.Left {
			mirrored[i] = side.Muscle{Side: side.Right, Name: m.Name}
		}
	}
	for left, right := range side.Match(mirrored, muscles) {
		if right >= 0 && muscles[right].Side == side.Right {
			found = append(found, Pair{left, right})
		}
	}
	return found
}

// Antagonists pairs the muscles of one side that pull against each other, as far as their names tell.
func Antagonists(names []string) (found []Pair) {
	muscles := side.Parse(names)
	known := make([]side.Anatomy, len(muscles))
	for i, m := range muscles {
		known[i] = m.Anatomy()
	}
	for i, a := range muscles {
		for j, b := range muscles {
			if a.Side == b.Side && known[i].Opposes(known[j]) {
				found = append(found, Pair{i, j})
			}
		}
	}
	return found
}
