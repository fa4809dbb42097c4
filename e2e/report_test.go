package e2e

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

// print checks that the page comes out on so many sheets of A4. SINEW_SCREENSHOTS names a folder for the PDF.
func (p page) print(name string, fewest, most int) {
	p.t.Helper()
	pdf, err := chromedp.Run(p.ctx, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize()))
	emgtest.Check(p.t, err)
	if folder := os.Getenv("SINEW_SCREENSHOTS"); folder != "" {
		emgtest.Check(p.t, os.WriteFile(filepath.Join(folder, name+".pdf"), pdf, 0o600))
	}
	if !regexp.MustCompile(`MediaBox \[0 0 59[45]\S* 84[12]`).Match(pdf) {
		p.t.Errorf("%s is not on A4", name)
	}
	if pages := bytes.Count(pdf, []byte("/Type /Page\n")); pages < fewest || pages > most {
		p.t.Errorf("%s has %d pages", name, pages)
	}
}

// seePlots waits for a number of plots whose label starts so, and that have something of a class drawn in them.
func (p page) seePlots(label, class, count string) {
	p.t.Helper()
	p.until(`document.querySelectorAll('svg[aria-label^="` + label + `"]:has(` + class + `)').length === ` + count)
}

func TestAWalkGoesFromImportToASignedGaitReport(t *testing.T) {
	t.Parallel()
	walk := emgtest.Data(t, "../samples/clinic/walking/emg.csv")
	s := newSinew(t).serve()
	p := s.browse("/import")
	p.upload("#files", walk)
	p.see("#summary", "7.6")
	p.upload("#events", filepath.Join(filepath.Dir(walk), "events.csv"))
	p.see("#events-name", "events.csv")
	p.set("[name=subject]", "W1")
	p.click("#store")
	p.until(`location.pathname === "/sessions/1"`)
	p.until(element("#cycles") + ".hidden === false")
	p.see("#date", "undated, imported on")
	p.click("#report")
	p.see(".report", "Draft")
	p.see(".report", "undated, imported on")
	const conclusion = "Timing is <b>normal</b> for the speed."
	p.set("[name=conclusion]", conclusion)
	p.set("[name=author]", "AB")
	const leavesUnasked = `dispatchEvent(new Event("beforeunload", {cancelable: true}))`
	p.until("!" + leavesUnasked)
	p.click("#conclude button")
	p.see(".conclusion", conclusion)
	p.until(leavesUnasked)
	p.audit("gait report")

	p.open("/sessions/1")
	p.click("#sign")
	p.click("#ask [value=ok]")
	p.see("#signed", "Signed off by AB")
	p.click("#report")
	p.see(".report", "Signed off by AB")
	p.see(".conclusion", conclusion)
	p.until(element("#conclude") + " === null")
	p.see(".measures tbody", "right501.04")
	p.seePlots("Profiles", ".mark", "13")
	p.seePlots("On and off", ".solid", "1")
	p.seePlots("Synergies Variance", ".line", "1")
	p.seePlots("Raw EMG", ".solid", "13")
	p.see(".report", "A stride runs from a foot's marked strike")
	p.see(".report", `the preset "standard"`)
	p.see(".advice", "Choose pairs under Processing")
	p.print("walk", 3, 6)

	// The same walk again, with strides from its rhythm alone.
	s.run(new(any), "import", walk, "--subject", "W1", "--again")
	s.run(new(any), "date", "2", "2024-03-25")
	p.open("/subjects/W1")
	p.click("#compare button")
	p.seePlots("Curves", ".dashed", "13")
	p.see(".measures", "Change")
	p.see(".measures", "right: Stride time (s)")
	p.see(".keys", "Session 2, 2024-03-25")
	p.print("visits", 2, 4)
	p.audit("two visits")

	p.open("/sessions?status=signed")
	p.see("#count", "1 of 2")
	table := evaluate[string](p, `fetch(`+element("#table")+`.href).then((response) => response.text())`)
	if !strings.Contains(table, ",cycle,cycles,right stride,1,,duration,s,,1.034,") {
		t.Errorf("the table lacks the first stride: %.300s", table)
	}
	if strings.Contains(table, "\n2,W1,") {
		t.Error("the table has a session that was not listed")
	}
}

func TestOtherSessionsHaveReportsOfTheirOwnKind(t *testing.T) {
	t.Parallel()
	imported := func(file string, flags ...string) []string {
		return append([]string{"import", emgtest.Data(t, file)}, flags...)
	}
	cued := []string{"record", "--protocol", "quick", "--source", "sim:", "--speed", "100"}
	for name, c := range map[string]struct {
		command            []string
		label, class, want string
	}{
		"one stride": {imported("formats/c3d/Qualisys.c3d"), "On and off", ".mark", "1"},
		"both legs":  {imported("formats/c3d/BTS.c3d"), "Profiles", ".dashed", "4"},
		"curls":      {imported("../samples/clinic/curls/biceps.csv", "--rate", "1000"), "Fatigue", "circle", "1"},
		"cued":       {cued, "Curves EMG", ".c4", "8"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSinew(t)
			s.run(new(any), append(c.command, "--subject", "S1")...)
			p := s.serve().browse("/sessions/1/report")
			p.print(name, 2, 8)
			p.seePlots(c.label, c.class, c.want)
		})
	}
}
