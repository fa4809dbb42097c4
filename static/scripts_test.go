package static

import (
	"os"
	"os/exec"
	"testing"
)

func TestTheArmbandsParsers(t *testing.T) {
	_, noNode := exec.LookPath("node")
	_, noLibrary := os.Stat("../node_modules/fast-check")
	if noNode != nil || noLibrary != nil {
		t.Skip("needs Node.js and fast-check: run make node_modules")
	}
	output, err := exec.CommandContext(t.Context(), "node", "--test", "tests/armbands.test.js").CombinedOutput()
	if err != nil {
		t.Errorf("%v: %s", err, output)
	}
}
