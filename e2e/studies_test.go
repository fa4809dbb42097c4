package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

func (s *sinew) recordSubjects(seeds ...int) *sinew {
	for i, seed := range seeds {
		s.run(new(any), "record", "--subject", fmt.Sprint("S", i+1), "--protocol", "quick", "--source", fmt.Sprint("sim:?seed=", seed), "--speed", "5000")
	}
	return s
}

func TestAStudyIsDesignedCancelledAndReadInTheBrowser(t *testing.T) {
	t.Parallel()
	p := newSinew(t).recordSubjects(1, 2, 1).serve().browse("/studies")
	p.see("main", "No studies yet")
	p.click("#new")
	p.see("#chosen", "3 subjects")
	p.set("[name=name]", "<b>Pilot</b>")
	p.set("#decoders tr:last-child [name=features]", "ls4")
	p.set("[name=others]", "stride=200")
	p.click("[value=pairwise]")
	p.click("#start")
	p.see("#problem", `"stride" is not a setting`)
	p.set("[name=others]", "step_ms=200")
	p.click("#start")
	p.see("#results", "Session 1 of S1 and session 3 of S3")

	p.click("#change")
	p.until(element("[name=others]") + `?.value === "step_ms=200"`)
	p.click(`[name=session][value="3"]`)
	p.click("#start")
	p.see("#summary", "Pairwise")
	p.see("h1", "<b>Pilot</b>")
	p.see(".transfers", "lda ls4")
	p.see(".scenario", "F(1, 1)")
	p.click(`[href="?metric=f1"]`)
	p.see(".study-plot", "F1 (%), simulated data")

	p.open("/studies")
	p.upload("#file", writeFile(t, "long.yaml", "{subjects: [S1], decoders: [bayes, {model: cnn, epochs: 5000}]}"))
	p.see("#stage", "of 6 folds done, about")
	p.click("#cancel")
	p.see("#stopped", "of 6 folds")
	p.click("#resume")
	p.see("#stage", "left")
}

func TestAKilledStudyResumesAndScoresAsOneRunOnMoreCores(t *testing.T) {
	t.Parallel()
	s := newSinew(t).recordSubjects(1, 2).serve()
	file := writeFile(t, "study.yaml", "{decoders: [lda, {model: cnn, epochs: 1}], scenarios: [within-session, leave-one-out-tuned], step_ms: 200}")
	type results struct {
		Study  int
		State  string
		Folds  struct{ Total, Done int }
		Tables []any
	}
	var listed []results
	s.env = []string{"GOMAXPROCS=1"}
	killed := s.command("study", file, "--cores", "1")
	s.start(killed)
	emgtest.Eventually(t, "a finished fold", func() bool {
		s.call(&listed, "GET", "/api/v1/studies", "")
		return len(listed) > 0 && listed[0].Folds.Done > 0
	})
	emgtest.Check(t, killed.Process.Kill())
	_ = killed.Wait()
	if s.call(&listed, "GET", "/api/v1/studies", ""); listed[0].State != "interrupted" && listed[0].Folds.Done < listed[0].Folds.Total {
		t.Errorf("the killed study is %+v", listed[0])
	}
	var resumed, afresh results
	latex := filepath.Join(t.TempDir(), "tables.tex")
	s.run(&resumed, "study", file, "--latex", latex, "--metric", "f1")
	s.env = []string{"GOMAXPROCS=3"}
	s.run(&afresh, "study", file, "--again", "--cores", "2")
	if resumed.Study != 1 || afresh.Study != 2 || resumed.Folds.Done != 16 || !reflect.DeepEqual(resumed.Tables, afresh.Tables) {
		t.Errorf("resumed: %+v\nafresh: %+v", resumed, afresh)
	}
	if content, err := os.ReadFile(latex); err != nil || !strings.Contains(string(content), `Leave one out, fine-tuned: F1 (\%)`) {
		t.Errorf("the LaTeX is %s (%v)", content, err)
	}
}

func BenchmarkDecodingDuringAStudy(b *testing.B) {
	decodeWhile(b, "/api/v1/studies", "{sessions: 1, decoders: {model: akfs, epochs: 10000}}")
}
