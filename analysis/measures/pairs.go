package measures

import (
	"regexp"

	"sinew/internal/side"
)

// Pair is two channels, by position.
type Pair [2]int

func pairs(names []string, match func(a, b side.Muscle) bool) (found []Pair) {
	muscles := side.Parse(names)
	for i, a := range muscles {
		for j, b := range muscles {
			if match(a, b) {
				found = append(found, Pair{i, j})
			}
		}
	}
	return found
}

// Sides pairs each left muscle with the same one on the right.
func Sides(names []string) []Pair {
	return pairs(names, func(a, b side.Muscle) bool {
		return a.Side == side.Left && b.Side == side.Right && a.Name == b.Name
	})
}

var antagonists = func() (compiled [][2]*regexp.Regexp) {
	for _, pair := range [][2]string{
		{`^biceps( br\w*)?$`, `^triceps`},
		{`^(flex\w* carpi rad|fcr$)`, `^(ext\w* carpi rad|ecr ?[bl]?$)`},
		{`^(flex\w* carpi uln|fcu$)`, `^(ext\w* carpi uln|ecu$)`},
		{`^(flex\w* dig|fd[sp]$)`, `^(ext\w* dig|edc?$)`},
		{`^(rect\w* fem|rf$)`, `^(biceps fem|bf$)`},
		{`^(vast\w* med|vm$)`, `(semitend|^st$)`},
		{`^(tib\w* ant|ta$)`, `^(gastroc|soleus)`},
		{`ant\w* deltoid|deltoid\w* ant`, `post\w* deltoid|deltoid\w* post`},
	} {
		compiled = append(compiled, [2]*regexp.Regexp{regexp.MustCompile(pair[0]), regexp.MustCompile(pair[1])})
	}
	return compiled
}()

// Antagonists pairs the muscles of one side that pull against each other, as far as their names tell.
func Antagonists(names []string) []Pair {
	return pairs(names, func(a, b side.Muscle) bool {
		for _, pair := range antagonists {
			if a.Side == b.Side && pair[0].MatchString(a.Name) && pair[1].MatchString(b.Name) {
				return true
			}
		}
		return false
	})
}
