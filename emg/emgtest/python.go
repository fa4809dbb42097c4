package emgtest

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"testing"
)

// Python returns an interpreter that has the module, and skips the test if there is none.
// It tries SINEW_PYTHON, the system's own, and the one on the path.
func Python(tb testing.TB, module string) string {
	tb.Helper()
	const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)"
	for _, python := range []string{os.Getenv("SINEW_PYTHON"), "/usr/bin/python3", "python3"} {
		if exec.CommandContext(tb.Context(), python, "-c", probe, module).Run() == nil {
			return python
		}
	}
	tb.Skipf("needs Python with %s, as in Debian's python3-%[1]s", module)
	return ""
}

// RunPython runs a script with an interpreter that has the module, and decodes the JSON that it prints.
func RunPython(tb testing.TB, module string, result any, script string, args ...string) {
	tb.Helper()
	printed, err := exec.CommandContext(tb.Context(), Python(tb, module), append([]string{script}, args...)...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		tb.Fatalf("%s: %s", script, exit.Stderr)
	}
	Check(tb, err)
	Check(tb, json.Unmarshal(printed, result))
}
