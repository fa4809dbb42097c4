package e2e

import (
	"fmt"
	"testing"
)

// trainedOnQuick serves a lab whose model 1 tells the quick tour's movements, and model 2 its angles.
func trainedOnQuick(t *testing.T) *sinew { return quickModels.copy(t).serve() }

// taskFigures waits for the latest task to end, and returns the figures that were stored.
func (p page) taskFigures(s *sinew, session int) map[string]float64 {
	p.t.Helper()
	p.see("#finished", fmt.Sprint("Session ", session))
	var result struct {
		Figures []struct {
			Name  string
			Value float64
		}
	}
	s.call(&result, "GET", fmt.Sprint("/api/v1/results/", session), "")
	figures := map[string]float64{}
	for _, f := range result.Figures {
		figures[f.Name] = f.Value
	}
	p.t.Log(figures)
	return figures
}

// A subject who does nothing reaches no target. How many more are reached depends on how busy the computer is.
func TestTheSimulatedSubjectReachesTargets(t *testing.T) {
	s := trainedOnQuick(t)
	cue, p := s.browse("/cue"), s.browse("/task")
	p.see("#idle", "No task")
	start := func(kind string, model int, settings string) {
		s.call(new(any), "POST", "/api/v1/tasks", fmt.Sprintf(
			`{"kind": %q, "subject": "S01", "model": %d, "sources": ["sim:"], "speed": 3, "target": {"seed": 1, "width": 0.4, %s}}`, kind, model, settings))
	}

	start("target", 1, `"targets": 3`)
	cue.see(".key-0-1", "Wrist extension")
	cue.seeDrawn(".task-arena")
	if got := p.taskFigures(s, 2); got["completion_rate"] == 0 || got["throughput"] <= 0 {
		t.Errorf("with a classifier, the cursor test gave %v", got)
	}
	cue.see(".task-card", "of 3 targets")
	cue.open("/cue") // as the next subject's tablet would
	cue.see("#cue .cue-word", "Finished")
	if evaluate[bool](cue, `new Promise((done) => setTimeout(() => done(`+element("#task")+`.checkVisibility()), 300))`) {
		t.Error("a screen that did not watch the task shows its score")
	}

	start("posture", 2, `"targets": 3, "dwell": 0.3, "axes": [{"joint": "wrist_flexion", "from": 60, "to": -60}]`)
	cue.seeDrawn(".task-ghost")
	cue.seeDrawn(".task-hand")
	if got := p.taskFigures(s, 3); got["completion_rate"] == 0 || got["throughput"] <= 0 {
		t.Errorf("with joint angles, the posture test gave %v", got)
	}
	p.click("#result")
	p.see("#targets", "bit/s")
	p.until(`document.querySelectorAll(".task-paths polyline").length === 3`)
}

func TestTheSimulatedSubjectDrivesWithAChosenMapping(t *testing.T) {
	s := trainedOnQuick(t)
	// Plain lda is right only four times in five, so its first command would depend on when a sign happens to come.
	s.run(new(any), "train", "--sessions", "1", "--target", "movement")
	p := s.browse("/live?model=3")
	p.click("#tabs label:has([value=Tasks])")
	p.click("#task-form label:has([value=game])")
	p.until(element("#task-mapping [name=wrist-flexion]") + `?.value === "left-90"`)
	p.set("#task-mapping [name=wrist-extension]", "right-45")
	p.set("#task-mapping [name=hand-close]", "")
	p.set("#task-mapping [name=wrist-flexion]", "")
	p.set("[name=signs]", "6")
	p.click("#task-start")
	p.see("#title", "S01 · Driving game")
	p.press(" ")
	cue := s.browse("/cue")
	cue.see(".task-card", "Paused")
	p.press(" ")
	cue.seeDrawn(".task-world")
	cue.until(element(".task-prompt") + `.textContent.includes("Bear right")`)
	cue.until(`document.querySelectorAll(".task-pips .won").length >= 2`)
	p.press("q")
	p.click("#confirm-stop [value=stop]")
	got := p.taskFigures(s, 2)
	if got["completion_rate"] != 1 || got["command_accuracy"] < 0.5 || got["response_time"] < 0.3 {
		t.Errorf("the drive gave %v", got)
	}
	cue.see(".task-card", fmt.Sprintf("You scored %v points", got["score"]))
	p.click("#result")
	p.see("#signs", "wrist-extension")
	p.open("/subjects/S01")
	p.see("#results", "Driving game")

	// The next session takes the cue screen back.
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S01", "protocol": "quick", "sources": ["sim:"]}`)
	cue.see(".cue-title", "Rest")
}
