package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

// countedTable has no header: a counter that wraps, two muscles, and a label.
func countedTable(t *testing.T, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var table strings.Builder
	for i := range 2000 {
		label := i / 500 % 2
		size := 5 + 40*float64(label)
		fmt.Fprintf(&table, "%d,%.0f,%.0f,%d\n", i%256, size*random.NormFloat64(), 9*random.NormFloat64(), label)
	}
	return writeFile(t, "armband.csv", table.String())
}

type inspectedChannels struct {
	Channels   []struct{ Name, Kind, Unit, Reason string }
	Remembered string
}

func TestChannelsAreAskedAboutCorrectedAndRememberedInTheBrowser(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	second := countedTable(t, 2)
	p := s.browse("/import")
	p.set("[name=subject]", "S1")
	p.set("[name=rate]", "200")
	p.upload("#files", countedTable(t, 1))
	p.see("#questions li", "What is Channel 1?")
	p.see("#channels tbody tr:nth-child(2)", "it varies as EMG does")
	p.seeDrawn("#channels tbody tr:nth-child(2) canvas")
	p.audit("import-questions")
	p.click("#questions [value=other]")
	p.see("#questions li", "What is Channel 4?")
	p.click("#questions [value=kinematic]")
	p.until(element("#questions") + ".hidden")
	p.set("#channels tbody tr:nth-child(2) [name=channel]", "<b>Biceps")
	p.set("#channels tbody tr:nth-child(2) [name=unit]", "uV")
	p.click("#store")
	p.until(`location.pathname === "/sessions/1"`)

	var found inspectedChannels
	s.run(&found, "inspect", second)
	if got := fmt.Sprint(found.Channels[1]); got != "{<b>Biceps emg µV it varies as EMG does}" {
		t.Errorf("the command line reads the next file's muscle as %s", got)
	}

	p.open("/import")
	p.upload("#files", second)
	p.see("#remembered", "the names, kinds and units that you gave")
	p.until(element("#channels tbody tr:nth-child(4) [name=kind]") + `.value === "kinematic"`)
	p.until(element("#questions") + ".hidden")
	p.audit("import-remembered")
	p.click("#forget")
	p.see("#questions li", "What is Channel 1?")
	p.until(element("#channels tbody tr:nth-child(2) [name=channel]") + `.value === "Channel 2"`)

	var afterwards inspectedChannels
	s.run(&afterwards, "inspect", second)
	if afterwards.Remembered != "" {
		t.Errorf("still remembered: %s", afterwards.Remembered)
	}
}

func TestFilesWithOtherNamesAreJoinedInTheBrowserOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	p := newSinew(t).serve().browse("/import")
	other := strings.Replace(labelledTable, "Biceps", "BB", 1)
	p.set("[name=subject]", "S1")
	p.upload("#files", writeFile(t, "a.csv", labelledTable), writeFile(t, "b.csv", other))
	p.see("#questions", `b.csv has "BB" where a.csv has "Biceps"`)
	p.click("#store")
	p.see("#problem", "import them apart")
	p.click("#questions [value=same]")
	p.until(element("#questions") + ".hidden")
	p.click("#store")
	p.until(`location.pathname.startsWith("/sessions/")`)
}

func TestInspectingCreatesNoDataFolder(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	printed, err := s.command("inspect", countedTable(t, 1)).CombinedOutput()
	emgtest.Check(t, err)
	if !strings.Contains(string(printed), "--kinds") {
		t.Errorf("no doubt is given: %s", printed)
	}
	_, err = os.Stat(filepath.Join(s.folder, "sinew.db"))
	if !os.IsNotExist(err) {
		t.Errorf("the data folder has a database: %v", err)
	}
}
