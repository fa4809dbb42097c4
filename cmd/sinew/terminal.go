package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"text/tabwriter"
	"time"

	"sinew/lab"
	"sinew/lab/accounts"
)

// terminal is what every command is given: the data folder, and where and how to print.
type terminal struct {
	folder         string
	json           bool
	stdout, stderr io.Writer
	lastProgress   time.Time
}

// atTerminal is who runs a command.
func atTerminal() accounts.Identity { return accounts.Owner("command line") }

// withLab opens the data folder for as long as use takes.
func (t *terminal) withLab(ctx context.Context, use func(*lab.Lab) error) error {
	folder := t.folder
	if folder == "" {
		var err error
		if folder, err = defaultFolder(); err != nil {
			return fmt.Errorf("give a data folder with --data: %w", err)
		}
		t.say("Data folder: %s", folder)
	}
	l, err := lab.Open(ctx, folder)
	if err != nil {
		return err
	}
	return errors.Join(use(l), l.Close())
}

func defaultFolder() (string, error) {
	home, err := os.UserHomeDir()
	switch runtime.GOOS {
	case "windows":
		// Not the roaming profile: SQLite needs a local disk.
		return filepath.Join(cmp.Or(os.Getenv("LocalAppData"), home), "Sinew"), err
	case "darwin":
		return filepath.Join(home, "Library", "Application Support", "Sinew"), err
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "sinew"), err
}

// print gives a command's result: the value as JSON, or what describe writes, with tabs lined up as columns.
func (t *terminal) print(value any, describe func(w io.Writer)) error {
	if t.json {
		encoder := json.NewEncoder(t.stdout)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	}
	table := tabwriter.NewWriter(t.stdout, 0, 0, 2, ' ', 0)
	describe(table)
	return table.Flush()
}

// say prints a line that is not part of the result.
func (t *terminal) say(format string, args ...any) { fmt.Fprintf(t.stderr, format+"\n", args...) }

// progress prints a line every two seconds, so quick work prints none.
func (t *terminal) progress(stage string, done float64) {
	if t.lastProgress.IsZero() {
		t.lastProgress = time.Now()
	} else if time.Since(t.lastProgress) > 2*time.Second {
		t.lastProgress = time.Now()
		t.say("%s: %.0f%%", stage, 100*done)
	}
}

// positive is a flag's value that must be above zero if it is given.
type positive float64

func (p *positive) UnmarshalText(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(value > 0) || math.IsInf(value, 0) {
		return fmt.Errorf("expected a number above zero, not %q", text)
	}
	*p = positive(value)
	return nil
}

func printWarnings(w io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "Warning:", warning)
	}
}
