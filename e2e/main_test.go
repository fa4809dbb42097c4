// Package e2e tests the built program, from the command line and in Chromium.
package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

var (
	scratch string // a folder that lasts as long as the tests
	binary  string
)

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "sinew-e2e-")
	if err != nil {
		panic(err)
	}
	scratch, binary = folder, filepath.Join(folder, "sinew.exe")
	// Debugging information takes half of the time to link, and a stack trace does not need it.
	output, err := exec.Command("go", "build", "-ldflags=-w", "-o", binary, "sinew/cmd/sinew").CombinedOutput()
	code := 1
	if err == nil {
		code = m.Run()
		stopChromium()
	} else {
		fmt.Printf("building: %v\n%s", err, output)
	}
	os.RemoveAll(folder)
	os.Exit(code)
}

// sinew is the program with a data folder of its own.
type sinew struct {
	t      testing.TB
	folder string
	env    []string // beside the test's own

	url, firstAdmin string // once it is served
}

func newSinew(tb testing.TB) *sinew { return &sinew{t: tb, folder: tb.TempDir()} }

func (s *sinew) command(args ...string) *exec.Cmd {
	cmd := exec.Command(binary, append(args, "--data", s.folder, "--json")...)
	cmd.Env = append(os.Environ(), s.env...)
	return cmd
}

// run runs a command that must succeed, and decodes its one JSON value.
func (s *sinew) run(result any, args ...string) {
	s.t.Helper()
	var stderr bytes.Buffer
	cmd := s.command(args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(output, result)
	}
	if err != nil {
		s.t.Fatalf("sinew %s: %v\n%s", strings.Join(args, " "), err, &stderr)
	}
}

// fails runs a command that must fail for a reason, and returns what it printed as its result.
func (s *sinew) fails(reason string, args ...string) []byte {
	s.t.Helper()
	var stderr bytes.Buffer
	cmd := s.command(args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err == nil || !strings.Contains(stderr.String(), reason) {
		s.t.Errorf("sinew %s: %v, saying %q; want a failure saying %q", strings.Join(args, " "), err, &stderr, reason)
	}
	return output
}

// start begins a command that is killed, if need be, when the test ends.
func (s *sinew) start(cmd *exec.Cmd) {
	s.t.Helper()
	emgtest.Check(s.t, cmd.Start())
	s.t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
}

type session struct {
	ID       int
	Subject  string
	State    string
	Duration float64
	Trials   int
}

func (s *sinew) sessions() (sessions []session) {
	s.t.Helper()
	s.run(&sessions, "sessions")
	return sessions
}

func writeFile(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	emgtest.Check(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}
