package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

// The release of format 8 made this folder. Its session 2 has a dead channel, a bad one, an edited latency and a
// relabelled trial. After it was signed, trials of its MVC were rejected and a nearer MVC was recorded.
const signedFixture = "testdata/signed-format-8"

func TestASignOffOfFormat8KeepsWhatWasSigned(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	emgtest.Check(t, os.CopyFS(s.folder, os.DirFS(signedFixture)))
	s.serve().call(new(any), "PUT", "/api/v1/subjects/S1", `{"side": "right"}`)
	s.call(new(any), "POST", "/api/v1/sessions/1/edits", `{"action": "reject", "revision": 2, "trial": 3, "text": "later still"}`)
	for _, command := range []string{"measures", "trials"} {
		var now, then any
		s.run(&now, command, "2")
		text, err := os.ReadFile(filepath.Join(signedFixture, command+".json"))
		emgtest.Check(t, err)
		emgtest.Check(t, json.Unmarshal(text, &then))
		checkHolds(t, command, now, then)
	}
	s.run(new(any), "verify")

	p := s.browse("/sessions/2/report")
	for _, text := range []string{"Signed off by fixture", "signed in an earlier Sinew", "Triceps is flat from 9.0 s", "left"} {
		p.see(".report", text)
	}

	s.call(new(any), "POST", "/api/v1/sessions/2/edits", `{"action": "reopen", "revision": 3, "author": "AB", "text": "today's rules"}`)
	var reopened struct {
		MVCSession int `json:"mvc_session"`
		Warnings   []string
	}
	s.run(&reopened, "measures", "2")
	if warnings := fmt.Sprint(reopened.Warnings); reopened.MVCSession != 3 || !strings.Contains(warnings, "out of the means") {
		t.Errorf("reopened, it has %+v", reopened)
	}
}
