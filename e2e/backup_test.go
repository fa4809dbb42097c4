package e2e

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"sinew/emg/emgtest"
)

// sql runs a statement behind the program's back, and returns its first value.
func (s *sinew) sql(query string) (value []byte) {
	s.t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(s.folder, "sinew.db")+"?_pragma=busy_timeout(10000)")
	emgtest.Check(s.t, err)
	defer db.Close()
	emgtest.Check(s.t, db.QueryRowContext(s.t.Context(), query).Scan(&value))
	return value
}

// damaged records session 1, and flips a bit of its EMG in the file.
func damaged(t *testing.T) *sinew {
	s := quickTour.copy(t)
	s.run(new(any), "verify")
	chunk, path := s.sql("SELECT data FROM chunks WHERE stream = 0 AND start > 20000 ORDER BY start"), filepath.Join(s.folder, "sinew.db")
	file, err := os.ReadFile(path)
	emgtest.Check(t, err)
	at := max(bytes.Index(file, chunk[len(chunk)-16:]), bytes.Index(file, chunk[len(chunk)-32:][:16]))
	file[at] ^= 1
	emgtest.Check(t, os.WriteFile(path, file, 0o600))
	return s
}

func TestVerifyReportsDamageAndLeavesTheRestUsable(t *testing.T) {
	t.Parallel()
	s := damaged(t)
	s.fails("run sinew verify", "train", "--sessions", "1", "--model", "lda")
	var found struct {
		OK     *bool
		Damage []struct{ Session, Start float64 }
	}
	emgtest.Check(t, json.Unmarshal(s.fails("damaged", "verify"), &found))
	if *found.OK || len(found.Damage) != 1 || found.Damage[0].Session != 1 || found.Damage[0].Start < 20 {
		t.Errorf("found %+v", found)
	}
	s.run(new(any), "train", "--sessions", "1", "--model", "lda")
	s.run(new(any), "export", "1", "--format", "bdf", "--out", t.TempDir())

	emgtest.Check(t, os.WriteFile(filepath.Join(s.folder, "sinew.db"), bytes.Repeat([]byte("lost"), 4096), 0o600))
	if printed := s.fails("restore a backup", "verify"); !bytes.Contains(printed, []byte(`"ok":false`)) {
		t.Errorf("of a ruined file it printed %s", printed)
	}
}

func TestABackupDuringARecordingRestoresBitForBit(t *testing.T) {
	t.Parallel()
	s, restored := newSinew(t).serve(), newSinew(t)
	s.push()
	var status runStatus
	s.call(&status, "POST", "/api/v1/run", `{"subject": "S1", "sources": ["push:known"]}`)
	emgtest.Eventually(t, "some samples", func() bool { status = s.runStatus(); return status.Committed > 0.5 })
	path := filepath.Join(t.TempDir(), "lab.db")
	s.run(new(any), "backup", "--out", path)
	s.run(new(any), "verify")
	s.fails("never replaces a file", "backup", "--out", path)
	s.fails("there is no folder", "backup", "--out", filepath.Join(path+".d", "lab.db"))
	s.fails("never replaces any", "restore", path)
	restored.run(new(any), "restore", path)
	restored.checkPushed(1, status.Samples[0])
	if original, copied := s.sessions()[0], restored.sessions()[0]; original.State != "recording" || copied.State != "interrupted" {
		t.Errorf("the original is %s and the copy %s", original.State, copied.State)
	}
}

func TestANewerModelIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	s.run(new(any), "train", "--sessions", "1", "--model", "lda")
	file := s.sql(`UPDATE models SET file = CAST('{"version": 999, "recipe": "of another shape"}' AS BLOB) RETURNING file`)
	s.fails("newer Sinew", "onnx", "1", "--out", filepath.Join(t.TempDir(), "a.onnx"))
	s.serve()
	if model, others := s.status("GET", "/api/v1/models/1"), s.status("GET", "/models"); model != http.StatusBadRequest || others != http.StatusOK {
		t.Errorf("the model gets %d and the list %d", model, others)
	}
	if now := s.sql("SELECT file FROM models"); !bytes.Equal(now, file) {
		t.Errorf("the file is now %s", now)
	}
}

func TestVerifyBackUpAndRestoreInTheBrowser(t *testing.T) {
	t.Parallel()
	s := damaged(t).serve()
	p := s.browse("/backup")
	p.click("#verify")
	p.see("#damage", "Session 1")
	p.open("/sessions/1/integrity")
	p.see("main", "found damaged on disk")

	response, err := http.Get(s.url + "/api/v1/backup")
	emgtest.Check(t, err)
	defer response.Body.Close()
	backup, err := io.ReadAll(response.Body)
	emgtest.Check(t, err)
	p.url = newSinew(t).serve().url
	p.open("/backup")
	p.upload("[name=backup]", writeFile(t, "half.db", string(backup[:len(backup)/2])))
	p.click("#restore-now")
	p.see("#problem", "cut short")
	p.upload("[name=backup]", writeFile(t, "whole.db", string(backup)))
	p.click("#restore-now")
	p.see("#verdict", "Restored 1 session")
	p.open("/sessions/1")
	p.see("#trials", "Close hand")
}

func TestContinueInTheBrowser(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	server := s.launch()
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S1", "protocol": "quick", "sources": ["sim:"], "speed": 8}`)
	emgtest.Eventually(t, "a saved trial", func() bool { return s.runStatus().Committed > 8 })
	emgtest.Check(t, server.Process.Kill())
	p := s.serve().browse("/console")
	p.see("#interrupted", "Session 1 of S1 was interrupted")
	p.click("#interrupted a")
	p.click("#continuation a")
	p.see("#continuation", "trials left, from")
	p.seeDrawn("#scope canvas")
	p.set("[name=speed]", "100")
	p.click("#start")
	p.click("#review")
	p.see("#continuation", "continues session 1")
	if all := s.sessions(); all[0].Trials+all[1].Trials != 15 {
		t.Errorf("sessions %+v", all)
	}
}
