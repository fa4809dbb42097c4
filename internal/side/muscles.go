package side

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Anatomy is what is known of a muscle.
type Anatomy struct {
	Title string
	Trunk bool // it lies near enough to the heart to pick up its beat

	opposes []string // by title
	named   *regexp.Regexp
}

// muscle takes its abbreviations, which must be all of a name, and a pattern for its name spelt out or cut short.
func muscle(title, abbreviations, spelt string, opposes ...string) Anatomy {
	patterns := []string{spelt}
	for abbreviation := range strings.FieldsSeq(abbreviations) {
		patterns = append(patterns, "^"+abbreviation+"$")
	}
	return Anatomy{Title: title, opposes: opposes, named: regexp.MustCompile(strings.Join(patterns, "|"))}
}

func trunk(title, abbreviations, spelt string, opposes ...string) Anatomy {
	a := muscle(title, abbreviations, spelt, opposes...)
	a.Trunk = true
	return a
}

// both matches two words in either order, each perhaps cut short or run into the other.
func both(a, b string) string { return `\b` + a + `\w* ?` + b + `|\b` + b + `\w* ?` + a }

// muscles has those of SENIAM's recommendations, and others that labs often record. The first that matches is meant.
// GM and GL are the gastrocnemii, as in most gait labs.
var muscles = []Anatomy{
	muscle("gluteus maximus", "ma gmax gma glmax", both("glut", "max")),
	muscle("gluteus medius", "me gmed gme glmed", both("glut", "med"), "adductor"),
	muscle("tensor fasciae latae", "fl tfl", `^tens\w* fasc`),
	muscle("adductor", "add addl al", `^add\w* (long|mag)|^adductors?$`),
	muscle("rectus femoris", "rf rec ref", `^rect?\w* ?fem`, "biceps femoris", "semimembranosus", "hamstrings"),
	muscle("vastus medialis", "vm vmo vam", `^vas\w* ?med`, "semitendinosus", "hamstrings"),
	muscle("vastus lateralis", "vl val", `^vas\w* ?lat|\bvlo\b`, "biceps femoris", "hamstrings"),
	muscle("quadriceps", "quads? vas", `^quadriceps|^vast(us|i)$`, "biceps femoris", "hamstrings"),
	muscle("biceps femoris", "bf bflh bif lh", `^bic\w* ?fem|`+both("lat", "ham")),
	muscle("semitendinosus", "st semt sem mh", `semit|`+both("med", "ham")),
	muscle("semimembranosus", "sm", `semim`),
	muscle("hamstrings", "hams? isc", `^hamstring`),
	muscle("tibialis anterior", "ta tib tia tibialis", both("tib", "ant"),
		"gastrocnemius medialis", "gastrocnemius lateralis", "gastrocnemius", "soleus"),
	muscle("peroneus longus", "pl per", `^(per|fib)\w* ?long|^peroneus$`),
	muscle("peroneus brevis", "pb", `^(per|fib)\w* ?brev`),
	muscle("gastrocnemius medialis", "gm mg gam gasm", both("gas", "med")+`|^gastroc\w* m$`),
	muscle("gastrocnemius lateralis", "gl lg gal gasl", both("gas", "lat")+`|^gastroc\w* l$`),
	muscle("gastrocnemius", "gas gast ga jum", `^gastro`),
	muscle("soleus", "so sol", `^soleus`),

	trunk("trapezius descendens", "ut", both("trap", "(desc|up|sup)")),
	trunk("trapezius transversalis", "mt", both("trap", "(trans|mid)")),
	trunk("trapezius ascendens", "", both("trap", "(asc|low|inf)")),
	trunk("trapezius", "trap", `^trapez`),
	trunk("erector spinae longissimus", "", `longissimus`),
	trunk("erector spinae iliocostalis", "", `iliocost`),
	trunk("erector spinae", "es les tes", `\berect\w* ?sp|^(lumbar|thoracic) es$`),
	trunk("multifidus", "mf", `multifid`),
	trunk("rectus abdominis", "ra", `^rect\w* ?ab`,
		"erector spinae", "erector spinae longissimus", "erector spinae iliocostalis"),
	trunk("external oblique", "eo", both("ext", "obl")),
	trunk("internal oblique", "io", both("int", "obl")),
	trunk("pectoralis major", "pm pec", `^pect\w* ?maj|^pectoralis$`),
	trunk("latissimus dorsi", "ld", `^lat\w* ?dors|^latissimus`),
	trunk("serratus anterior", "sa", `^serrat`),
	trunk("infraspinatus", "", `^infrasp`),
	trunk("sternocleidomastoid", "scm", `^sternocl`),
	trunk("diaphragm", "", `^diaphr`),

	muscle("deltoideus anterior", "ad", both("delt", "ant"), "deltoideus posterior"),
	muscle("deltoideus medius", "md", both("delt", "(med|mid|lat)")),
	muscle("deltoideus posterior", "pd", both("delt", "post")),
	muscle("biceps brachii", "bb", `^biceps( br\w*( \w+)*)?$`, "triceps brachii"),
	muscle("triceps surae", "", `^triceps sur`),
	muscle("triceps brachii", "tb", `^triceps`),
	muscle("brachioradialis", "brd", `^brachiorad`),
	muscle("flexor carpi radialis", "fcr", `^flex\w* carp\w* rad`, "extensor carpi radialis"),
	muscle("extensor carpi radialis", "", `^ext\w* carp\w* rad|^ecr ?[bl]?$`),
	muscle("flexor carpi ulnaris", "fcu", `^flex\w* carp\w* uln`, "extensor carpi ulnaris"),
	muscle("extensor carpi ulnaris", "ecu", `^ext\w* carp\w* uln`),
	muscle("flexor digitorum", "fd[sp]", `^flex\w* dig`, "extensor digitorum"),
	muscle("extensor digitorum", "edc?", `^ext\w* dig`),
	muscle("abductor pollicis brevis", "apb", `^abd\w* pol\w* br`),
}

