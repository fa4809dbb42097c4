package e2e

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/labtest"
	"sinew/storage"
)

var addFixture = flag.String("add-fixture", "", "write a fixture of this name with today's Sinew")

const fixturePassword = "only for a fixture"

const fixtureProtocol = `
name: fixture
montage: {muscles: [Flexor, Extensor, Pronator], rate: 500, joints: [wrist_flexion], joint_rate: 50}
repetitions: 3
grouping: rounds
rest: {between_trials: 0s, between_groups: 0s}
phases: [{name: relax, duration: 1s}, {name: hold, duration: 1.5s, train: true}]
movements: [{name: flex, pose: {wrist_flexion: 60}}, {name: extend, pose: {wrist_flexion: -60}}]
`

// TestEarlierReleasesOpen opens each fixture both as a data folder and as a backup.
func TestEarlierReleasesOpen(t *testing.T) {
	if *addFixture != "" {
		writeFixture(t, filepath.Join("testdata", *addFixture))
	}
	databases, _ := filepath.Glob("testdata/format-*/sinew.db")
	if len(databases) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, database := range databases {
		fixture, copied, restored := filepath.Dir(database), newSinew(t), newSinew(t)
		emgtest.Check(t, os.CopyFS(copied.folder, os.DirFS(fixture)))
		restored.run(new(any), "restore", database)
		var then any
		text, err := os.ReadFile(filepath.Join(fixture, "readings.json"))
		emgtest.Check(t, err)
		emgtest.Check(t, json.Unmarshal(text, &then))
		for _, s := range []*sinew{copied, restored} {
			var now any
			emgtest.Check(t, json.Unmarshal(s.readings(fixture), &now))
			checkHolds(t, fixture, now, then)
		}
		copied.run(new(any), "verify")
		copied.run(new(any), "continue", "3", "--speed", "1000")
	}
}

// writeFixture makes a little of everything that Sinew stores.
func writeFixture(t *testing.T, fixture string) {
	s := newSinew(t)
	server := s.launch()
	s.call(new(any), "POST", "/api/v1/protocols", fixtureProtocol)
	for i := range 2 {
		s.run(new(any), "record", "--subject", fmt.Sprint("S", i+1), "--protocol", "fixture", "--source", fmt.Sprint("sim:?seed=", i+1), "--speed", "100")
	}
	s.call(new(any), "POST", "/api/v1/sessions/1/edits", `{"action": "comment", "author": "fixture", "text": "A comment"}`)
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S1", "protocol": "fixture", "sources": ["sim:"], "speed": 5}`)
	emgtest.Eventually(t, "a saved trial", func() bool { return s.runStatus().Committed > 6 })
	emgtest.Check(t, server.Process.Kill())
	_ = server.Wait()
	recipes := []string{"--model lda", "--model ridge --target kinematics", "--model mlp --epochs 5"}
	for _, recipe := range recipes {
		s.run(new(any), append([]string{"train", "--sessions", "1"}, strings.Fields(recipe)...)...)
	}
	s.run(new(any), "study", writeFile(t, "study.yaml", "name: Fixture\nsessions: [1, 2]\ndecoders: [lda]"))
	s.serve().call(new(any), "POST", "/api/v1/cued-tests", `{"model": 1, "subject": "S1", "protocol": "fixture", "sources": ["sim:"], "speed": 10}`)
	emgtest.Eventually(t, "the online test", func() bool { return s.runStatus().State == "finished" })
	s.call(new(any), "GET", "/api/v1/results/4", "")
	s.call(new(any), "PUT", "/api/v1/sessions/2/latency", `{"stream": 0, "latency": 0.02}`)
	s.call(new(any), "POST", "/api/v1/sessions/2/edits", `{"action": "channel", "revision": 1, "channel": "0:2", "bad": true}`)
	s.call(new(any), "POST", "/api/v1/sessions/2/edits", `{"action": "sign-off", "revision": 2, "author": "fixture"}`)
	adding := s.command("user", "add", "fixture", "--role", "admin")
	adding.Stdin = strings.NewReader(fixturePassword)
	emgtest.Check(t, adding.Run())

	emgtest.Check(t, os.Mkdir(fixture, 0o755))
	s.run(new(any), "backup", "--out", filepath.Join(fixture, "sinew.db"))
	for i, recipe := range recipes {
		file := s.sql(fmt.Sprint("SELECT file FROM models WHERE id = ", i+1))
		emgtest.Check(t, os.WriteFile(filepath.Join(fixture, strings.Fields(recipe)[1]+".model.json"), file, 0o644))
	}
	emgtest.Check(t, os.WriteFile(filepath.Join(fixture, "readings.json"), s.readings(fixture), 0o644))
}

