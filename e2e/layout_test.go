package e2e

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
)

// mayImport lists, for each top folder, the others that it may import.
var mayImport = map[string]string{
	"cmd":         "server lab storage acquisition protocols formats decoding analysis internal emg",
	"server":      "web static lab storage acquisition protocols formats decoding analysis internal emg",
	"web":         "lab storage protocols decoding analysis internal emg",
	"static":      "",
	"lab":         "storage acquisition protocols formats decoding analysis internal emg",
	"storage":     "internal emg",
	"acquisition": "internal emg",
	"protocols":   "internal emg",
	"formats":     "internal emg",
	"decoding":    "analysis internal emg",
	"analysis":    "internal emg",
	"internal":    "emg",
	"emg":         "",
}

// labOrder lists the packages of lab from the top down. Each may import only those on later lines.
var labOrder = []string{
	"demo labtest",
	".",
	"attributed tasks",
	"subjects online recalibration study/queue",
	"live study",
	"run edit export training ingest",
	"report",
	"review",
	"internal/reading rig",
	"detect",
	"internal/signals",
	"accounts upkeep library angles study/fold internal/faults internal/copies internal/process internal/replays",
}

// labLevel returns the line of labOrder that a folder is on, or -1.
func labLevel(folder string) int {
	name, _ := filepath.Rel("lab", folder)
	return slices.IndexFunc(labOrder, func(line string) bool {
		return slices.Contains(strings.Fields(line), filepath.ToSlash(name))
	})
}

func checkLabImport(t *testing.T, folder, imported string) {
	t.Helper()
	switch {
	case labLevel(folder) < 0 || labLevel(imported) < 0:
		t.Errorf("%s or %s is not in labOrder", folder, imported)
	case labLevel(imported) <= labLevel(folder):
		t.Errorf("%s imports %s, which is not below it", folder, imported)
	case imported == "lab/detect" && filepath.ToSlash(folder) != "lab/internal/reading":
		t.Errorf("%s runs detection by itself; open a reading", folder)
	}
}

// layerOf returns the top folder of a path. Formats that are no promise to other programs lie in internal/formats.
func layerOf(path string) string {
	if strings.HasPrefix(path, "internal/formats/") {
		return "formats"
	}
	top, _, _ := strings.Cut(path, "/")
	return top
}

func TestImportsPointDown(t *testing.T) {
	root, checked := os.DirFS(emgtest.Root()), 0
	emgtest.Check(t, fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if (path == "node_modules" || path == ".git" || path == "bin") && entry.IsDir() {
			return fs.SkipDir
		} else if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		source, err := fs.ReadFile(root, path)
		emgtest.Check(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), path, source, parser.ImportsOnly)
		emgtest.Check(t, err)
		from := layerOf(path)
		allowed, known := mayImport[from]
		if checked++; !known {
			t.Errorf("%s is outside the layout", path)
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			to := layerOf(strings.TrimPrefix(imported, "sinew/"))
			upward := strings.HasPrefix(imported, "sinew/") && to != from && !slices.Contains(strings.Fields(allowed), to)
			if upward || imported == "C" || (imported == "database/sql" && from != "storage") {
				t.Errorf("%s imports %s", path, imported)
			}
			if from == "lab" && to == "lab" {
				checkLabImport(t, filepath.Dir(path), strings.TrimPrefix(imported, "sinew/"))
			}
		}
		return nil
	}))
	if checked < len(mayImport) {
		t.Errorf("only %d files were found", checked)
	}
}

func TestTheLimbKnowsEveryJoint(t *testing.T) {
	script, err := fs.ReadFile(os.DirFS(emgtest.Root()), "static/js/limb/pose.js")
	emgtest.Check(t, err)
	for _, joint := range emg.Joints() {
		if entry := fmt.Sprintf(" %s: [%g, %g],", joint.Name, joint.Min, joint.Max); !strings.Contains(string(script), entry) {
			t.Errorf("pose.js lacks%s", entry)
		}
	}
}
