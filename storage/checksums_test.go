package storage

import (
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
)

// labelledStore has a session with a trial and an edit, and a model.
func labelledStore(t *testing.T) *Store {
	ctx := t.Context()
	s, err := Open(ctx, t.TempDir())
	emgtest.Check(t, err)
	t.Cleanup(func() { emgtest.Check(t, s.Close()) })
	stream := emg.Stream{Name: "EMG", RateHz: 100, Channels: []emg.Channel{{Name: "a", Kind: emg.KindEMG}}}
	w, err := s.Begin(ctx, NewSession{Subject: "S1", Streams: []emg.Stream{stream}})
	emgtest.Check(t, err)
	w.Append(0, emg.Block{Channels: 1, Values: make([]float64, 100)})
	label := emg.Label{Layer: emg.LayerCued, Phase: emg.PhaseHold, Movement: "grip", Span: emg.Span{End: 50}}
	w.AddTrial(emg.Trial{Number: 1, Movement: "grip", Outcome: emg.Complete, Span: label.Span, Labels: []emg.Label{label}})
	w.PutCue(emg.Cue{ID: 1, Movement: "grip"})
	emgtest.Check(t, w.Finish(ctx, Complete))
	label.Layer = emg.LayerDetected
	emgtest.Check(t, s.AddDetections(ctx, w.ID, []Detection{{Trial: 1, Labels: []emg.Label{label}}}))
	emgtest.Check(t, s.AddSignOff(ctx, w.ID, Edit{Revision: 1, Author: "AB", Action: SignOff}, []byte(`{"peak": 21.2}`)))
	_, err = s.AddModel(ctx, Model{Summary: []byte(`{"accuracy": 0.6}`), Results: []byte("{}"), File: []byte("[1, 2]")})
	emgtest.Check(t, err)
	return s
}

func TestVerifyingFindsDamageToMoreThanSamples(t *testing.T) {
	for _, c := range []struct{ name, damage, says string }{
		{"nothing", "SELECT 1", ""},
		{"a label's start", "UPDATE labels SET start = 1 WHERE layer = 'cued'", "session 1 has damage to its labels"},
		{"a lost label", "DELETE FROM labels WHERE layer = 'detected'", "session 1 has damage to its labels"},
		{"a trial's movement", "UPDATE trials SET movement = 'grin'", "session 1 has damage to its labels"},
		{"an edit's author", "UPDATE edits SET author = 'AC'", "session 1 has damage to its edits"},
		{"a lost edit", "DELETE FROM edits", "session 1 has damage to its edits"},
		{"a signed number", "UPDATE signed_reports SET report = replace(report, '21', '31')", "its signed report"},
		{"the subject", "INSERT INTO subjects (code) VALUES ('S2'); UPDATE sessions SET subject = 'S2'", "its subject"},
		{"whether it is simulated", "UPDATE sessions SET simulated = 1", "its description"},
		{"a clock", "UPDATE streams SET clock_offset = 0.5", "its channels and clocks"},
		{"a cue", "UPDATE cues SET cue = replace(cue, 'grip', 'grin')", "its cues"},
		{"the checksums", "UPDATE checksums SET sums = '{'", "its checksums"},
		{"a model's weights", "UPDATE models SET file = CAST('[1, 3]' AS BLOB)", "model 1 is damaged"},
		{"a model's score", "UPDATE models SET summary = replace(summary, '6', '9')", "model 1 is damaged"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, ctx := labelledStore(t), t.Context()
			_, err := s.writer.ExecContext(ctx, c.damage)
			emgtest.Check(t, err)
			// Neither a later write nor another opening may cover the damage up.
			emgtest.Check(t, s.AddEdit(ctx, 1, Edit{Revision: 2, Action: "comment"}))
			emgtest.Check(t, s.AddDetections(ctx, 1, []Detection{{Trial: 2}}))
			s.sealAll(ctx)
			v, err := s.Verify(ctx, func(float64) {})
			emgtest.Check(t, err)
			if v.OK != (c.says == "") || len(v.Problems) > 1 || !strings.Contains(strings.Join(v.Problems, ""), c.says) {
				t.Errorf("got %+v, want %q", v, c.says)
			}
		})
	}
}

func TestEveryTableOfASessionIsChecked(t *testing.T) {
	tables, err := labelledStore(t).sessionTables(t.Context())
	emgtest.Check(t, err)
	checked := []string{"chunks", "tiles", "checksums", "imported_files"}
	for _, table := range summedTables {
		checked = append(checked, table.name)
	}
	for _, table := range tables {
		if !slices.Contains(checked, table.name) {
			t.Errorf("%s is not among summedTables", table.name)
		}
	}
}

func TestAHistoryWithAHoleRefusesEdits(t *testing.T) {
	s, ctx := labelledStore(t), t.Context()
	emgtest.Check(t, s.AddEdit(ctx, 1, Edit{Revision: 2, Action: Reopen}))
	_, err := s.writer.ExecContext(ctx, "DELETE FROM edits WHERE revision = 1")
	emgtest.Check(t, err)
	emgtest.Refused(t, s.SetLatencyBy(ctx, "AB", 1, 0, 0.05), emg.ErrConflict, "has lost an edit")
}
