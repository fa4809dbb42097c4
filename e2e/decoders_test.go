package e2e

import "testing"

func TestThePickerEstimatesAndModelsExplainThemselves(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	p := s.serve().browse("/models?sessions=1")
	p.see("#estimate", "to train on this data")
	top := element("#start") + ".offsetTop"
	withEstimate := evaluate[int](p, top)
	if without := evaluate[int](p, element("#estimate")+`.textContent = "", `+top); without != withEstimate {
		t.Errorf("the estimate moves the form by %d px", withEstimate-without)
	}
	p.set("[name=model]", "knn")
	p.see("#about", "nearest")
	p.until(element("[name=cost]") + `.parentElement.hidden && !` + element("[name=neighbours]") + `.parentElement.hidden`)
	p.set("[name=search]", "4")
	p.set("[name=features]", "rms,ar")
	p.click("#start")
	p.see("#tried", "neighbours 5")
	p.see("#tried", "Chosen")

	var smapen struct {
		Joints []struct{ CC float64 } `json:"joint_scores"`
	}
	if s.run(&smapen, "train", "--sessions", "1", "--model", "smapen", "--epochs", "1"); len(smapen.Joints) == 0 {
		t.Error("smapen gave no score for each joint")
	}
	p.open("/models/2")
	p.see("#joints", "NRMSE")
	s.run(new(any), "train", "--sessions", "1", "--model", "mcsnet", "--window", "100", "--step", "200", "--epochs", "1", "--denoise", "wavelet")
	p.open("/models/3")
	p.see("#contributions", "Muscle")
}

func TestATypedSubjectOutlastsAChangeOfModel(t *testing.T) {
	t.Parallel()
	p := trainedOnQuick(t).browse("/live?model=1")
	for _, name := range []string{"online-subject", "task-subject", "subject"} {
		p.until(element("[name="+name+"]") + `.value === "S01"`)
		p.set("[name="+name+"]", "S07")
	}
	p.set("[name=model]", "2")
	p.until(element(".task-joint"))
	if got := evaluate[string](p, `[...document.querySelectorAll("[name$=subject]")].map((e) => e.value).join()`); got != "S07,S07,S07" {
		t.Errorf("the subjects are %s", got)
	}
}

func TestAModelOfAnErasedSubjectNamesNobodyAndCanBeDeleted(t *testing.T) {
	t.Parallel()
	s := trainedOnQuick(t)
	s.call(new(any), "DELETE", "/api/v1/subjects/S01", "")
	p := s.browse("/live?model=2")
	p.until(element(".task-joint"))
	if got := evaluate[string](p, `[...document.querySelectorAll("[name$=subject]")].map((e) => e.value).join("")`); got != "" {
		t.Errorf("the subjects are %s", got)
	}
	p.open("/models/2")
	p.see("main", "erased with their subject")
	p.click("#delete")
	p.click("#confirm-delete [value=ok]")
	p.until(`location.pathname === "/models"`)
	if status := s.status("GET", "/api/v1/models/2"); status != 404 {
		t.Errorf("the model answers %d", status)
	}
}
