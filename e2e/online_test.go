package e2e

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

func TestACuedTestIsRunFromTheLivePage(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	s.run(new(any), "train", "--sessions", "1", "--model", "lda", "--target", "movement")
	p := s.serve().browse("/models/1")
	p.see("#results", "None yet")
	p.click("#run")
	p.click(`#tabs label:has([value="Cued test"])`)
	p.until(element("[name=online-subject]") + `.value === "S1" && ` + element("[name=online-protocol]") + `.value === "quick"`)
	p.set("[name=online-protocol]", "exoskeleton")
	p.see("#online-about", "knows none")
	p.click("#online-start")
	p.see("#problem", "it knows rest, hand-close")
	p.set("[name=online-protocol]", "quick")
	p.set("#sources input", "sim:?day=1")
	p.set("[name=online-speed]", "12")
	p.click("#online-start")
	p.see("#title", "S1 · Quick tour")
	p.see("#finished", "15 complete trials")

	p.click("#result")
	var result struct {
		Figures []struct{ Value float64 }
		Model   struct{ Accuracy float64 }
	}
	p.see("#movements", "Wrist extension")
	s.call(&result, "GET", "/api/v1/results/2", "")
	accuracy := fmt.Sprintf("%.1f%%", 100*result.Figures[0].Value)
	p.see("#figures", "Accuracy"+accuracy)
	p.see("#offline", fmt.Sprintf("%.1f%%", 100*result.Model.Accuracy))
	p.see("h1", "Simulated")
	p.until(`((csv) => (csv.open("GET", ` + element(`#tables [href$="trials.csv"]`) + `.href, false), csv.send(), csv.responseText))(new XMLHttpRequest())
		.trim().split("\n").length === 16`)

	p.click("#session")
	p.click("#result")
	p.click("#model")
	p.see("#results", accuracy)
	p.open("/subjects/S1")
	p.see("#results", "Cued test, session 2")

	p.open("/live")
	p.click(`#tabs label:has([value="Cued test"])`)
	p.until(element("[name=online-subject]") + `.value === "S1"`)
	p.set("#sources input", "replay:2")
	p.see("#online-about", "own labels")
	p.set("[name=online-speed]", "1000")
	p.click("#online-start")
	p.click("#result")
	p.see("#figures", "Accuracy"+accuracy)
}

func TestAnExternalModelTakesTheCuedTest(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	s.start(exec.Command(emgtest.Python(t, "websocket"), filepath.Join(emgtest.Root(), "docs", "external.py"), strings.TrimPrefix(s.url, "http://")))
	emgtest.Eventually(t, "the model's connection", func() bool {
		var externals []any
		s.call(&externals, "GET", "/api/v1/live/externals", "")
		return len(externals) == 1
	})
	s.call(new(any), "POST", "/api/v1/cued-tests", `{"external": "two-site", "subject": "S1", "protocol": "quick", "sources": ["sim:"], "speed": 50}`)
	p := s.browse("/results/1")
	p.see("#movements", "unknown to the model")
	p.see("h1", "External model two-site")
	p.until(`parseFloat(` + element("#figures dd") + `.textContent) > 60 && !` + element("#offline"))
}

const ownActions = `
name: own
title: Own actions
repetitions: 1
phases: [{name: hold, duration: 3s, train: true}]
movements:
  - {name: wrist-flexion, title: Down, pose: {wrist_flexion: 60}}
  - {name: wrist-extension, title: Up, pose: {wrist_flexion: -60}}
actions:
  - {name: knock, title: <b>Knock</b>, steps: [wrist-extension, wrist-flexion]}
`

func TestALabsOwnActionIsRecognisedOnTheLivePage(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	s.run(new(any), "train", "--sessions", "1", "--model", "lda", "--target", "movement")
	s.serve().call(new(any), "POST", "/api/v1/protocols", ownActions)
	p := s.browse("/live")
	p.see("#online-action", "No action yet")
	p.click("#start")
	p.click("#asker [value=wrist-extension]")
	p.see("#online-primitives", "Up")
	p.see("#online-action", "No action yet")
	p.click("#asker [value=wrist-flexion]")
	p.see("#online-primitives", "Down")
	p.see("#online-action", "<b>Knock</b>")
}