// clutter is what devices put around a muscle's name, as in "Voltage.EMG 3 TA".
var clutter = regexp.MustCompile(`\b(s?emg\d*|voltage|sensor|ch\d*|[uµm]v|\d+)\b`)

func bare(name string) string {
	return strings.Join(strings.Fields(clutter.ReplaceAllString(name, " ")), " ")
}

// Anatomy returns the muscle that the name stands for, whose title is "" if Sinew knows none.
func (m Muscle) Anatomy() Anatomy {
	name := bare(m.Name)
	for _, a := range muscles {
		if a.named.MatchString(name) {
			return a
		}
	}
	return Anatomy{}
}

// Opposes reports whether two muscles pull against each other. Each such pair holds one way round only.
func (a Anatomy) Opposes(other Anatomy) bool { return slices.Contains(a.opposes, other.Title) }

// Match returns, for each of some muscles, its position among others, or -1. They match by name and side; failing
// that, by the muscle that the names stand for; and then even if one lacks a side. A match has no rival in either list.
func Match(some, others []Muscle) []int {
	matches := slices.Repeat([]int{-1}, len(some))
	byName := func(m Muscle) string { return m.Name }
	byAnatomy := func(m Muscle) string { return cmp.Or(m.Anatomy().Title, m.Name) }
	for _, rule := range []struct {
		key     func(Muscle) string
		anySide bool
	}{{byName, false}, {byAnatomy, false}, {byAnatomy, true}} {
		group := func(muscles []Muscle) map[Muscle][]int {
			groups := map[Muscle][]int{}
			for i, m := range muscles {
				key := Muscle{m.Side, rule.key(m)}
				if rule.anySide {
					key.Side = None
				}
				groups[key] = append(groups[key], i)
			}
			return groups
		}
		theirs := group(others)
		for key, own := range group(some) {
			if key.Name == "" || len(own) != 1 || len(theirs[key]) != 1 || matches[own[0]] >= 0 {
				continue
			}
			a, b := some[own[0]].Side, others[theirs[key][0]].Side
			if a == b || a == None || b == None {
				matches[own[0]] = theirs[key][0]
			}
		}
	}
	return matches
}
