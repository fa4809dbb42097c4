package e2e

import (
	"slices"
	"testing"

	"sinew/emg/emgtest"
)

func TestProcessingIsChosenInReviewAndReachesTheReport(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "import", emgtest.Data(t, "knee/1Nsen.txt"), "--subject", "S1")
	p := s.serve().browse("/sessions/1")
	p.see("#hum", "of the power of ST")
	p.click("#notch-it")
	p.see("#processing-summary", "60 Hz notch")

	p.click("#processing")
	p.see("#processing-dialog", "The names give no pair")
	p.set("[name=preset]", "gait")
	p.set("[name=high_pass]", "480")
	p.click("#processing-dialog [value=ok]")
	p.see("#processing-problem", "must be under the low-pass")
	p.set("[name=high_pass]", "30")
	p.set("[name=preset_name]", "<b>Ours</b>")
	p.click("#save-preset")
	p.see("[name=preset]", "<b>Ours</b>")
	p.set("[name=basis]", "mvc")
	p.audit("processing")
	p.set("[name=basis]", "peak")
	p.click("[data-pairs=sides] > .link")
	p.set("[name=processing_author]", "CD")
	p.click("#processing-dialog [value=ok]")
	p.see("#processing-summary", "<b>Ours</b>: 30–450 Hz, zero-lag, 6 Hz envelope; normalised to the task's peak")
	if history := s.detail().History; history[len(history)-1].Author != "CD" {
		t.Errorf("the history is %+v", history)
	}
	p.click("#report")
	p.see(".report", "zero-lag Butterworth band-pass of order 4")
	p.see(".report", "BF / RF")
}

func TestProcessingIsChosenOnTheCommandLine(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "record", "--subject", "S1", "--duration", "4s", "--source", "sim:?channels=2", "--speed", "500")
	s.run(new(any), "preset", "save", "ours", "--preset", "gait", "--high-pass", "30")
	var m struct {
		Filter string
		Keys   []string
	}
	s.run(&m, "measures", "1", "--preset", "ours", "--causal", "--mvc", "1", "--mvc-span", "1-3", "--sides", "0:0,0:1")
	if want := "causal Butterworth band-pass of order 4, 30–450 Hz"; m.Filter != want {
		t.Errorf("the filter is %q, want %q", m.Filter, want)
	}
	if !slices.Contains(m.Keys, "rms_mvc") || !slices.Contains(m.Keys, "symmetry") {
		t.Errorf("the measures are %v", m.Keys)
	}
	s.fails("no processing preset named", "measures", "1", "--preset", "theirs")
	s.fails("need --envelope low-pass", "measures", "1", "--envelope-hz", "5")
	s.fails("no session 9", "measures", "1", "--mvc", "9")
}
