package report_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/processing"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/storage"
)

// importSignals imports so many seconds at 1000 Hz, in µV. A little noise keeps them from seeming clipped.
func importSignals(t *testing.T, l *lab.Lab, names string, seconds int, at func(c int, s float64) float64) int64 {
	t.Helper()
	var file strings.Builder
	random, channels := rand.New(rand.NewPCG(1, 2)), strings.Split(names, ",")
	file.WriteString(strings.Join(channels, " (uV),") + " (uV)\n")
	for i := range 1000 * seconds {
		cells := make([]string, len(channels))
		for c := range cells {
			cells[c] = fmt.Sprintf("%.4f", at(c, float64(i)/1000)+random.NormFloat64())
		}
		file.WriteString(strings.Join(cells, ",") + "\n")
	}
	path := filepath.Join(t.TempDir(), "signals.csv")
	emgtest.Check(t, os.WriteFile(path, []byte(file.String()), 0o600))
	return labtest.Import(t, l, path, ingest.Options{RateHz: 1000})
}

// tone has an RMS of 1 in any 100 ms.
func tone(s float64) float64 { return math.Sin(2*math.Pi*110*s) + math.Sin(2*math.Pi*130*s+1) }

func steady(c int, s float64) float64 { return 20 * float64(c+1) * tone(s) }

func measuredWith(t *testing.T, l *lab.Lab, id int64, choice processing.Choice) *report.Measures {
	t.Helper()
	m, err := l.Reporter.MeasuresWith(t.Context(), id, choice)
	emgtest.Check(t, err)
	return m
}

func meanNear(t *testing.T, m *report.Measures, column report.Column, want, within float64) {
	t.Helper()
	got := value(t, m, m.Movements[0].Means, column)
	t.Logf("%v over %s is %.4g", column, m.Over, got)
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%v is %.4g, want %g", column, got, want)
	}
}

func mentions(t *testing.T, texts []string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(texts, "\n"), phrase) {
			t.Errorf("nothing says %q in %q", phrase, texts)
		}
	}
}

func methodsOf(t *testing.T, l *lab.Lab, id int64, m *report.Measures) []string {
	t.Helper()
	detail, err := l.Review.Detail(t.Context(), id)
	emgtest.Check(t, err)
	return []string{report.Methods(detail, m)}
}

func rmsOf(muscle, unit string) report.Column {
	return report.Column{Measure: "RMS", Of: muscle, Unit: unit}
}

func changed(change func(*processing.Processing)) processing.Choice {
	p := processing.Standard()
	change(&p)
	return processing.Choice{Processing: &p}
}

func TestEveryNormalisation(t *testing.T) {
	l := labtest.Open(t)
	mvc := importSignals(t, l, "Soleus,TIB.ANT. LT", 6, func(_ int, s float64) float64 {
		return []float64{2, 400, 2, 2, 100, 2}[int(s)] * tone(s)
	})
	id := importSignals(t, l, "LTIB,Other", 4, steady)
	for name, c := range map[string]struct {
		n             processing.Normalisation
		unit          string
		want          float64
		warns, method string
	}{
		"a session": {
			processing.Normalisation{To: processing.MVC, Session: mvc},
			"%MVC", 5, "LTIB with TIB.ANT. LT", "greatest peak in session 1.",
		},
		"a span": {
			processing.Normalisation{To: processing.MVC, Session: mvc, Start: 3, End: 6},
			"%MVC", 20, "no %MVC for Other: session 1 has no channel", "from 3.0 s to 6.0 s",
		},
		"a value": {
			processing.Normalisation{To: processing.Typed, Values: map[string]float64{"ltib": 80}},
			"%ref", 25, "no %ref for Other", "80 µV for LTIB",
		},
		"the mean": {processing.Normalisation{To: processing.TaskMean}, "%mean", 100, "whole recording", "its mean"},
		"the peak": {processing.Normalisation{To: processing.TaskPeak}, "%peak", 98, "whole recording", "its greatest"},
	} {
		t.Run(name, func(t *testing.T) {
			m := measuredWith(t, l, id, processing.Choice{Normalisation: &c.n})
			meanNear(t, m, rmsOf("LTIB", c.unit), c.want, c.want/50)
			mentions(t, m.Warnings, c.warns)
			mentions(t, methodsOf(t, l, id, m), c.method)
			if slices.Contains(m.Keys, "rms_mvc") != (c.unit == "%MVC") {
				t.Errorf("the keys are %v", m.Keys)
			}
		})
	}
}

