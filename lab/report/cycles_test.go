package report_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"sinew/analysis/dsp"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/internal/cycles"
	"sinew/internal/processing"
	"sinew/internal/side"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/storage"
)

func cyclesOf(tb testing.TB, l *lab.Lab, id int64) *report.Cycles {
	tb.Helper()
	found, err := l.Reporter.Cycles(tb.Context(), id)
	emgtest.Check(tb, err)
	return found
}

func importWithEvents(tb testing.TB, l *lab.Lab, recording, events string, options ingest.Options) int64 {
	tb.Helper()
	input, err := ingest.OpenPath(recording)
	emgtest.Check(tb, err)
	defer input.Close()
	emgtest.Check(tb, input.AddEvents(events, "events.csv"))
	imported, err := l.Importer.Import(tb.Context(), input, "S1", options)
	emgtest.Check(tb, err)
	return imported.Session
}

func written(tb testing.TB, name string, contents []byte) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	emgtest.Check(tb, os.WriteFile(path, contents, 0o600))
	return path
}

// switchedWalk has strides of 1 s whose left strikes fall at 0.25 s past. Each soleus has an RMS of 100 µV from 20
// to 50% of its own stride, and 5 µV otherwise.
func switchedWalk(t *testing.T, l *lab.Lab) int64 {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("time,Left soleus (uV),Right soleus (uV),Left footswitch (V),Right footswitch (V)\n")
	for i := range 12_000 {
		var muscle, contact [2]float64
		for foot, ms := range []int{(i + 750) % 1000, (i + 250) % 1000} {
			muscle[foot] = 5 * random.NormFloat64()
			if ms >= 200 && ms < 500 {
				muscle[foot] *= 20
			}
			if ms < 600 {
				contact[foot] = 5
			}
		}
		text = fmt.Appendf(text, "%.3f,%.2f,%.2f,%g,%g\n", float64(i)/1000, muscle[0], muscle[1], contact[0], contact[1])
	}
	return labtest.Import(t, l, written(t, "walk.csv", text), ingest.Options{})
}

func expectNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, within)
	}
}

func TestAWalkOnFootswitches(t *testing.T) {
	l := labtest.Open(t)
	c := cyclesOf(t, l, switchedWalk(t, l))
	if c.Source != cycles.FromFootswitches || len(c.Warnings) > 0 || len(c.Sides) != 2 || len(c.Profiles) != 2 {
		t.Fatalf("%s gives %d sides and %d profiles, with %q", c.Source, len(c.Sides), len(c.Profiles), c.Warnings)
	}
	for i, of := range []side.Side{side.Left, side.Right} {
		p, burst := c.Profiles[i], c.Timings[i].Bursts[0]
		if p.Side != of || p.Cycles != 11 || p.Unit != "µV" || len(c.Timings[i].Bursts) != 1 {
			t.Errorf("%d cycles in %s, and %+v", p.Cycles, p.Unit, c.Timings[i])
		}
		expectNear(t, "cadence", c.Sides[i].Cadence, 120, 0.01)
		expectNear(t, "foot off", float64(p.FootOff), 60, 0.01)
		expectNear(t, "the burst's level", float64(p.Mean[35]), 93, 6) // the band takes 14% of white noise's power
		expectNear(t, "the level in swing", float64(p.Mean[80]), 4.65, 0.4)
		expectNear(t, "on", burst.On, 16, 1) // the envelope's window reaches 5% to each side
		expectNear(t, "off", burst.Off, 54, 1)
	}
}

func TestProfilesAreNormalised(t *testing.T) {
	l := labtest.Open(t)
	id := switchedWalk(t, l)
	typed := processing.Normalisation{To: processing.Typed, Values: map[string]float64{"Left soleus": 400}}
	scaled, err := l.Reporter.CyclesWith(t.Context(), id, processing.Choice{Normalisation: &typed})
	emgtest.Check(t, err)
	plain, left := cyclesOf(t, l, id).Profiles[0], scaled.Profiles[0]
	expectNear(t, "the mean", float64(left.Mean[35]), float64(plain.Mean[35])/4, 1e-9)
	expectNear(t, "the SD", float64(left.SD[35]), float64(plain.SD[35])/4, 1e-9)
	if left.Unit != "%ref" || scaled.Profiles[1].Unit != "µV" || len(scaled.Warnings) != 1 {
		t.Errorf("the units are %s and %s, with %q", left.Unit, scaled.Profiles[1].Unit, scaled.Warnings)
	}
}

