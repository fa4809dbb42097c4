package reading_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/export"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
	"sinew/lab/report"
	"sinew/lab/review"
	"sinew/lab/rig"
	"sinew/storage"
)

// account is what one reader says of a session.
type account struct {
	Revision int
	Trials   []string // number, movement and repetition of those that count, in order of number
	Channels []string // of EMG that count
}

func (a *account) addTrial(number int, movement string, repetition int) {
	a.Trials = append(a.Trials, fmt.Sprintf("%03d %s %d", number, movement, repetition))
	slices.Sort(a.Trials)
	a.Trials = slices.Compact(a.Trials)
}

// visit is a copy of one data folder, to be edited at random.
type visit struct {
	*testing.T
	lab     *lab.Lab
	session int64
	signed  []byte // the report when it was signed
}

func TestEveryReaderAgreesAfterAnyEdits(t *testing.T) {
	emgtest.Check(t, errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "16")))
	backup, mvc, sessions := editableSessions(t)
	made := map[string]int{}
	rapid.Check(t, func(random *rapid.T) {
		folder := t.TempDir()
		emgtest.Check(t, os.WriteFile(filepath.Join(folder, storage.DatabaseName), backup, 0o600))
		l, err := lab.Open(t.Context(), folder)
		emgtest.Check(t, err)
		defer l.Close()
		v := &visit{T: t, lab: l, session: rapid.SampledFrom(sessions).Draw(random, "session")}
		for range 14 {
			made[v.change(random, mvc)]++
			v.checkAgreement(random)
		}
		verified, err := labtest.Store(t, l).Verify(t.Context(), func(float64) {})
		if err != nil || !verified.OK {
			random.Fatalf("verifying: %+v, %v", verified, err)
		}
	})
	for _, kind := range slices.Concat(actions, []string{"the MVC while signed", "the subject while signed"}) {
		if made[kind] == 0 {
			t.Errorf("no case changed %s; they made %v", kind, made)
		}
	}
}

// editableSessions returns a backup with an MVC, a cued session of two EMG sources, and one whose trials were found.
func editableSessions(t *testing.T) (backup []byte, mvc int64, sessions []int64) {
	l := shortLab(t)
	mvc = labtest.Record(t, l, "max", "sim:")
	cued := record(t, l, "curls", rig.Spec{Sources: []string{"sim:?faults=mains:2&faults_from=15", "sim:?seed=2&channels=1&rate=800"}})
	found := labtest.Import(t, l, noiseWithBursts(t), ingest.Options{RateHz: 1000})
	var file bytes.Buffer
	emgtest.Check(t, labtest.Store(t, l).Backup(t.Context(), func(int64) (io.Writer, error) { return &file, nil }))
	return file.Bytes(), mvc, []int64{cued, found}
}

var actions = []string{
	storage.SignOff, "channel", "latency", "move", "relabel", "reject", "accept", "split", "merge", "add", "trust", "undo",
	"comment", storage.Reopen,
}

// change makes one change that Sinew may well refuse, and says what it was, or "".
func (v *visit) change(random *rapid.T, mvc int64) string {
	// An even choice, where rapid would favour the first.
	oneOf := func(n int, name string) int { return int(rapid.Uint64().Draw(random, name)*0x9e3779b97f4a7c15>>33) % n }
	d, ctx := detail(v, v.lab, v.session), v.Context()
	trial, action := d.Attempts[oneOf(len(d.Attempts), "trial")], actions[oneOf(len(actions), "action")]
	if d.SignedOff {
		action = []string{"the MVC", "the subject", "comment", storage.Reopen, action}[oneOf(5, "while signed")]
	}
	request := edit.Request{
		Action: action, Revision: d.Revision, Author: "AB", Text: "why", Trial: trial.Number,
		Movement: []string{"curl", "wave"}[oneOf(2, "movement")], Undo: 1 + oneOf(max(1, d.Revision), "undo"),
		Channel: d.Channels[oneOf(len(d.Muscles()), "channel")].Key, Bad: oneOf(4, "bad") > 0, Trusted: true,
		From: (trial.Onset + trial.Offset) / 2, To: trial.Onset + 0.1,
	}
	var err error
	switch action {
	case "the MVC":
		request.Action, request.Trial, request.Revision = "reject", 1+oneOf(4, "MVC trial"), detail(v, v.lab, mvc).Revision
		_, err = v.lab.Editor.Apply(ctx, mvc, request)
		action += " while signed"
	case "the subject":
		err = v.lab.Subjects.Update(ctx, storage.Subject{Code: "S1", Side: "left", Group: fmt.Sprint(d.Revision)})
		action += " while signed"
	case "latency":
		err = v.lab.Review.SetLatency(ctx, v.session, oneOf(len(d.Streams), "stream"), float64(1+oneOf(90, "ms"))/1000)
	case "move":
		request.From = trial.Onset
		_, err = v.lab.Editor.Apply(ctx, v.session, request)
	case "add":
		request.From, request.To = 0.2, 0.7
		fallthrough
	default:
		_, err = v.lab.Editor.Apply(ctx, v.session, request)
	}
	if errors.Is(err, emg.ErrConflict) || errors.Is(err, emg.ErrInvalid) {
		return ""
	}
	emgtest.Check(v, err)
	return action
}

