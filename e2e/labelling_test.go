package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"sinew/emg/emgtest"
	"sinew/internal/cycles"
	"sinew/lab/review"
)

// drag goes along a canvas of Review from one time to another, some pixels under its top.
func (p page) drag(canvas string, y, from, to float64) {
	p.t.Helper()
	at := evaluate[[3]float64](p, fmt.Sprintf(`(() => {
		const [start, end] = %s.dataset.shown.split(" ")[1].split("-").map(Number);
		const box = %s.getBoundingClientRect();
		const x = (time) => box.x + 168 + (time - start) / (end - start) * (box.width - 168);
		return [x(%g), x(%g), box.y + %g]})()`, element("#detail"), element(canvas), from, to, y))
	p.do(chromedp.DragAndDropXY(at[0], at[2], at[1], at[2]))
}

func (s *sinew) review() page {
	p := s.serve().browse("/sessions/1")
	p.until(element("#detail") + ".dataset.shown")
	return p
}

func (s *sinew) detail() (d review.Detail) {
	s.call(&d, "GET", "/api/v1/sessions/1", "")
	return d
}

func TestThirtyCurlsAreLabelledFromNothingInFiveActions(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "import", emgtest.Data(t, "../samples/clinic/curls/biceps.csv"), "--subject", "S1", "--rate", "1000")
	var detected, labelled []review.Trial
	s.run(&detected, "trials", "1")
	p := s.review()
	p.press("e" + kb.Delete)
	p.see("#tally", "0 trials")

	p.press("t")
	p.drag("#detail", 100, detected[4].Onset, detected[4].Offset)
	p.see("#ask", "New trial")
	p.press("curl\r") // two actions
	p.see("#tally", "1 trial,")
	p.press("f")
	p.see("#tally", "30 trials")

	s.run(&labelled, "trials", "1")
	same := func(a, b review.Trial) bool {
		return a.Movement == "curl" && max(math.Abs(a.Onset-b.Onset), math.Abs(a.Offset-b.Offset)) < 1
	}
	if !slices.EqualFunc(labelled, detected, same) {
		t.Errorf("the labels are not on the curls that detection found: %+v", labelled)
	}
	p.press("z")
	p.see("#tally", "1 trial,")

	// A label's key adds a trial during playback.
	p.press("]]p1")
	p.see("#tally", "2 trials")
}

func TestTickedTrialsTakeALabelFromANumberKey(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	p := s.review()
	p.press(kb.ArrowDown + "w" + kb.ArrowDown + kb.ArrowDown + "w")
	p.see("#chosen h2", "2 trials ticked")
	p.press("2")
	p.see("#chosen h2", "3. Close hand")
	if got := s.detail().History; len(got) != 1 || got[0].Text != "trials 1, 3: hand-close" {
		t.Errorf("the history is %+v", got)
	}
}

func TestAGaitLabsFileIsArrangedMarkedAndItsEventsEdited(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "import", emgtest.Data(t, "formats/c3d/BTS.c3d"), "--subject", "S1")
	p := s.review()
	edited := func(want string) {
		t.Helper()
		p.until(fmt.Sprintf("%s?.textContent.startsWith(%q)", element("#events li"), want))
	}
	p.see("[data-action=lanes]", "36 hidden")
	p.until(element("#limb") + ".hidden")

	p.press("h")
	p.set(`#lanes [name="0:37"]`, "<b>Right RF</b>")
	p.click(`[aria-label="Move Right Rectus femoris up"]`)
	p.click("#lanes-dialog [value=ok]")
	edited("rename Right Rectus femoris to <b>Right RF</b>")

	p.press("tt")
	p.drag("#detail", 35, 1, 1.5)
	edited("artefact <b>Right RF</b> from")
	p.drag("#detail", 35, 1.2, 1.2)
	edited("no-artefact")

	events := s.detail().Cycles.Events
	first := events[slices.IndexFunc(events, func(e cycles.Event) bool { return e.Side == "left" })]
	p.drag("#strides", 10, first.Time, first.Time+0.1)
	edited("move-event")
	moved := func(e cycles.Event) bool { return e.Edited && math.Abs(e.Time-first.Time-0.1) < 0.02 }
	if got := s.detail().Cycles.Events; !slices.ContainsFunc(got, moved) {
		t.Errorf("the events are %+v", got)
	}
	p.click("label:has([value=Cycles])")
	p.click("#cycles summary")
	p.click("#cycle-events button")
	edited("delete-event")
	p.click("#add-event")
	edited("add-event")
	p.set("[name=source]", "emg")
	p.see("#cycles-from", "EMG")

	p.click("label:has([value=Timing])")
	p.set("#timings input", "90-15, 55 to 70")
	edited("on-off")
	p.see("#timings button", "Edited")
	if got := evaluate[string](p, element("#timings input")+".value"); !strings.Contains(got, "90–15") {
		t.Errorf("the times are %q", got)
	}
}

func TestAKneeIsDrawnAsALeg(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "import", emgtest.Data(t, "knee/1Nmar.txt"), "--subject", "S1", "--rate", "1000")
	p := s.review()
	p.until(element("#limb") + ".hidden && !" + element("#leg") + ".hidden")
}
