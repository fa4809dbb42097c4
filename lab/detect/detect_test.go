package detect_test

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
	"sinew/lab"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/review"
)

func trials(t *testing.T, l *lab.Lab, id int64) []review.Trial {
	t.Helper()
	all, err := l.Review.Trials(t.Context(), id, false)
	emgtest.Check(t, err)
	return all
}

func onset(phases []review.Phase) float64 {
	return phases[slices.IndexFunc(phases, func(p review.Phase) bool { return p.Phase != emg.PhaseRelax })].Start
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// The recordings and the corrected labels are Atzori et al.'s. Detection is given only the cued layer.
func TestOnsetsAgreeWithNinaprosCorrectedOnes(t *testing.T) {
	l := labtest.Open(t)
	for _, name := range []string{"S1", "S2"} {
		var cued, detected []float64
		undetected := 0
		for _, trial := range trials(t, l, labtest.Import(t, l, emgtest.Data(t, "ninapro/"+name+"_A1_E1.mat"), ingest.Options{RateHz: 100})) {
			found := trial.Layers[emg.LayerDetected]
			if found == nil {
				found, undetected = trial.Layers[emg.LayerCued], undetected+1
			}
			theirs := onset(trial.Layers[emg.LayerEdited])
			cued, detected = append(cued, math.Abs(onset(trial.Layers[emg.LayerCued])-theirs)), append(detected, math.Abs(onset(found)-theirs))
		}
		t.Logf("%s: median %.0f ms, against the cue's %.0f ms; %d of %d trials kept their cue", name, 1000*median(detected), 1000*median(cued), undetected, len(detected))
		if len(detected) != 120 || median(detected) > 0.15 {
			t.Errorf("%s: that is over 150 ms, or not 120 trials", name)
		}
	}
}

// The simulated subject is 0.12 to 0.38 s behind each cue.
func TestPhasesAndStepsFollowTheSubject(t *testing.T) {
	l := labtest.Open(t)
	const movements = `movements: [{name: a, pose: {wrist_flexion: 60}}, {name: b, pose: {wrist_flexion: -60}}, {name: c, pose: {wrist_flexion: 0, pronation: 80}}]`
	for name, c := range map[string]struct {
		protocol string
		lateness [2]float64 // of the median boundary
	}{
		"phases":  {`phases: [{name: relax, duration: 2}, {name: reach, duration: 2}, {name: hold, duration: 2}, {name: return, duration: 2}]`, [2]float64{0, 0.55}},
		"action":  {`phases: [{name: hold, duration: 3}], rest: {between_trials: 3}, actions: [{name: abc, steps: [a, b, c]}]`, [2]float64{0.15, 0.7}},
		"no-rest": {`phases: [{name: hold, duration: 3}], grouping: rounds`, [2]float64{0.15, 0.7}},
	} {
		labtest.AddProtocol(t, l, fmt.Sprintf("{name: %s, repetitions: 4, %s, %s}", name, c.protocol, movements))
		lateness := map[int][]float64{}
		all := trials(t, l, labtest.Record(t, l, name, "sim:"))
		for i, trial := range all {
			if trial.Layer != emg.LayerDetected {
				t.Fatalf("%s: trial %d was not detected: %v", name, trial.Number, trial.Flags)
			}
			for j, cued := range trial.Layers[emg.LayerCued] {
				if cued.Phase != emg.PhaseRelax {
					lateness[j] = append(lateness[j], trial.Phases[j].Start-cued.Start)
				}
			}
			if name == "no-rest" && i > 0 && math.Abs(all[i-1].Offset-trial.Onset) > 0.011 {
				t.Errorf("trial %d begins at %g s, and the one before it ends at %g s", trial.Number, trial.Onset, all[i-1].Offset)
			}
		}
		for j, late := range lateness {
			if m := median(late); m < c.lateness[0] || m > c.lateness[1] {
				t.Errorf("%s: label %d starts %.2f s after its cue", name, j, m)
			}
		}
	}
}

// bursts writes trials of 6 s, each cued from 2 to 5 s, in which a muscle works from 2.3 to 5.3 s unless shape says otherwise.
func bursts(t *testing.T, labelled bool, shapes ...func(second, noise float64) float64) string {
	t.Helper()
	var file strings.Builder
	file.WriteString(map[bool]string{true: "emg,label\n", false: "emg\n"}[labelled])
	random := rand.New(rand.NewPCG(1, 1))
	for _, shape := range shapes {
		for i := range 6000 {
			fmt.Fprintf(&file, "%.4f", shape(float64(i)/1000, random.NormFloat64()))
			if labelled {
				file.WriteString(map[bool]string{true: ",grip", false: ","}[i >= 2000 && i < 5000])
			}
			file.WriteString("\n")
		}
	}
	path := filepath.Join(t.TempDir(), "bursts.csv")
	emgtest.Check(t, os.WriteFile(path, []byte(file.String()), 0o600))
	return path
}

func burst(from, gain float64) func(second, noise float64) float64 {
	return func(second, noise float64) float64 {
		if second >= from && second < 5.3 {
			return gain * noise
		}
		return noise
	}
}

func TestEachFaultFlagsItsTrialAndNoOther(t *testing.T) {
	sound := burst(2.3, 10)
	l := labtest.Open(t)
	all := trials(t, l, labtest.Import(t, l, bursts(t, true, sound, burst(2.3, 1), burst(1.5, 10), sound, burst(3.8, 14), burst(2.3, 60), sound,
		func(s, noise float64) float64 { return min(14, sound(s, noise)) },
		func(s, noise float64) float64 { return sound(s, noise) + 0*math.Sqrt((s-3)*(s-3.1)) },
	), ingest.Options{RateHz: 1000}))
	for i, want := range []string{"", "no response", "early start", "", "late start", "unlike the others", "", "clipping", "gap"} {
		var names []string
		for _, flag := range all[i].Flags {
			names = append(names, flag.Name)
		}
		if (want == "") != (names == nil) || (want != "" && names[0] != want) || all[i].Doubtful != (want != "") {
			t.Errorf("trial %d has %q, want %q", i+1, names, want)
		}
	}
	if math.Abs(all[0].Onset-2.3) > 0.015 || math.Abs(all[0].Offset-5.3) > 0.025 {
		t.Errorf("a burst from 2.3 to 5.3 s was found from %g to %g s", all[0].Onset, all[0].Offset)
	}
}

func TestALimbThatMissesItsPoseIsOffTarget(t *testing.T) {
	l := labtest.Open(t)
	const protocol = `{name: %s, montage: {joints: [wrist_flexion]}, phases: [{name: hold, duration: 2}], movements: [{name: a, pose: {wrist_flexion: %d}}]}`
	labtest.AddProtocol(t, l, fmt.Sprintf(protocol, "near", 30))
	labtest.AddProtocol(t, l, fmt.Sprintf(protocol, "far", 70))
	near := labtest.Record(t, l, "near", "sim:")
	flags := trials(t, l, labtest.Record(t, l, "far", fmt.Sprint("replay:", near)))[0].Flags
	if len(flags) != 1 || flags[0].Name != "off target" || len(trials(t, l, near)[0].Flags) > 0 {
		t.Errorf("flags %v", flags)
	}
}

func TestRepetitionsAreFoundWithoutCues(t *testing.T) {
	l := labtest.Open(t)
	sound := burst(2.3, 10)
	found := trials(t, l, labtest.Import(t, l, bursts(t, false, sound, sound, sound), ingest.Options{RateHz: 1000}))
	for i, trial := range found {
		if len(found) != 3 || math.Abs(trial.Onset-2.3-6*float64(i)) > 0.015 || trial.Repetition != i+1 {
			t.Errorf("of %d: %+v", len(found), trial)
		}
	}
	if noise := trials(t, l, labtest.Import(t, l, bursts(t, false, burst(0, 1)), ingest.Options{RateHz: 1000})); len(noise) > 0 || len(found) == 0 {
		t.Errorf("%d repetitions in noise, %d in bursts", len(noise), len(found))
	}
}

// The counts are model-labelled, from plots of the knee angle.
func TestKneeRepetitionsAreFound(t *testing.T) {
	l := labtest.Open(t)
	for name, want := range map[string]int{
		"11Asen": 4, "11Nsen": 3, "1Asen": 3, "1Nsen": 4, "3Asen": 4, "3Nsen": 4, "5Asen": 5, "5Nsen": 4, "7Asen": 2, "7Nsen": 5, "9Asen": 4, "9Nsen": 4,
	} {
		found := trials(t, l, labtest.Import(t, l, emgtest.Data(t, "knee/"+name+".txt"), ingest.Options{RateHz: 1000}))
		if len(found) != want {
			t.Errorf("%s: %d repetitions, want %d", name, len(found), want)
		}
	}
}

func TestATrialIsFlaggedWhileTheSubjectIsStillThere(t *testing.T) {
	l := labtest.Open(t)
	labtest.AddProtocol(t, l, `{name: still, repetitions: 50, phases: [{name: relax, duration: 1}, {name: hold, duration: 1}], movements: [{name: a, pose: {}}]}`)
	r := labtest.Start(t, l, "still", "sim:", 10)
	emgtest.Eventually(t, "a flag", func() bool {
		for _, trial := range r.Status().Trials {
			if len(trial.Flags) > 0 {
				return true
			}
		}
		return false
	})
	if state := r.Status().State; state != "running" {
		t.Errorf("the flag came when the run was %s", state)
	}
}