func TestCyclesAreEdited(t *testing.T) {
	l := labtest.Open(t)
	id := switchedWalk(t, l)
	before := cyclesOf(t, l, id)
	third := before.Events[slices.IndexFunc(before.Events, func(e cycles.Event) bool { return e.Time == 2.25 })].ID
	type fields = edit.CycleRequest
	request := func(action string, at float64, own fields) edit.Request {
		return edit.Request{Action: action, From: at, To: at, Channel: "0:0", CycleRequest: own}
	}
	kept := func(n int) func(*report.Cycles) bool {
		return func(c *report.Cycles) bool { return len(c.Kept(side.Left)) == n && c.Profiles[0].Cycles == n }
	}
	remove, left := request("delete-event", 0, fields{Event: third}), fields{Side: side.Left}
	for name, c := range map[string]struct {
		requests []edit.Request
		holds    func(*report.Cycles) bool
	}{
		"move": {[]edit.Request{
			request("move-event", 2.4, fields{Event: third}), request("move-event", 2.3, fields{Event: third}),
		}, func(c *report.Cycles) bool { return kept(11)(c) && c.Kept(side.Left)[2].Start == 2.3 }},
		"delete": {[]edit.Request{remove}, kept(9)},
		"add": {[]edit.Request{
			remove, request("add-event", 2.26, fields{Side: side.Left, Kind: cycles.Strike}),
		}, kept(11)},
		"leave out": {[]edit.Request{request("leave-out-cycle", 5, left)}, kept(10)},
		"take back": {[]edit.Request{
			request("leave-out-cycle", 5, left), request("keep-cycle", 4.5, left),
		}, kept(11)},
		"keep an odd one": {[]edit.Request{remove, request("keep-cycle", 2, left)}, kept(10)},
		"another source": {
			[]edit.Request{request("cycles", 0, fields{Source: cycles.FromEMG})},
			func(c *report.Cycles) bool { return c.Estimated && len(c.Sides) == 2 },
		},
		"none": {
			[]edit.Request{request("cycles", 0, fields{Source: cycles.None})},
			func(c *report.Cycles) bool { return len(c.Cycles)+len(c.Profiles) == 0 },
		},
		"on and off": {
			[]edit.Request{request("on-off", 0, fields{Bursts: []cycles.Burst{{On: 90, Off: 10}}})},
			func(c *report.Cycles) bool { return c.Timings[0].Edited && c.Timings[0].Bursts[0].On == 90 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			var revisions []int
			for _, r := range c.requests {
				revisions = append(revisions, labtest.Edit(t, l, id, r))
			}
			if after := cyclesOf(t, l, id); !c.holds(after) {
				t.Errorf("%+v, %+v", after.Sides, after.Timings)
			}
			for _, revision := range slices.Backward(revisions) {
				labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: revision})
			}
			expectSame(t, cyclesOf(t, l, id), before)
		})
	}
	for words, r := range map[string]edit.Request{
		"within the session": request("move-event", 99, fields{Event: third}),
		"strike or off":      request("add-event", 1, fields{Kind: "hop"}),
		"left, right":        request("add-event", 1, fields{Kind: cycles.Off, Side: "up"}),
		"plates":             request("cycles", 0, fields{Source: "video"}),
		"whole or phases":    request("cycles", 0, fields{Scaling: "half"}),
		"from 0 to 100%":     request("on-off", 0, fields{Bursts: []cycles.Burst{{On: 5, Off: 120}}}),
		"overlaps":           request("on-off", 0, fields{Bursts: []cycles.Burst{{On: 5, Off: 20}, {On: 90, Off: 10}}}),
	} {
		r.Revision = cyclesOf(t, l, id).Revision
		_, err := l.Editor.Apply(t.Context(), id, r)
		emgtest.Refused(t, err, emg.ErrInvalid, words)
	}
	labtest.Edit(t, l, id, edit.Request{Action: storage.SignOff, Author: "AB"})
	signed, err := l.Reporter.Report(t.Context(), id)
	emgtest.Check(t, err)
	expectSame(t, signed.Cycles, before)
}

func expectSame(t *testing.T, got, want *report.Cycles) {
	t.Helper()
	got.Revision = want.Revision
	a, err := json.Marshal(got)
	emgtest.Check(t, err)
	b, err := json.Marshal(want)
	emgtest.Check(t, err)
	if !bytes.Equal(a, b) {
		t.Errorf("the cycles differ from those at first: %.300s", a)
	}
}

func TestACuedSessionHasOnAndOffTimesButNoCycles(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Record(t, l, "quick", "sim:?seed=1&channels=4")
	c := cyclesOf(t, l, id)
	if len(c.Cycles)+len(c.Available)+len(c.Warnings) > 0 {
		t.Errorf("%d cycles from %v, with %q", len(c.Cycles), c.Available, c.Warnings)
	}
	detail, err := l.Review.Detail(t.Context(), id)
	emgtest.Check(t, err)
	for _, trial := range detail.Attempts {
		first := math.Inf(1)
		for _, timing := range c.Timings {
			for _, burst := range timing.Bursts {
				if timing.Trial == trial.Number && burst.Off > trial.Onset {
					first = min(first, burst.On)
				}
			}
		}
		if trial.Movement != emg.Rest {
			expectNear(t, fmt.Sprint("the first muscle's onset in trial ", trial.Number), first, trial.Onset, 0.3)
		}
	}
}

