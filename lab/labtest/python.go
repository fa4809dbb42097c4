package labtest

import (
	"encoding/json"
	"errors"
	"os/exec"
	"testing"

	"sinew/emg/emgtest"
)

// FindPython returns a Python that has the module, and skips the test if there is none.
func FindPython(tb testing.TB, module string) string {
	tb.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(tb.Context(), python, "-c", "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))", module).Run() == nil {
			return python
		}
	}
	tb.Skipf("needs Python with %s (Debian: python3-%[1]s)", module)
	return ""
}

// Python runs a script that needs a module, and decodes the JSON that it prints.
func Python(tb testing.TB, module string, result any, script string, args ...string) {
	tb.Helper()
	printed, err := exec.CommandContext(tb.Context(), FindPython(tb, module), append([]string{script}, args...)...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		tb.Fatalf("%s: %s", script, exit.Stderr)
	}
	emgtest.Check(tb, err)
	emgtest.Check(tb, json.Unmarshal(printed, result))
}
