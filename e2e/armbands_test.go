package e2e

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/storage"
)

// bringInReach installs the stand-in for Web Bluetooth.
func (p page) bringInReach(armband string) {
	p.t.Helper()
	script, err := os.ReadFile("testdata/bluetooth.js")
	emgtest.Check(p.t, err)
	evaluate[bool](p, fmt.Sprintf("%s; installArmband(%q)", script, armband))
}

// awaitSaved waits until the recording holds that many more seconds.
func (s *sinew) awaitSaved(seconds float64) {
	s.t.Helper()
	var status struct{ Committed float64 }
	s.call(&status, "GET", "/api/v1/run", "")
	wanted := status.Committed + seconds
	emgtest.Eventually(s.t, "samples", func() bool {
		s.call(&status, "GET", "/api/v1/run", "")
		return status.Committed > wanted
	})
}

// recordThroughADropout returns the session's streams and their samples.
func (s *sinew) recordThroughADropout(p page, armband, dropout string) ([]emg.Stream, []emg.Block) {
	s.t.Helper()
	p.click("#connect")
	p.see("#state", "Ada's armband has sent")
	s.call(new(any), "POST", "/api/v1/run", fmt.Sprintf(`{"subject": "S1", "sources": ["push:%s"]}`, armband))
	s.awaitSaved(2.5)
	evaluate[bool](p, "standIn.refusals = 1; "+dropout+"; true")
	p.until("standIn.connections === 2")
	p.see("#state", "and lost at least")
	s.awaitSaved(0) // which passes over the gap
	s.awaitSaved(1.5)
	s.call(new(any), "POST", "/api/v1/run/stop", "{}")
	if connections := evaluate[int](p, "standIn.connections"); connections != 2 {
		s.t.Errorf("it connected %d times, want twice", connections)
	}

	store, err := storage.Open(s.t.Context(), s.folder)
	emgtest.Check(s.t, err)
	defer store.Close()
	stored, err := store.Session(s.t.Context(), 1)
	emgtest.Check(s.t, err)
	var blocks []emg.Block
	for i, stream := range stored.Streams {
		block, err := store.Read(s.t.Context(), stored, i, emg.Span{End: stream.Length})
		emgtest.Check(s.t, err)
		blocks = append(blocks, block)
	}
	return stored.Layout(), blocks
}

// standInNumber reads the number that the stand-in spells in each EMG sample.
func standInNumber(row []float64) float64 { return row[0] + 128*row[1] }

// checkStandInEMG wants each sample in its exact place up to the dropout, and near it afterwards.
func checkStandInEMG(t *testing.T, block emg.Block, rateHz float64) {
	t.Helper()
	const exactSeconds, slackSeconds, numbers = 2, 0.3, 128 * 128
	shift, lost := math.NaN(), 0
	for i := range block.Len() {
		row := block.Row(i)
		exact := float64(i) < exactSeconds*rateHz
		if math.IsNaN(row[0]) {
			if exact {
				lost++
			}
			continue
		}
		if math.IsNaN(shift) {
			shift = standInNumber(row) - float64(i)
		}
		off := math.Remainder(standInNumber(row)-float64(i)-shift, numbers)
		if (exact && off != 0) || math.Abs(off) > slackSeconds*rateHz {
			t.Fatalf("sample %d is %g from its place", i, off)
		}
		if want := []float64{-128, 127, -1, 0, 1, 50}; !slices.Equal(row[2:], want) {
			t.Fatalf("sample %d ends %g, want %g", i, row[2:], want)
		}
	}
	if share := float64(lost) / (exactSeconds * rateHz); share < 0.02 || share > 0.15 {
		t.Errorf("%.0f%% of the first samples are missing, and the stand-in loses 4 to 10%%", 100*share)
	}
}

func TestAGForceIsRecordedThroughTheBrowser(t *testing.T) {
	s := newSinew(t).serve()
	p := s.browse("/gforce")
	p.bringInReach("gforce")
	streams, blocks := s.recordThroughADropout(p, "gforce", "standIn.device.gatt.disconnect()")
	if len(streams) != 1 || streams[0].Name != "gforce" || streams[0].RateHz != 500 {
		t.Fatalf("the streams are %+v", streams)
	}
	checkStandInEMG(t, blocks[0], 500)
}

