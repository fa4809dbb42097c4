package e2e

import "testing"

// startAtOnce changes the source and presses Start in one go, before the signal check can have seen it.
func (p page) startAtOnce(source string) {
	p.t.Helper()
	p.until(`((input) => {
		input.value = "` + source + `";
		input.dispatchEvent(new Event("change", { bubbles: true }));
		` + element("#start") + `.click();
		return true;
	})(` + element("#sources input") + `)`)
}

func TestSetUpAsksBeforeStartingWithAFaultyChannel(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	p := s.browse("/setup")
	p.set("[name=subject]", "S01")
	p.see("#faults", "No fault in 8 EMG channels")
	p.set("#muscles li:nth-child(2) input", "<b>Flexor</b>")

	p.startAtOnce("sim:?faults=flat:2,flat:5,mains:3,noisy:7")
	p.see("#confirm-faults", "Flat: <b>Flexor</b>, EMG 5")
	p.see("#confirm-faults", "Mains hum, 50 Hz: EMG 3")
	p.see("#confirm-faults", "Noisy at rest: EMG 7")
	t.Run("accessible", func(t *testing.T) { page{t, p.ctx, p.url}.audit("setup-faults") })

	p.press("\r")
	p.until("!" + element("#confirm-faults") + ".open && !" + element("#start") + ".disabled")
	if started := s.sessions(); len(started) > 0 {
		t.Fatalf("going back started a session: %+v", started)
	}

	p.click("#start")
	p.click("#confirm-faults [value=start]")
	p.see("#state", "recording")
}

func TestSetUpStartsAtOneClickOnceAFaultIsMended(t *testing.T) {
	t.Parallel()
	p := newSinew(t).serve().browse("/setup")
	p.set("[name=subject]", "S01")
	p.set("#sources input", "sim:?faults=flat:2")
	p.see("#faults", "Flat: EMG 2")

	p.startAtOnce("sim:?faults=flat:99")
	p.see("#problem", "a channel from 1 to 8")
	p.until("!" + element("#start") + ".disabled")

	p.startAtOnce("sim:")
	p.see("#state", "recording")
}