func TestSettingsAreAnEditThatCanBeUndoneAndSigned(t *testing.T) {
	l := labtest.Open(t)
	id := importSignals(t, l, "A,B", 4, steady)
	mentions(t, measuredWith(t, l, id, processing.Choice{}).Notes, "No pair of antagonists", "No pair of left")
	choice := changed(func(p *processing.Processing) { p.Gain, p.ZeroLag, p.Envelope = 10, true, processing.Mean })
	choice.Pairs = &processing.Pairs{Antagonists: [][2]string{{"A", "B"}}, Sides: [][2]string{{"0:0", "0:1"}}}
	revision := labtest.Edit(t, l, id, edit.Request{Action: "settings", Choice: choice})
	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: revision})
	meanNear(t, measuredWith(t, l, id, processing.Choice{}), rmsOf("A", "µV"), 20, 0.1)

	labtest.Edit(t, l, id, edit.Request{Action: "settings", Choice: choice})
	labtest.Edit(t, l, id, edit.Request{Action: storage.SignOff, Author: "AB"})
	m := measuredWith(t, l, id, processing.Choice{})
	meanNear(t, m, rmsOf("A", "µV"), 2, 0.01)
	meanNear(t, m, report.Column{Measure: "Co-contraction", Of: "A / B", Unit: "%"}, 200.0/3, 0.2)
	meanNear(t, m, report.Column{Measure: "Symmetry index", Of: "B / A", Unit: "%"}, 200.0/3, 0.2)
	mentions(t, methodsOf(t, l, id, m), "gain of 10", "zero-lag Butterworth band-pass", "moving mean of 100 ms")
	mentions(t, measuredWith(t, l, id, changed(func(*processing.Processing) {})).Warnings, "not the signed settings")
}

func TestUnsoundSettingsAreRefused(t *testing.T) {
	l := labtest.Open(t)
	id := importSignals(t, l, "A,B", 2, steady)
	mvc := func(start, end float64) processing.Choice {
		n := processing.Normalisation{To: processing.MVC, Session: id, Start: start, End: end}
		return processing.Choice{Normalisation: &n}
	}
	for says, choice := range map[string]processing.Choice{
		"give a processing":    {},
		"must be under":        changed(func(p *processing.Processing) { p.HighPassHz = 460 }),
		"leaves nothing":       changed(func(p *processing.Processing) { p.HighPassHz, p.LowPassHz = 460, 0 }),
		"order is from 1 to 8": changed(func(p *processing.Processing) { p.Order = 1000 }),
		"not NaN":              changed(func(p *processing.Processing) { p.WindowMS = math.NaN() }),
		"ends at 2.0 s":        mvc(5, 6),
		"unlike 2 to 1 s":      mvc(2, 1),
		`no EMG channel "C"`:   {Pairs: &processing.Pairs{Sides: [][2]string{{"A", "C"}}}},
		"different channels":   {Pairs: &processing.Pairs{Sides: [][2]string{{"A", "0:0"}}}},
	} {
		_, err := l.Editor.Apply(t.Context(), id, edit.Request{Action: "settings", Choice: choice})
		emgtest.Refused(t, err, emg.ErrInvalid, says)
	}
}

func TestPresetsAreKeptByName(t *testing.T) {
	l, own := labtest.Open(t), processing.Standard()
	_, err := l.Reporter.SavePreset(t.Context(), own)
	emgtest.Refused(t, err, emg.ErrConflict, "built in")
	own.Name, own.NotchHz = "Ours", 50
	_, err = l.Reporter.SavePreset(t.Context(), own)
	emgtest.Check(t, err)
	if got, err := l.Reporter.Preset(t.Context(), "Ours"); got != own {
		t.Errorf("got %+v, %v", got, err)
	}
	emgtest.Check(t, l.Reporter.DeletePreset(t.Context(), "Ours"))
	_, err = l.Reporter.Preset(t.Context(), "Ours")
	emgtest.Refused(t, err, emg.ErrNotFound, "standard, gait and synergies")
}

func TestANotchIsOfferedForHumAndBringsItsChannelBack(t *testing.T) {
	l := labtest.Open(t)
	id := importSignals(t, l, "A,B", 20, func(c int, s float64) float64 {
		return steady(c, s) + float64(c)*100*math.Sin(2*math.Pi*50*s)
	})
	mentions(t, measuredWith(t, l, id, processing.Choice{}).Warnings, "50 Hz is 76% of the power of B", "swamped")
	m := measuredWith(t, l, id, changed(func(p *processing.Processing) { p.NotchHz = 50 }))
	meanNear(t, m, rmsOf("B", "µV"), 40, 0.5)
	mentions(t, methodsOf(t, l, id, m), "notch at 50 Hz", "but for the hum")
	if strings.Contains(strings.Join(m.Warnings, ""), "hum") {
		t.Errorf("with the notch: %q", m.Warnings)
	}
}