func TestStridesOfPublicRecordings(t *testing.T) {
	l := labtest.Open(t)
	open := func(t *testing.T, name string, source cycles.Source) *report.Cycles {
		var options ingest.Options
		if strings.HasSuffix(name, ".txt") || strings.HasSuffix(name, ".csv") {
			options.RateHz = 1000
		}
		c := cyclesOf(t, l, labtest.Import(t, l, emgtest.Data(t, name), options))
		if c.Source != source || len(c.Sides) == 0 {
			t.Fatalf("%d cycles from %s, want some from %s", len(c.Cycles), c.Source, source)
		}
		return c
	}
	expectStride := func(t *testing.T, c cycles.Cycle, start, end, stance float64) {
		expectNear(t, "the start", c.Start, start, 0.006)
		expectNear(t, "the end", c.End, end, 0.006)
		expectNear(t, "stance", 100*(*c.FootOff-c.Start)/c.Seconds(), stance, 1.5)
	}
	t.Run("Qualisys", func(t *testing.T) {
		c := open(t, "formats/c3d/Qualisys.c3d", cycles.FromEvents)
		expectStride(t, c.Kept(side.Left)[0], 0.07, 1.015, 60)
		expectStride(t, c.Kept(side.Right)[0], 0.53, 1.51, 61)
	})
	t.Run("BTS", func(t *testing.T) { // by NumPy, at 20 N on plates 1 and 5
		expectStride(t, open(t, "formats/c3d/BTS.c3d", cycles.FromPlates).Kept(side.Left)[0], 3.515, 4.496, 56.8)
	})
	t.Run("Noraxon", func(t *testing.T) {
		c := open(t, "../samples/clinic/noraxon/walk.zip", cycles.FromEMG)
		expectNear(t, "the median stride", c.Sides[0].Seconds.Median, 1.03, 0.05*1.03)
	})
	t.Run("curls", func(t *testing.T) {
		c := open(t, "../samples/clinic/curls/biceps.csv", cycles.FromEMG)
		if c.Gait || c.Sides[0].Cycles != 29 {
			t.Errorf("30 curls give %+v, with gait %t", c.Sides, c.Gait)
		}
	})
	// The turns are model-labelled, from plots of the knee angle.
	for name, turns := range map[string][]float64{"1A": {6}, "5A": {10, 20.5, 38}, "1N": nil, "9N": nil} {
		t.Run(name, func(t *testing.T) {
			c := open(t, "knee/"+name+"mar.txt", cycles.FromAngle)
			for _, turn := range turns {
				if slices.ContainsFunc(c.Kept(side.None), func(c cycles.Cycle) bool { return c.Start < turn && turn < c.End }) {
					t.Errorf("the turn at %g s counts", turn)
				}
			}
			expectNear(t, "stance", c.Sides[0].Stance.Mean, 63, 7)
			sessions, err := l.Review.Sessions(t.Context())
			emgtest.Check(t, err)
			detail, err := l.Review.Detail(t.Context(), sessions[len(sessions)-1].ID)
			emgtest.Check(t, err)
			for _, trial := range detail.Attempts {
				if !slices.ContainsFunc(trial.Flags, func(f emg.Flag) bool { return f.Name == "part of a walk" }) {
					t.Errorf("the trial at %.1f s has only the flags %v", trial.Onset, trial.Flags)
				}
				if trial.Doubtful != (len(trial.Flags) > 1) {
					t.Errorf("the trial at %.1f s has %v, and doubtful is %t", trial.Onset, trial.Flags, trial.Doubtful)
				}
			}
		})
	}
}

