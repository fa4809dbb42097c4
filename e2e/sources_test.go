//go:build unix

package e2e

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/acquisition/sourcetest"
	"sinew/emg/emgtest"
	"sinew/lab/rig"
	"sinew/storage"
)

// plugBoard returns the port of a board that prints its clock, a muscle and a load cell at 250 Hz.
func plugBoard(t *testing.T) string {
	d := sourcetest.NewDriftingDevice(200)
	return d.Plug(t, func(wire *os.File) {
		fmt.Fprint(wire, "Starting up\r\n")
		d.Play(wire, 250, func(n int64) []byte { return fmt.Appendf(nil, "%d,%d,%d\r\n", 4*n, 500+n*n%41, 300+n%2*2) })
	})
}

func TestSourcesAreSetUpWithoutAURLSavedAndUsedAgain(t *testing.T) {
	port, stream := plugBoard(t), "Amplifier "+rand.Text()[:6]
	sourcetest.ServeLSL(t, sourcetest.NewDevice(), stream)
	s := newSinew(t).serve()
	p := s.browse("/setup")
	const board, outlet = ".source.addressed:nth-child(1) ", ".source.addressed:nth-child(2) "
	p.set("[name=protocol]", "")

	p.set(board+"select", "serial:?format=lines")
	p.set(board+"[data-setting=target]", port)
	p.see(board+".glimpse", "About 250 lines came a second")
	p.until(element(board+"[data-setting=column-1]") + `.value === "ms"`)
	p.see(board+".printed li:nth-child(3)", "302")
	p.set(board+"[data-setting=column-3]", "sensor")
	p.set(board+"[data-setting=scale]", "4.88")
	for part, value := range map[string]string{"name": "Grip", "unit": "N", "scale": "0.5"} {
		p.set(board+"[data-setting=sensor-"+part+"]", value)
	}
	p.see("#levels", "Grip150.5 N")
	p.audit("setup-serial")
	p.click("#levels .zero")
	p.until(`Math.abs(parseFloat(` + element("#levels output") + `.textContent.replace("−", "-"))) < 0.1`)

	p.click("#add-source")
	p.set(outlet+"select", "lsl:")
	p.click(outlet + ".finder .link")
	p.until(`[...document.querySelectorAll(".found")].find((b) => b.textContent.startsWith("` + stream + `"))?.click() ?? ` +
		element(outlet+"[data-setting=target]") + `.value`)
	p.set(outlet+"[data-setting=latency]", "12")
	p.until(`document.querySelectorAll("#muscles input").length === 2`)
	p.set("#muscles input", "<b>Flexor</b>")
	p.set("[name=mains]", "60")
	p.click("#save-setup")
	p.set("[name=setup-name]", "Grip <i>rig</i>")
	p.click("#name-setup [value=ok]")
	p.see("[name=saved]", "Grip <i>rig</i>")

	check := func(id int) {
		t.Helper()
		var session storage.Session
		s.call(&session, "GET", fmt.Sprint("/api/v1/sessions/", id), "")
		if got, want := session.Muscles(), []string{"<b>Flexor</b>", "Biceps"}; !slices.Equal(got, want) {
			t.Errorf("muscles %q, want %q", got, want)
		}
		if got := session.Streams[0].Channels[1]; got.Name != "Grip" || got.Unit != "N" {
			t.Errorf("the sensor is %v", got)
		}
		if session.MainsHz != 60 || session.Streams[1].Latency != 0.012 {
			t.Errorf("mains %g Hz, latency %g s", session.MainsHz, session.Streams[1].Latency)
		}
	}
	p.open("/setup")
	p.until(element("#sources input") + `?.value === "sim:" && !` + element("[name=saved]") + ".disabled")
	p.set("[name=saved]", "Grip <i>rig</i>")
	p.see("#levels", "Grip")
	p.set("[name=protocol]", "") // which must leave the muscles their names
	p.seeDrawn("#scope canvas")
	p.audit("setup-saved")
	p.set("[name=subject]", "S01")
	p.set("[name=duration]", "1")
	p.click("#start")
	p.until(`location.pathname === "/console" || ` + element("#confirm-faults[open] [value=start]") + "?.click()")
	p.see("#finished", "")
	check(1)

	s.run(new(any), "record", "--subject", "S02", "--duration", "1s", "--setup", "Grip <i>rig</i>")
	check(2)
	out := t.TempDir()
	s.run(new(any), "export", "2", "--format", "bids", "--out", out)
	sidecars, _ := filepath.Glob(filepath.Join(out, "*/*/emg/*_emg.json"))
	sidecar, err := os.ReadFile(sidecars[0])
	emgtest.Check(t, err)
	if !strings.Contains(string(sidecar), `"PowerLineFrequency": 60`) {
		t.Errorf("the mains is not in %s", sidecar)
	}
	s.fails("no set-up named", "record", "--subject", "S02", "--duration", "1s", "--setup", "other")
	s.run(new(any), "setup", "delete", "Grip <i>rig</i>")
	var left []rig.Setup
	s.run(&left, "setup")
	if len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestSetUpProbesASourceAndOffersTheExchange(t *testing.T) {
	t.Parallel()
	source := sourcetest.Trigno{}.Serve(t, sourcetest.NewDevice())
	p := newSinew(t).serve().browse("/setup")
	p.set("#sources input", source)
	p.until(`document.querySelectorAll("#muscles input").length === 2`)
	p.click("#sources .probe")
	p.see("#probe-findings", "Trigno EMG is set to 1925.93 Hz, and was measured at 192")
	p.see("#probe-findings table", "EMG 5")
	p.see("#probe-file", "Save the raw exchange")
	p.audit("setup-probe")
	p.click("#probe [value=ok]")
	p.see("#faults", "Trigno sensor 5 gives raw channels")
}

func TestAProbeIsSavedAndPlayedBackFromTheCommandLine(t *testing.T) {
	t.Parallel()
	s, file := newSinew(t), filepath.Join(t.TempDir(), "board.jsonl")
	var found, again rig.Findings
	s.run(&found, "probe", "serial:"+plugBoard(t)+"?format=lines&rate=250&columns=ms,emg,other&sensor=2,Left+grip", "--duration", "1s", "--save", file)
	s.run(&again, "probe", "--replay", file)
	for _, f := range []rig.Findings{found, again} {
		if got := f.Streams[0]; got.Received < 200 || *got.Channels[1].Range != [2]float64{300, 302} {
			t.Errorf("got %+v", f)
		}
	}
	text, err := os.ReadFile(file)
	emgtest.Check(t, err)
	if strings.Contains(string(text), "grip") {
		t.Error("the file holds what the user called a channel")
	}
	s.run(&found, "probe", "serial:"+plugBoard(t)+"?format=lines&rate=250&columns=ms,emg,emg&scale=2&sensor=2,Grip", "--duration", "1s")
	if !strings.Contains(strings.Join(found.Warnings, " "), "Grip is on an EMG column") {
		t.Errorf("warnings %q", found.Warnings)
	}
	var recorded struct{ Warnings []string }
	s.run(&recorded, "record", "--subject", "S1", "--duration", "1s", "--source", "serial:"+plugBoard(t)+"?format=lines&rate=1000&columns=ms,emg,emg")
	if !strings.Contains(strings.Join(recorded.Warnings, " "), "Serial board lost") {
		t.Errorf("a board that sends one sample in four gave the warnings %q", recorded.Warnings)
	}
	s.fails("already there", "probe", "sim:", "--save", file)
	s.fails("could not be reached", "probe", "serial:"+file+"?format=cyton")
}