func TestTheHeartbeatIsRemovedFromTheTrunkAlone(t *testing.T) {
	l := labtest.Open(t)
	id := importSignals(t, l, "Left erector spinae,Soleus", 20, func(_ int, s float64) float64 {
		z := (math.Mod(s, 0.9) - 0.45) / 0.009
		return 5*math.Sin(2*math.Pi*(100+2*s)*s)*math.Sqrt2 + 400*math.Exp(-z*z/2)
	})
	m := measuredWith(t, l, id, changed(func(p *processing.Processing) { p.Heartbeat = processing.Trunk }))
	meanNear(t, m, rmsOf("Left erector spinae", "µV"), 5, 0.5)
	if kept := value(t, m, m.Movements[0].Means, rmsOf("Soleus", "µV")); kept < 15 {
		t.Errorf("the soleus has lost its heartbeat too: %g µV", kept)
	}
	mentions(t, methodsOf(t, l, id, m), "heartbeat was removed from Left erector spinae by")
}

func TestFatigueIsFollowedThroughALongHoldButNotAShortOne(t *testing.T) {
	l := labtest.Open(t)
	falling := func(_ int, s float64) float64 { return 20 * math.Sin(2*math.Pi*(120-0.25*s)*s) }
	id := importSignals(t, l, "A", 40, falling)
	labtest.Edit(t, l, id, edit.Request{Action: "add", Movement: "short", From: 1, To: 2.5})
	labtest.Edit(t, l, id, edit.Request{Action: "add", Movement: "long", From: 5, To: 35})
	m := measuredWith(t, l, id, processing.Choice{})
	if len(m.Fatigue) != 1 {
		t.Fatalf("the lines are %+v", m.Fatigue)
	}
	f := m.Fatigue[0]
	if len(f.Hz) != 30 || math.Abs(float64(f.Slope+0.5)) > 0.01 || math.Abs(float64(f.Intercept-120)) > 0.5 {
		t.Errorf("the line is %+v, want 120 Hz less 0.5 Hz/s", f)
	}
	slope := value(t, m, m.Trials[0].Values, report.Column{Measure: "Fatigue slope", Of: "A", Unit: "Hz/s"})
	if !math.IsNaN(slope) {
		t.Errorf("a hold of 1.5 s has a slope of %g", slope)
	}
	mentions(t, m.Notes, "a hold of 2 s, which 1 of 2 lack")
}

func importClinic(t *testing.T, l *lab.Lab, name string, options ingest.Options) int64 {
	t.Helper()
	return labtest.Import(t, l, emgtest.Data(t, "../samples/clinic/"+name), options)
}

func TestTheNoraxonWalkInPercentOfItsMVC(t *testing.T) {
	l := labtest.Open(t)
	mvc := importClinic(t, l, "noraxon/mvc.zip", ingest.Options{})
	walk := importClinic(t, l, "noraxon/walk.zip", ingest.Options{})
	n := processing.Normalisation{To: processing.MVC, Session: mvc}
	m := measuredWith(t, l, walk, processing.Choice{Normalisation: &n})
	meanNear(t, m, rmsOf("BICEPS FEM. RT", "%MVC"), 7.0, 0.3)
	meanNear(t, m, rmsOf("RECTUS FEM. RT", "%MVC"), 6.7, 0.3)
	mentions(t, m.Warnings, "no %MVC for GLUT. MED. RT")
	if slices.Contains(m.Keys, "fatigue_slope") {
		t.Error("strides have fatigue slopes of their own")
	}
}

func TestTheCurlsTire(t *testing.T) {
	l := labtest.Open(t)
	m := measuredWith(t, l, importClinic(t, l, "curls/biceps.csv", ingest.Options{RateHz: 1000}), processing.Choice{})
	if len(m.Fatigue) != 1 {
		t.Fatalf("the lines are %+v", m.Fatigue)
	}
	f := m.Fatigue[0]
	if len(f.Hz) != 30 || math.Abs(float64(f.Slope/-0.144-1)) > 0.1 || math.Abs(float64(f.R+0.87)) > 0.03 {
		t.Errorf("%d points fall by %.3f Hz/s with r = %.2f", len(f.Hz), f.Slope, f.R)
	}
}

func TestHumIsFoundInTheKneeRecording(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "knee/1Nsen.txt"), ingest.Options{})
	advice, err := l.Reporter.Advice(t.Context(), id)
	emgtest.Check(t, err)
	if hum := advice.Hum; hum == nil || hum.Hz != 60 || hum.Channel != "ST" || math.Abs(hum.Share-0.5) > 0.1 {
		t.Errorf("the hum is %v", hum)
	}
}