// readings is what today's Sinew finds in the data folder, and decides with the fixture's model files, as JSON.
func (s *sinew) readings(fixture string) []byte {
	ctx, found := s.t.Context(), map[string]any{}
	l, err := lab.Open(ctx, s.folder)
	emgtest.Check(s.t, err)
	defer l.Close()
	note := func(name ...any) func(any, error) {
		return func(value any, err error) {
			emgtest.Check(s.t, err)
			found[strings.TrimSpace(fmt.Sprintln(name...))] = value
		}
	}
	store := labtest.Store(s.t, l)
	sessions, err := store.Sessions(ctx)
	note("sessions")(sessions, err)
	for _, session := range sessions {
		note("trials of", session.ID)(store.RecordedTrials(ctx, session.ID))
		note("cues of", session.ID)(store.Cues(ctx, session.ID))
		note("edits of", session.ID)(store.History(ctx, session.ID))
		note("samples of", session.ID)(digest(ctx, store, session))
		if session.SignedOff {
			note("edited trials of", session.ID)(store.Trials(ctx, session.ID))
			note("signed measures of", session.ID)(l.Reporter.Measures(ctx, session.ID))
		}
	}
	note("models")(l.Trainer.Models(ctx))
	note("online test")(l.Online.Result(ctx, 4))
	study, err := l.Studies.Get(ctx, 1)
	emgtest.Check(s.t, err)
	study.Notes = nil // they name the build that reads them
	note("study")(study, nil)
	note("users")(l.Accounts.Users(ctx))
	_, err = l.Accounts.SignIn(ctx, "fixture", fixturePassword, "127.0.0.1")
	emgtest.Check(s.t, err)

	signal, err := store.Read(ctx, sessions[0], 0, emg.Span{Start: 2000, End: 2500})
	emgtest.Check(s.t, err)
	files, _ := filepath.Glob(filepath.Join(fixture, "*.model.json"))
	for _, path := range files {
		note("decisions of", filepath.Base(path))(decide(path, signal))
	}
	text, err := json.Marshal(found)
	emgtest.Check(s.t, err)
	return text
}

func digest(ctx context.Context, store *storage.Store, session storage.Session) (string, error) {
	hash := sha256.New()
	for i, stream := range session.Streams {
		block, err := store.Read(ctx, session, i, emg.Span{End: stream.Length})
		if err != nil {
			return "", err
		}
		fmt.Fprintf(hash, "%x", block.Values)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}

func decide(modelPath string, signal emg.Block) ([]decoding.Decision, error) {
	file, err := os.ReadFile(modelPath)
	if err != nil {
		return nil, err
	}
	model, err := decoding.DecodeModel(file)
	if err != nil {
		return nil, err
	}
	decoder, err := model.NewDecoder()
	if err != nil {
		return nil, err
	}
	return decoder.Push(signal), nil
}

// checkHolds compares JSON values. Objects may have gained keys, and numbers may differ as processors round.
func checkHolds(t *testing.T, path string, now, then any) {
	t.Helper()
	same := false
	switch then := then.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range then {
			checkHolds(t, path+" > "+key, object[key], value)
		}
		return
	case []any:
		list, _ := now.([]any)
		same = len(list) == len(then)
		for i := 0; same && i < len(then); i++ {
			checkHolds(t, fmt.Sprint(path, " > ", i), list[i], then[i])
		}
	case float64:
		number, isNumber := now.(float64)
		same = isNumber && math.Abs(number-then) < 1e-4
	default:
		same = now == then
	}
	if !same {
		t.Errorf("%s is %v, and was %v", path, now, then)
	}
}
