package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

const dataSetPattern = "S{subject}/{session}/{arm}_R_{repetition}_C_{movement}.csv"

// writeDataSet makes two subjects' visits, of which the first has more files than a browser lists at once, and the
// last has one that is damaged. It returns the root and that file.
func writeDataSet(t *testing.T) (root, damaged string) {
	t.Helper()
	root = filepath.Join(t.TempDir(), "gestures")
	names := []string{"S1/day2/up_R_1_C_fist.csv", "S2/day1/up_R_1_C_fist.csv", "S2/day1/down_R_1_C_open.csv"}
	for repetition := range 105 {
		names = append(names, fmt.Sprintf("S1/day1/up_R_%d_C_fist.csv", repetition+1))
	}
	for i, name := range names {
		path := filepath.Join(root, name)
		emgtest.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		emgtest.Check(t, os.WriteFile(path, []byte(trialText(i)), 0o600))
	}
	damaged = filepath.Join(root, names[2])
	emgtest.Check(t, os.WriteFile(damaged, []byte("1,2\n3,<b>x</b>\n5,6\n"), 0o600))
	return root, damaged
}

func trialText(seed int) (text string) {
	for i := range 40 {
		text += fmt.Sprintf("%d,%d\n", (seed+1)*(i*i+1)%211-105, (seed+7)*(i*i*i+1)%199-99)
	}
	return text
}

// drop lets go of files or folders over the page, as a file manager would.
func (p page) drop(paths ...string) {
	p.t.Helper()
	p.until(element("#drop"))
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, kind := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		event := input.DispatchDragEventParams{Type: kind, X: 200, Y: 200, Data: data}
		_, err := chromedp.Call(p.ctx, input.DispatchDragEvent, event)
		emgtest.Check(p.t, err)
	}
}

func TestADroppedDataSetIsPreviewedStoredAndToppedUp(t *testing.T) {
	t.Parallel()
	root, damaged := writeDataSet(t)
	p := newSinew(t).serve().browse("/import")
	p.drop(root)
	p.see("#chosen", "108 files")
	p.set("[name=rate]", "200")
	p.set("[name=pattern]", dataSetPattern)
	p.see("#outcome", "This will make 3 sessions of 2 subjects.")
	p.see("#visits tr:last-child td:nth-child(5)", "arm: down, up")
	p.audit("import-preview")
	p.click("#store")
	p.see("#outcome", "Stored 3 sessions of 2 subjects. 1 file failed")
	p.see("#failed", `S2/day1/down_R_1_C_open.csv: line 2, column 2: "<b>x</b>"`)
	p.audit("import-outcome")

	emgtest.Check(t, os.WriteFile(damaged, []byte(trialText(2)), 0o600))
	p.drop(root)
	p.see("#outcome", "This will make 1 session of 1 subject.")
	p.see("#visits tbody tr", "Already in Session 1")
	p.click("#store")
	p.click(`#visits a[href="/sessions/4"]`)
	p.see("#trials", "arm: down")

	p.click("#redate")
	p.set("#ask [name=answer]", "2021-03-25 14:30")
	p.set("#ask [name=author]", "AB")
	p.click("#ask [value=ok]")
	p.see("#date", "2021-03-25 14:30")
	p.audit("review-conditions")
	p.click("label:has([value=History])")
	p.see("#events", "to 2021-03-25 14:30AB")
	p.open("/sessions")
	p.see("#sessions tbody tr:last-child", "2021-03-25 14:30")
}

func TestEventsAreAddedInTheBrowser(t *testing.T) {
	t.Parallel()
	p := newSinew(t).serve().browse("/import")
	p.drop(writeFile(t, "walk.csv", "time (s),Soleus (mV)\n5.000,1\n5.001,-2\n5.002,3\n5.003,-1\n"))
	p.see("#summary", "no trials")
	p.upload("#events", writeFile(t, "steps.csv", "time;event\n5,001;Strike\n5,003;Off\n"))
	p.see("#summary", "2 markers")
	p.click("[name=marker_trials]")
	p.see("#summary", "2 trials")
	p.set("[name=subject]", "W1")
	p.click("#store")
	p.see("#trials", "Strike")
}

func TestADataSetIsImportedAndDatedByTheCommandLine(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	root, damaged := writeDataSet(t)
	args := []string{"import", root, "--rate", "200", "--pattern", dataSetPattern}
	var result struct {
		Sessions []int64
		Visits   []struct{ Subject string }
		Failed   []struct{ File string }
	}
	s.run(&result, append(args, "--dry-run")...)
	if len(result.Visits) != 3 || len(s.sessions()) != 0 {
		t.Errorf("a dry run gave %+v, and stored %v", result, s.sessions())
	}

	printed, err := s.command(append(args, "--json")...).Output()
	emgtest.Check(t, json.Unmarshal(printed, &result))
	if err == nil {
		t.Error("a file failed, but the command did not")
	}
	if len(result.Sessions) != 3 || len(result.Failed) != 1 || !strings.HasSuffix(result.Failed[0].File, "open.csv") {
		t.Errorf("the first run gave %s", printed)
	}

	emgtest.Check(t, os.WriteFile(damaged, []byte(trialText(2)), 0o600))
	s.run(&result, args...)
	var trials []struct{ Conditions map[string]string }
	s.run(&trials, "trials", "4")
	if got := fmt.Sprint(result.Sessions, trials); got != "[4] [{map[arm:down]}]" {
		t.Errorf("the second run stored %s", got)
	}

	s.run(new(any), "date", "2", "2021-03-25T14:30:00Z", "--author", "AB")
	var sessions []struct{ Started time.Time }
	s.run(&sessions, "sessions")
	if want := time.Date(2021, 3, 25, 14, 30, 0, 0, time.UTC); !sessions[1].Started.Equal(want) {
		t.Errorf("session 2 is dated %v, want %v", sessions[1].Started, want)
	}
}
