package labtest

import (
	"encoding/json"
	"errors"
	"os/exec"
	"testing"

	"sinew/emg/emgtest"
)

// Python runs a script that needs a module, and decodes the JSON that it prints.
func Python(tb testing.TB, module string, result any, script string, args ...string) {
	tb.Helper()
	printed, err := exec.CommandContext(tb.Context(), emgtest.Python(tb, module), append([]string{script}, args...)...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		tb.Fatalf("%s: %s", script, exit.Stderr)
	}
	emgtest.Check(tb, err)
	emgtest.Check(tb, json.Unmarshal(printed, result))
}
