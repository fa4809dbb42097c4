package e2e

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

// shell runs a script that must succeed, with its arguments as $1 and on, and returns what it printed.
func shell(t *testing.T, folder, script string, args ...string) string {
	t.Helper()
	cmd := exec.Command("bash", append([]string{"-euc", script, "bash"}, args...)...)
	cmd.Dir = folder
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

// recordAndTrain uses a binary as a newcomer would: with an empty home, nothing on the path, and no data folder given.
func recordAndTrain(t *testing.T, program string) {
	t.Helper()
	home := t.TempDir()
	output := shell(t, home, `alone() { env -i HOME="$PWD" "$@"; }
		alone "$1" record --subject S01 --protocol quick --source sim: --speed 500
		alone "$1" train --sessions 1
		test -s .local/share/sinew/sinew.db`, program)
	if !strings.Contains(output, "15 ") || !strings.Contains(output, "Accuracy") {
		t.Errorf("no trials or no score:\n%s", output)
	}
}

func TestTheArchiveWorksAwayFromTheCheckout(t *testing.T) {
	folder := t.TempDir()
	shell(t, emgtest.Root(), `make dist DIST="$1" TARGETS="linux/$2"`, folder, runtime.GOARCH)
	shell(t, folder, `sha256sum --check SHA256SUMS; tar xzf sinew_*.tar.gz; test -s sinew/docs/sinew.service`)
	program := filepath.Join(folder, "sinew", "sinew")
	recordAndTrain(t, program)

	file, err := elf.Open(program)
	emgtest.Check(t, err)
	defer file.Close()
	if slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary is not static")
	}
	licences, err := os.ReadFile(filepath.Join(folder, "sinew", "THIRD-PARTY-LICENCES.txt"))
	emgtest.Check(t, err)
	modules := strings.Fields(shell(t, folder, `go version -m "$1" | awk '$1 == "dep" {print $2}'`, program))
	for _, name := range append(modules, "Go", "uplot", "inter", "modernc.org/sqlite") {
		if !strings.Contains(string(licences), "== "+name) {
			t.Errorf("the licence of %s is missing", name)
		}
	}
}

// Built as the archive is, without cgo or the folder's name, it needs nothing compiled anew.
func TestACloneInstallsWithGoAlone(t *testing.T) {
	folder := t.TempDir()
	shell(t, folder, `git clone --quiet "file://$1" clone
		(cd clone; CGO_ENABLED=0 GOBIN="$2" go install -trimpath -buildvcs=auto ./cmd/sinew)`, emgtest.Root(), folder)
	commit := shell(t, folder, `git -C clone rev-parse HEAD; rm -rf clone`)
	recordAndTrain(t, filepath.Join(folder, "sinew"))
	if version := shell(t, folder, `./sinew version --json`); !strings.Contains(version, `"commit":"`+strings.TrimSpace(commit)+`"`) {
		t.Errorf("built from %s, it says %s", commit, version)
	}
}

func TestBashCompletesCommandsFlagsAndNames(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	emgtest.Check(t, os.Symlink(binary, filepath.Join(folder, "sinew")))
	for line, want := range map[string]string{
		"sinew rec": "record", "sinew train --sess": "--sessions", "sinew train --model akf": "akfs", "sinew record --protocol qu": "quick",
	} {
		offered := shell(t, folder, `PATH="$PWD:$PATH"; source <(sinew completion bash)
			asked=$(complete -p sinew | sed -E "s/.*-C '([^']+)'.*/\1/"); COMP_LINE="$1" "$asked"`, line)
		if offered != want+"\n" {
			t.Errorf("%q is completed with %q", line, offered)
		}
	}
}
