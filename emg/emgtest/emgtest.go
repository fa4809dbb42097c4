// Package emgtest holds what the tests of many packages need.
package emgtest

import (
	"cmp"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// Data returns the path of a public recording, and skips the test when it is not on this machine.
// The recordings are in the folder SINEW_TEST_DATA, by default ../shared/data from the module's root.
func Data(tb testing.TB, name string) string {
	tb.Helper()
	folder := cmp.Or(os.Getenv("SINEW_TEST_DATA"), "../shared/data")
	if !filepath.IsAbs(folder) {
		folder = filepath.Join(Root(), folder)
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs the public recording %s: set SINEW_TEST_DATA", name)
	}
	return path
}

// Root returns the module's root folder.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Check ends the test if err is not nil.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Refused checks that err has the given cause and that its message holds each of the words.
func Refused(tb testing.TB, err, cause error, words ...string) {
	tb.Helper()
	if !errors.Is(err, cause) {
		tb.Errorf("got error %v, want %v saying %q", err, cause, words)
		return
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			tb.Errorf("error %q does not say %q", err, word)
		}
	}
}

// Same reports whether two series hold the same values, counting missing ones as equal.
func Same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || (math.IsNaN(x) && math.IsNaN(y)) })
}

// Eventually waits for a condition, and ends the test if it does not come.
func Eventually(tb testing.TB, what string, condition func() bool) {
	tb.Helper()
	const shortestPause, longestPause = 2 * time.Millisecond, 20 * time.Millisecond
	start := time.Now()
	for !condition() {
		waited := time.Since(start)
		if waited > time.Minute {
			tb.Fatalf("gave up waiting for %s", what)
		}
		// A long wait asks less often, or asking would take a core from what it waits for.
		time.Sleep(min(max(waited/20, shortestPause), longestPause))
	}
}
