package web

import "testing"

func TestAdviceIsPartedFromFindings(t *testing.T) {
	for name, c := range map[string]struct{ note, finding string }{
		"a sentence":   {"No pair was found. Choose pairs under Processing.", "No pair was found"},
		"a clause":     {"They include it; turn on the notch, or give --notch 60.", "They include it"},
		"a pointer":    {"These are of trials. The strides are under Cycles.", "These are of trials"},
		"all of it":    {"A fatigue slope within a row is only for a trial's hold.", ""},
		"none":         {"Strides are estimated. They may be late.", "Strides are estimated. They may be late."},
		"a fact after": {"It is cut. Run 2 is short. It counts.", "It is cut. Run 2 is short. It counts."},
	} {
		t.Run(name, func(t *testing.T) {
			finding, _ := splitAdvice(c.note)
			if finding != c.finding {
				t.Errorf("%q is printed as %q", c.note, finding)
			}
		})
	}
}
