// Package meaning decides what each channel of a recording measures, from its name, its unit and its values,
// and says why.
package meaning

import (
	"regexp"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/units"
)

// Verdict is a channel's kind, and the reason for it.
type Verdict struct {
	Kind     emg.Kind
	Reason   string // a clause such as "its unit is mV"
	Doubtful bool   // a person should look at it
}

// anyWord matches any of some patterns, where no other letter touches it.
func anyWord(patterns string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^a-z])(` + strings.Join(strings.Fields(patterns), "|") + `)(?:[^a-z]|$)`)
}

var (
	// neverEMG holds even beside the word EMG, as in "EMG trigger".
	neverEMG = anyWord(`(?:acc|accel[a-z]*|gyro?|gyroscope)[xyz]? magneto[a-z]* mag[xyz] quat(?:ernion)?
		trig trigger sync markers? events? digitals? eeg eog ecg ekg status battery counter
		labels? class (?:re)?stimulus time\w* temperature`)

	// notEMG gives way to the word EMG, as in "Trial 1 EMG".
	notEMG = anyWord(`force torque resp frame (?:re)?repetition rep trial subject [fm]\d?[xyz]\d?
		(?:foot)?switch(?:es)? [lr]?(?:heel|fsw|fsr) insole baso`)

	// homonym is a magnetometer or adductor magnus, a temperature or temporalis.
	homonym = anyWord(`mag temp`)
	muscle  = anyWord(`add(?:uctor)?[^a-z]*mag`)

	position  = anyWord(`(?:finger)?tips? position orientation`)
	axis      = regexp.MustCompile(`[^A-Za-z][XYZxyz]$|[a-z][XYZ]$|^(?i:[agq][xyz]|qw)$`)
	rowNumber = regexp.MustCompile(`(?i)^(?:samples?(?:[ _]?(?:index|number|no))?|index)$`)
	angle     = regexp.MustCompile(`(?i)angle|gonio|角度|^(?:roll|pitch|yaw)$`)

	// bookkeeping is only a hint, which the values must bear out: MS is also the masseter.
	bookkeeping = anyWord(`(?:milli|micro|nano)(?:s|secs?|seconds)? [mun]?s(?:ec)?s? seconds? min minutes? hours? t
		clock ticks? elapsed epoch unix stamp id idx samples? n?seq sequence packet package count row
		target gesture movement activity action state condition cue phase block session task`)

	// numbered is a name that says nothing of the device or the muscle.
	numbered = regexp.MustCompile(`(?i)^[^\pL]*(?:(?:s?emg|exg|raw|data|signals?|val(?:ue)?s?|var|col(?:umn)?|` +
		`ch(?:an(?:nel)?)?|arr|array|matrix)[^\pL]*)*$|^[a-z][^\pL]*$`)

	emgWord   = regexp.MustCompile(`(?i)emg`)
	camelHump = regexp.MustCompile(`([a-z])([A-Z])`)
)

// words parts a name such as "EMGTime" or "packetCounter" at its capitals.
func words(name string) string {
	return camelHump.ReplaceAllString(emgWord.ReplaceAllString(name, " "), "$1 $2")
}

// SaysEMG reports whether a name or a description has the word EMG in it.
func SaysEMG(text string) bool { return emgWord.MatchString(text) }

// IsNumbered reports whether a name is one such as "Channel 3" or "emg_2", which any device might give.
func IsNumbered(name string) bool { return numbered.MatchString(name) }

// ByName judges a channel from its name and its unit, which is in Sinew's spelling.
func ByName(name, unit string) Verdict {
	_, knownUnit := units.Spell(unit)
	bare, saysEMG := unit == units.Counts, SaysEMG(name)
	isJoint := slices.ContainsFunc(emg.Joints(), func(j emg.Joint) bool { return strings.EqualFold(j.Name, name) })
	objection := objectionTo(name, bare)
	switch {
	case unit == "deg", unit == "rad":
		return Verdict{Kind: emg.KindKinematic, Reason: "its unit is " + unit}
	case bare && (isJoint || angle.MatchString(name)):
		return Verdict{Kind: emg.KindKinematic, Reason: "its name is that of an angle"}
	case objection != "":
		return Verdict{Kind: emg.KindOther, Reason: objection}
	case saysEMG && (bare || units.IsVoltage(unit) || strings.HasPrefix(unit, "%")):
		return Verdict{Kind: emg.KindEMG, Reason: "its name says EMG"}
	case saysEMG && !knownUnit:
		return Verdict{Kind: emg.KindEMG, Reason: "its name says EMG, but Sinew does not know its unit", Doubtful: true}
	case units.IsVoltage(unit):
		return Verdict{Kind: emg.KindEMG, Reason: "its unit is " + unit}
	case bare:
		return Verdict{Kind: emg.KindEMG, Reason: "nothing says that it is anything else"}
	}
	return Verdict{Kind: emg.KindOther, Reason: "its unit is " + unit}
}

// objectionTo says what in a name keeps its channel from being EMG, if anything does.
func objectionTo(name string, bare bool) string {
	word := neverEMG.FindStringSubmatch(words(name))
	hasAxis := axis.MatchString(name)
	if word == nil && !SaysEMG(name) {
		word = notEMG.FindStringSubmatch(name)
	}
	if word == nil && (hasAxis || !SaysEMG(name) && !muscle.MatchString(name)) {
		word = homonym.FindStringSubmatch(name)
	}
	switch {
	case word != nil:
		return `its name says "` + word[1] + `"`
	case rowNumber.MatchString(name):
		return "its name is that of a counter"
	case bare && !SaysEMG(name) && (hasAxis || position.MatchString(words(name))):
		return "its name is that of a position or an axis"
	}
	return ""
}

// hintsAtBookkeeping passes over names that end in a number, as electrodes' do: S1, or row 2.
// "Unnamed: 0" is what pandas calls its index.
func hintsAtBookkeeping(name string) bool {
	endsInNumber := strings.TrimRight(name, "0123456789") != name
	return name == "Unnamed: 0" || (!endsInNumber && bookkeeping.MatchString(words(name)))
}

// mayBeMuscle reports whether all that speaks against a name is a word that also shortens a muscle's name.
func mayBeMuscle(name string) bool {
	rest := homonym.ReplaceAllString(name, " ")
	return rest != name && !axis.MatchString(name) && objectionTo(rest, true) == ""
}
