package e2e

import (
	"bytes"
	"image"
	"image/png"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
)

func TestFromAnEmptyFolderToALiveDecision(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	p := s.browse("/")
	p.see("#try", "simulated subject")
	p.click(`nav a[href="/setup"]`)
	p.seeDrawn("#scope canvas")
	p.set("[name=subject]", "S01")
	p.set("#muscles input", "<b>Flexor</b>")
	p.set("[name=speed]", "6")
	p.click("#start")
	p.see("#state", "recording")
	p.seeDrawn("#scope canvas")
	p.see("#finished", "15 complete trials")
	p.see("#train[href$='sessions=1']", "Train a decoder")

	p.click("#review")
	p.see("#trials", "Wrist extension")
	p.click("#trials tbody tr:nth-child(2)")
	p.until(element("#detail") + `.dataset.shown?.startsWith("raw 6.")`)
	p.seeDrawn("#detail")

	p.click("#train")
	p.click("#start")
	p.see(".confusion", "Close hand")
	p.see("h1", "Simulated")

	p.click("#run")
	p.until(element("#sources input") + `?.value === "sim:"`)
	p.set("#sources input", "sim:?channels=4")
	p.click("#start")
	p.see("#problem", "4 channels instead of 8")
	p.set("#sources input", "sim:")
	p.click("#start")
	p.see("#decision", "Rest")
	p.click("#asker [value=wrist-extension]")
	p.see("#decision", "Wrist extension")
	p.see("#latency", "ms")
	p.seeDrawn("#limb")

	p.open("/setup")
	p.until(element("[name=subject]") + `.value === "S01" && ` + element("#muscles input") + `?.value === "<b>Flexor</b>"`)
}

func TestTheTourIsRunFromTheKeyboardAndFollowedByALateCueScreen(t *testing.T) {
	s := newSinew(t).serve()
	console := s.browse("/")
	console.click("#try")
	console.see("#title", "Quick tour")
	console.press("k")
	cue := s.browse("/cue")
	cue.see(".cue-title", "Close hand")
	cue.see(".cue-word", "Hold")
	cue.seeDrawn(".cue-limb")
	console.see("#screens", "1 cue screen open")

	console.press(" ")
	cue.see(".cue-word", "Paused")
	console.open("/console")
	console.see("#state", "paused")
	console.press(" ")
	console.see("#state", "recording")
	console.press("n<i>loose</i> electrode\r")
	console.see("#noted", "<i>loose</i> electrode")
	console.see("#trials tr.current", "Close hand")
	console.press("r")
	console.see("#trials", "redone")
	console.press("q")
	console.click("#confirm-stop [value=stop]")
	cue.see(".cue-word", "Finished")
	console.click("#review")
	console.click("label:has([value=History])")
	console.see("#events", "<i>loose</i> electrode")

	var cues []emg.Cue
	s.call(&cues, "GET", "/api/v1/sessions/1/cues", "")
	for _, c := range cues {
		// On a slow machine, some holds are over before the screen has opened.
		if c.Phase == emg.PhaseHold && c.Shown != nil {
			if *c.Shown < c.Start || *c.Shown > c.End {
				t.Errorf("the screen's first hold was not shown in its time: %+v", c)
			}
			return
		}
	}
	t.Error("no hold was stored as shown")
}

func TestARealFileIsUploadedAndTrainedOn(t *testing.T) {
	t.Parallel()
	knee, gestures := emgtest.Data(t, "knee/1Asen.txt"), emgtest.Data(t, "3dc/P1-train.zip")
	p := newSinew(t).serve().browse("/import")
	p.upload("#files", writeFile(t, "broken.csv", "1,2,3\n4,oops,6\n7,8,9\n"))
	p.see("#problem", `line 2, column 2: "oops"`)
	p.upload("#files", knee)
	p.see("#summary", "biometrics")
	p.set("[name=subject]", "K1")
	p.set("[name=rate]", "1000")
	p.see("#summary", "16.9 s")
	p.click("#store")
	p.click("a#train")
	p.click("#start")
	p.see("#scores", "R² on test windows0.9")
	p.seeDrawn("#traces canvas")
	p.click("#run")
	p.until(element("#sources input") + `?.value === "replay:1"`)
	p.click("#start")
	p.see("#outputs", "°")

	p.open("/import")
	p.upload("#files", gestures)
	p.see("#summary", "44 files")
	p.set("[name=subject]", "P1")
	p.set("[name=rate]", "1000")
	p.set("[name=pattern]", "3dc_EMG_gesture_{repetition}_{movement}.txt")
	p.see("#summary", "44 trials of 11 movements")
	p.click("#store")
	p.click("a#train")
	p.click("#start")
	p.see("#scores", "Accuracy on test windows9")
}

func TestAProtocolIsCopiedEditedAndGivenAPicture(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	p := s.browse("/protocols")
	p.click("[data-copy=quick]")
	p.see("#length", "15 trials")
	var copied struct{ Source string }
	s.call(&copied, "GET", "/api/v1/protocols/quick-2", "")
	p.set("#source", strings.Replace(copied.Source, "name: quick-2", "name: quick-2\nrepeats: 2", 1))
	p.see("#mistakes", `Line 2: "repeats"`)
	p.set("#source", strings.Replace(copied.Source, "repetitions: 3", "repetitions: 2", 1))
	p.see("#length", "10 trials")
	p.click("#save")
	p.see("#saved", "Saved")

	var picture bytes.Buffer
	emgtest.Check(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 7, 5))))
	p.upload("#movements input[name=rest]", writeFile(t, "rest.png", picture.String()))
	p.until(element("#movements img") + "?.naturalWidth === 7")

	p.open("/protocols")
	p.upload("#upload", writeFile(t, "mine.yaml", strings.Replace(copied.Source, "name: quick-2", "name: mine", 1)))
	p.until(`location.pathname === "/protocols/mine"`)

	p.open("/cue")
	p.see(".cue-word", "Welcome")
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S1", "protocol": "quick-2", "sources": ["sim:"]}`)
	p.until(element(".cue-media img") + "?.naturalWidth === 7")
}
