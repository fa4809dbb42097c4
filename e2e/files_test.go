package e2e

import (
	"archive/zip"
	"bytes"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

var labelledTable = "time (s),Biceps (mV),label\n0.000,1,rest\n0.001,2,rest\n0.002,3,grip\n0.003,4,grip\n"

func TestASessionTravelsByTheCommandLine(t *testing.T) {
	t.Parallel()
	here, there, out := newSinew(t), newSinew(t), t.TempDir()
	table := writeFile(t, "table.csv", labelledTable)
	here.run(new(any), "import", table, "--subject", "S1")
	if printed, err := here.command("import", table, "--subject", "S2").CombinedOutput(); err == nil || !strings.Contains(string(printed), "already imported as session 1") {
		t.Errorf("a second import gave %s", printed)
	}
	for _, format := range []string{"bundle", "bdf", "edf", "csv", "mat"} {
		var exported struct{ Files []string }
		here.run(&exported, "export", "1", "--format", format, "--out", filepath.Join(out, format))
		args := []string{"import", exported.Files[0]}
		if format != "bundle" {
			args = append(args, "--subject", "S1")
		}
		var imported struct{ Trials int }
		if there.run(&imported, args...); imported.Trials == 0 {
			t.Errorf("%s came back without its labels", format)
		}
	}
	for _, s := range there.sessions() {
		if s.Subject != "S1" || s.Duration != 0.004 {
			t.Errorf("came back as %+v", s)
		}
	}
}

func TestFilesGoInAndOutThroughTheBrowser(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	table := writeFile(t, "two rates.txt", strings.Repeat("1\t2\n", 100)+strings.Repeat("3\t\n", 1900))
	p := s.browse("/import")
	p.upload("#files", table)
	p.see("#warnings", "20 times more slowly")
	p.set("[name=subject]", "S1")
	p.set("[name=rate]", "1000")
	p.see("#summary", "2 s at")
	p.set("#channels tr:last-child [name=channel_rate]", "50")
	p.see("#summary", "2 s at 2 rates")
	p.set("#channels tr:last-child [name=kind]", "kinematic")
	p.click("#store")
	p.until(`location.pathname === "/sessions/1"`)

	p.open("/import")
	p.upload("#files", table)
	p.see("#warnings", "already imported as session 1")

	p.open("/export?sessions=1")
	p.set("[name=format]", "bids")
	p.see("#planned", "tracksys-stream1_motion.tsv")
	p.click("[value=filtered]")
	p.set("[name=lowpass]", "600")
	p.see("#problem", "half the EMG's rate")
	p.set("[name=lowpass]", "400")
	p.see("#name", "sub-S1_ses-1_filtered_bids.zip")

	response, err := http.Get(s.url + "/api/v1/export?subject=S1&format=csv&progress=mine")
	emgtest.Check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	emgtest.Check(t, err)
	archive, err := zip.NewReader(bytes.NewReader(body), int64(len(body)))
	emgtest.Check(t, err)
	var progress struct{ Done float64 }
	if s.call(&progress, "GET", "/api/v1/progress?name=mine", ""); len(archive.File) != 4 || progress.Done != 1 {
		t.Errorf("%d files, with progress at %g", len(archive.File), progress.Done)
	}
}