func TestAMyoIsRecordedThroughTheBrowser(t *testing.T) {
	s := newSinew(t).serve()
	p := s.browse("/myo")
	p.bringInReach("myo")
	streams, blocks := s.recordThroughADropout(p, "myo", "standIn.hung = true")
	if len(streams) != 2 || streams[0].RateHz != 200 || streams[1].RateHz != 50 {
		t.Fatalf("the streams are %+v", streams)
	}
	if angles, _ := streams[1].Only(emg.KindKinematic); !slices.Equal(angles.Names(), []string{"roll", "pitch", "yaw"}) {
		t.Errorf("the angles are %q", angles.Names())
	}
	checkStandInEMG(t, blocks[0], 200)

	compared := 0
	for i := range 100 {
		motion, number := blocks[1].Row(i), standInNumber(blocks[0].Row(4*i))
		if math.IsNaN(motion[0]) || math.IsNaN(number) {
			continue
		}
		compared++
		// Roll turns by 1° a sample. A lost notification repeats the one before, and one that is late takes the next.
		if off := math.Remainder(motion[0]+64-number/4, 128); math.Abs(off) > 2.1 {
			t.Fatalf("the roll of motion sample %d is %.1f° from that at its EMG", i, off)
		}
		want := []float64{-20, 100, 0.5, -0.25, 1, 50, 0, -2000}
		if !slices.EqualFunc(motion[1:], want, func(a, b float64) bool { return math.Abs(a-b) < 0.02 }) {
			t.Fatalf("motion sample %d ends %.2f, want %g", i, motion[1:], want)
		}
	}
	if compared < 80 {
		t.Errorf("only %d of 100 motion samples could be compared", compared)
	}
}

// saveExchange returns the file that the page offers.
func (p page) saveExchange() string {
	p.t.Helper()
	evaluate[bool](p, `URL.createObjectURL = (blob) => ((window.saved = blob), "#"); true`)
	p.click("#save")
	p.see("#saved", "-exchange.json")
	return evaluate[string](p, "saved.text()")
}

func TestAnArmbandsExchangeIsSavedAndReplayed(t *testing.T) {
	t.Parallel()
	_, err := exec.LookPath("node")
	if err != nil {
		t.Skip("needs Node.js")
	}
	p := newSinew(t).serve().browse("/setup")
	p.set("#sources select", "push:myo")
	p.see(`#sources a[href="/myo"]`, "Pair the armband")
	p.open("/myo")
	p.bringInReach("myo")

	const emgService = `standIn.services["d5060005-a904-deb9-4748-2c7f4a124842"]`
	evaluate[bool](p, "window.withheld = "+emgService+"; delete "+emgService)
	p.click("#connect")
	p.see("#problem", "lacks the characteristic d5060105")
	if failed := p.saveExchange(); !strings.Contains(failed, `"action":"fail"`) {
		t.Errorf("the exchange does not say how it ended: %s", failed)
	}

	evaluate[bool](p, emgService+" = withheld; true")
	p.click("#connect")
	p.see("#state", "has sent")
	saved := p.saveExchange()
	if strings.Contains(saved, "Ada") || !strings.Contains(saved, `"hex":"090101"`) {
		t.Errorf("the exchange must hold the commands, and no name: %.2000s", saved)
	}
	replay := filepath.Join(emgtest.Root(), "static", "tests", "replay.js")
	output, err := exec.CommandContext(t.Context(), "node", replay, writeFile(t, "myo.json", saved)).Output()
	emgtest.Check(t, err)
	var streams []struct{ Samples, Missing float64 }
	emgtest.Check(t, json.Unmarshal(output, &streams))
	// A busy machine stretches the ten seconds.
	if got := streams[0]; got.Samples < 1800 || math.Abs(got.Missing/got.Samples-0.04) > 0.005 {
		t.Errorf("the replay gives %+v, want ten seconds at 200 Hz with 4%% lost", got)
	}
	if got := streams[1]; math.Abs(got.Samples-streams[0].Samples/4) > 1 {
		t.Errorf("the replay's motion is %+v, want a quarter as many samples", got)
	}
	p.audit("myo-paired")
}
