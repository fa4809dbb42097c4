package emgtest

import (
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
