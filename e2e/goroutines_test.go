package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
)

const launcherFolder = "internal/background"

// bareLaunches returns the lines on which a file starts a goroutine that a panic would take the program down with.
func bareLaunches(t *testing.T, source string) (lines []int) {
	t.Helper()
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", source, parser.SkipObjectResolution)
	emgtest.Check(t, err)
	guarded := map[ast.Expr]bool{}
	ast.Inspect(file, func(node ast.Node) bool {
		bare := false
		switch node := node.(type) {
		case *ast.GoStmt:
			bare = true
		case *ast.CallExpr:
			// The launcher's Go takes a name and the work; those of WaitGroup and errgroup take the work alone.
			guarded[node.Fun] = len(node.Args) == 2
		case *ast.SelectorExpr:
			name := node.Sel.Name
			bare = name == "AfterFunc" || name == "TryGo" || name == "Go" && !guarded[node]
		}
		if bare {
			lines = append(lines, positions.Position(node.Pos()).Line)
		}
		return true
	})
	return lines
}

func TestEveryGoroutineIsGuarded(t *testing.T) {
	root := os.DirFS(emgtest.Root())
	inLauncher := 0
	emgtest.Check(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{"node_modules", ".git", "bin"}, name):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, name)
		for _, line := range bareLaunches(t, string(source)) {
			if path.Dir(name) == launcherFolder {
				inLauncher++
			} else {
				t.Errorf("%s:%d starts a goroutine; do that through %s", name, line, launcherFolder)
			}
		}
		return err
	}))
	if inLauncher == 0 {
		t.Error("not even the launcher's own goroutines were found")
	}
}

func TestEachWayToStartAGoroutineIsSeen(t *testing.T) {
	for statement, want := range map[string]int{
		`go work()`:                    1,
		`running.Go(work)`:             1,
		`start := running.Go`:          1,
		`group.TryGo(work)`:            1,
		`time.AfterFunc(delay, work)`:  1,
		`context.AfterFunc(ctx, work)`: 1,
		`background.Go("work", work)`:  0,
		`group.Go("work", work)`:       0,
	} {
		if got := bareLaunches(t, "package p; func f() { "+statement+" }"); len(got) != want {
			t.Errorf("%s counts as %d bare launches, want %d", statement, len(got), want)
		}
	}
}
