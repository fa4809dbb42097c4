package labtest

import (
	"testing"

	"sinew/emg/emgtest"
)

// Python runs a script that needs a module, and decodes the JSON that it prints.
func Python(tb testing.TB, module string, result any, script string, args ...string) {
	tb.Helper()
	emgtest.RunPython(tb, module, result, script, args...)
}