func TestProfilesAgreeWithMusclesyneRgies(t *testing.T) {
	l, folder := labtest.Open(t), emgtest.Data(t, "../samples/clinic/walking")
	id := importWithEvents(t, l, filepath.Join(folder, "emg.csv"), filepath.Join(folder, "events.csv"), ingest.Options{})
	synergies := processing.Choice{Processing: &processing.BuiltIn()[2]}
	labtest.Edit(t, l, id, edit.Request{Action: "settings", Choice: synergies})
	labtest.Edit(t, l, id, edit.Request{Action: "cycles", CycleRequest: edit.CycleRequest{Scaling: cycles.Phases}})
	for _, inside := range []float64{2, 6} { // the package kept strides 2 to 4
		labtest.Edit(t, l, id, edit.Request{
			Action: "leave-out-cycle", From: inside, CycleRequest: edit.CycleRequest{Side: side.Right},
		})
	}
	text, err := os.ReadFile(filepath.Join(folder, "profiles.csv"))
	emgtest.Check(t, err)
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	emgtest.Check(t, err)
	profiles := cyclesOf(t, l, id).Profiles
	for column, name := range rows[0][1:] {
		p, theirs := profiles[column], make([]float64, 200)
		for i, row := range rows[1:] {
			value, err := strconv.ParseFloat(row[column+1], 64)
			emgtest.Check(t, err)
			theirs[i%200] += value
		}
		var got, want []float64
		for point, mean := range p.Mean {
			at, off := float64(point), float64(p.FootOff)
			position := 99 * at / off
			if at > off {
				position = 100 + 99*(at-off)/(100-off)
			}
			got, want = append(got, float64(mean)), append(want, dsp.Interpolate(theirs, position))
		}
		r := stat.Correlation(got, want, nil)
		t.Logf("%s: r = %.4f", name, r)
		if p.Channel != name || p.Side != side.Right || !(r >= 0.99) {
			t.Errorf("%s of the %s side correlates with %s at %.4f", p.Channel, p.Side, name, r)
		}
	}
}

// BenchmarkProfiles has 16 channels at 2 kHz, and 1,000 strides of 1 s on each side.
func BenchmarkProfiles(b *testing.B) {
	const channels, rateHz, strides = 16, 2000, 1000
	l, random := labtest.Open(b), rand.New(rand.NewPCG(1, 2))
	samples := make([]byte, 0, 2*channels*rateHz*(strides+2))
	for i := range cap(samples) / 2 {
		value := int16(random.NormFloat64() * (60 + 50*math.Sin(2*math.Pi*float64(i/channels)/rateHz)))
		samples = append(samples, byte(value), byte(value>>8))
	}
	events := []byte("time,event\n")
	for s := range strides + 1 {
		events = fmt.Appendf(events, "%[1]d.1,LHS\n%[1]d.2,RTO\n%[1]d.6,RHS\n%[1]d.7,LTO\n", s)
	}
	options := ingest.Options{RateHz: rateHz, Binary: fmt.Sprint("int16:", channels)}
	for c := range channels {
		options.Names = append(options.Names, fmt.Sprint([]string{"Left", "Right"}[c%2], " EMG ", c/2))
	}
	id := importWithEvents(b, l, written(b, "walk.bin", samples), written(b, "events.csv", events), options)
	for b.Loop() {
		l.Reporter.Forget()
		c := cyclesOf(b, l, id)
		if len(c.Profiles) != channels || c.Profiles[channels-1].Cycles != strides {
			b.Fatalf("%d profiles of %+v, with %q", len(c.Profiles), c.Sides, c.Warnings)
		}
	}
}

func TestAStridesPeakIsThatOfItsProfile(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "formats/c3d/BTS.c3d"), ingest.Options{})
	m := measuredWith(t, l, id, processing.Choice{})
	for _, profile := range cyclesOf(t, l, id).Profiles {
		own := slices.IndexFunc(m.Movements, func(s report.MovementMeasures) bool {
			return s.Movement == string(profile.CyclesOf)+" stride"
		})
		peak := value(t, m, m.Movements[own].Means, report.Column{Measure: "Peak", Of: profile.Channel, Unit: profile.Unit})
		want := float64(slices.Max(profile.Mean))
		expectNear(t, profile.Channel, peak, want, 0.03*want)
	}
}

func TestAnMVCSaysWhenItWasAndWhetherItMayBeAnArtefact(t *testing.T) {
	l := labtest.Open(t)
	walk := importClinic(t, l, "noraxon/walk.zip", ingest.Options{})
	mvc := importClinic(t, l, "noraxon/mvc.zip", ingest.Options{})
	span := processing.Normalisation{To: processing.MVC, Session: mvc, End: 36}
	m := measuredWith(t, l, walk, processing.Choice{Normalisation: &span})
	mentions(t, m.Warnings, "GLUT. MED. RT may be an artefact", "is a brief peak")
	biceps := slices.IndexFunc(m.References, func(r report.Reference) bool { return strings.HasPrefix(r.Muscle, "BICEPS") })
	expectNear(t, "the time of the peak", *m.References[biceps].At, 31.45, 0.1) // by SciPy
}

func TestAnAmplifiersOutputIsNotTakenForMicrovolts(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "formats/c3d/Gait.c3d"), ingest.Options{})
	mentions(t, measuredWith(t, l, id, processing.Choice{}).Warnings, "is over 20 mV")
	warnings := measuredWith(t, l, id, changed(func(p *processing.Processing) { p.Gain = 1000 })).Warnings
	if strings.Contains(strings.Join(warnings, " "), "20 mV") {
		t.Errorf("with its gain it warns: %q", warnings)
	}
}
