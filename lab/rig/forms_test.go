package rig_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab/rig"
)

func TestEverySettingIsLabelledExplainedAndInTheManual(t *testing.T) {
	var manual string
	for _, page := range []string{"sources.md", "devices.md", "push.md"} {
		text, err := os.ReadFile(filepath.Join(emgtest.Root(), "docs", page))
		emgtest.Check(t, err)
		manual += string(text)
	}
	for _, form := range rig.Forms() {
		for _, s := range form.Settings {
			if s.Label == "" || s.Help == "" {
				t.Errorf("%s: %s has no label or no help", form.Title, s.Name)
			}
			if !strings.Contains(manual, "`"+s.Name) {
				t.Errorf("%s: %s is not in the manual", form.Title, s.Name)
			}
		}
	}
}
