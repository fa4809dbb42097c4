package units_test

import (
	"testing"

	"sinew/internal/units"
)

func TestEverySpellingOfAUnitBecomesOne(t *testing.T) {
	for want, spellings := range map[string][]string{
		"µV":    {"µV", "μV", "uV", "UV", "microV", "uVolt", "µVolts", "micro-volts", "Micro Volt", "ÂµV", "мкВ"},
		"mV":    {"mv", "mVolt", "milliVolts"},
		"V":     {"v", "Volts"},
		"deg":   {"°", "Degrees"},
		"deg/s": {"°/s", "?/s"},
		"µs":    {"us", "μs"},
	} {
		for _, spelling := range spellings {
			got, known := units.Spell(spelling)
			if got != want || !known {
				t.Errorf("%q is spelt %q, want %q", spelling, got, want)
			}
		}
	}
}

func TestAnUnknownUnitStaysAsItIs(t *testing.T) {
	for _, spelling := range []string{"", "-", "Gauss", "mV/s"} {
		got, known := units.Spell(spelling)
		if got != spelling || known {
			t.Errorf("%q is spelt %q, known: %v", spelling, got, known)
		}
	}
}