func (v *visit) checkAgreement(random *rapid.T) {
	d := detail(v, v.lab, v.session)
	written, err := v.lab.Reporter.Report(v.Context(), v.session)
	emgtest.Check(v, err)
	v.checkSigned(random, d, written)
	want := reviewed(d)
	exported, bounds := v.exported(d)
	others := map[string]account{"the report": reported(written.Measures, want), "the export": exported}
	if d.Trials > 0 {
		others["training"] = v.trained(d)
	}
	for name, got := range others {
		want := want
		if name == "the report" && d.SignedOff {
			want.Revision = d.SignOff.Revision // comments may follow
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			random.Fatalf("%s has %+v, and Review %+v", name, got, want)
		}
	}
	for _, trial := range d.Attempts {
		if trial.Outcome == emg.Complete {
			checkBounds(random, trial, bounds[trial.Number], written.Measures)
		}
	}
}

func checkBounds(random *rapid.T, trial review.Trial, exported review.Interval, m *report.Measures) {
	if math.Abs(exported.Start-trial.Onset) > 1e-6 || math.Abs(exported.End-trial.Offset) > 1e-6 {
		random.Fatalf("trial %d is exported as %v, and is from %g to %g", trial.Number, exported, trial.Onset, trial.Offset)
	}
	row := m.Trials[slices.IndexFunc(m.Trials, func(t report.TrialMeasures) bool { return t.Number == trial.Number })]
	if got := float64(row.Values[column(m, "duration", "")]); math.Abs(got-(trial.Offset-trial.Onset)) > 1e-6 {
		random.Fatalf("trial %d is measured over %g s, and is from %g to %g", trial.Number, got, trial.Onset, trial.Offset)
	}
}

func (v *visit) checkSigned(random *rapid.T, d review.Detail, written report.Report) {
	if !d.SignedOff {
		v.signed = nil
		return
	}
	now, err := json.Marshal([]any{written, report.Methods(written.Detail, written.Measures), measures(v, v.lab, v.session)})
	emgtest.Check(v, err)
	if v.signed != nil && !bytes.Equal(now, v.signed) {
		random.Fatalf("the signed report changed")
	}
	v.signed = now
}

func reviewed(d review.Detail) account {
	a := account{Revision: d.Revision}
	for _, trial := range d.Attempts {
		if trial.Outcome == emg.Complete {
			a.addTrial(trial.Number, trial.Movement, trial.Repetition)
		}
	}
	for _, channel := range d.Channels {
		if channel.Kind == emg.KindEMG && !channel.Bad {
			a.Channels = append(a.Channels, channel.Name)
		}
	}
	return a
}

func reported(m *report.Measures, reviewed account) account {
	a := account{Revision: m.Revision}
	for _, trial := range m.Trials {
		a.addTrial(trial.Number, trial.Movement, trial.Repetition)
	}
	if len(m.Movements) == 0 {
		a.Channels = reviewed.Channels // with no trial it names none
		return a
	}
	for _, curve := range m.Movements[0].Curves {
		if curve.Unit != "deg" {
			a.Channels = append(a.Channels, curve.Of)
		}
	}
	return a
}

func (v *visit) trained(d review.Detail) account {
	recording, revision, err := v.lab.Trainer.Recording(v.Context(), d.Session, emg.LayerEdited, true)
	emgtest.Check(v, err)
	a := account{Revision: revision}
	for _, trial := range recording.Trials {
		a.addTrial(trial.Number, trial.Movement, trial.Repetition)
	}
	for c, name := range recording.EMG.Names() {
		if !slices.Contains(recording.Bad, c) {
			a.Channels = append(a.Channels, name)
		}
	}
	return a
}

// exported reads the files of a CSV export. It also returns each trial's onset and offset on the session's clock.
func (v *visit) exported(d review.Detail) (account, map[int]review.Interval) {
	plan, err := v.lab.Exporter.Plan(v.Context(), export.Request{Sessions: []int64{v.session}, Format: "csv"})
	emgtest.Check(v, err)
	files, err := plan.Save(v.TempDir(), false)
	emgtest.Check(v, err)
	var sidecar struct {
		Revision int
		Streams  []emg.Stream
		Bad      [][]string `json:"bad_channels"`
	}
	text, err := os.ReadFile(files[len(files)-1])
	emgtest.Check(v, errors.Join(err, json.Unmarshal(text, &sidecar)))
	a := account{Revision: sidecar.Revision}
	for i, stream := range sidecar.Streams {
		muscles, _ := stream.Only(emg.KindEMG)
		a.Channels = append(a.Channels, slices.DeleteFunc(muscles.Names(), func(name string) bool {
			return slices.Contains(sidecar.Bad[i], name)
		})...)
	}
	bounds, origin := map[int]review.Interval{}, math.Inf(1) // the files count from the earliest stream's start
	for _, stream := range d.Streams {
		origin = min(origin, stream.Clock.Offset)
	}
	for _, event := range readEvents(v, files[len(files)-2]) {
		if event["outcome"] != string(emg.Complete) || event["phase"] == string(emg.PhaseRelax) {
			continue
		}
		number := func(name string) float64 {
			value, err := strconv.ParseFloat(event[name], 64)
			emgtest.Check(v, err)
			return value
		}
		trial, start := int(number("trial")), origin+number("onset")
		a.addTrial(trial, event["trial_type"], int(number("repetition")))
		if _, begun := bounds[trial]; !begun {
			bounds[trial] = review.Interval{Start: start}
		}
		bounds[trial] = review.Interval{Start: bounds[trial].Start, End: start + number("duration")}
	}
	return a, bounds
}

func readEvents(t testing.TB, path string) (events []map[string]string) {
	text, err := os.ReadFile(path)
	emgtest.Check(t, err)
	rows, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff")))).ReadAll()
	emgtest.Check(t, err)
	for _, row := range rows[1:] {
		event := map[string]string{}
		for i, name := range rows[0] {
			event[name] = row[i]
		}
		events = append(events, event)
	}
	return events
}
