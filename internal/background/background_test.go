package background_test

import (
	"context"
	"errors"
	"io"
	"log"
	"os"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/internal/background"
)

func TestAPanicIsToldApartFromAnError(t *testing.T) {
	panicked := <-background.Start("the work", func() error { panic("a fault") })
	emgtest.Refused(t, panicked, background.ErrPanic, "the work failed unexpectedly: a fault")

	failed := <-background.Start("the work", func() error { return io.EOF })
	if !errors.Is(failed, io.EOF) || errors.Is(failed, background.ErrPanic) {
		t.Errorf("an ordinary error became %v", failed)
	}
}

func TestAMembersPanicStopsItsGroup(t *testing.T) {
	group, ctx := background.WithContext(t.Context())
	group.Run("waiting", func() { <-ctx.Done() })
	group.Go("the work", func() error { panic("a fault") })
	emgtest.Refused(t, group.Wait(), background.ErrPanic, "the work", "a fault")
}

func TestWorkThatNobodyWaitsForMayPanic(t *testing.T) {
	over, cancel := context.WithCancel(t.Context())
	cancel()
	for name, launch := range map[string]func(work func()){
		"Go":     func(work func()) { background.Go("the work", work) },
		"After":  func(work func()) { background.After(0, "the work", work) },
		"OnDone": func(work func()) { background.OnDone(over, "the work", work) },
	} {
		t.Run(name, func(t *testing.T) {
			logged := make(lines, 1)
			log.SetOutput(logged)
			defer log.SetOutput(os.Stderr)
			launch(func() { panic("a fault") })
			if line := <-logged; !strings.Contains(line, `the work panicked fault="a fault"`) {
				t.Errorf("the log says %s", line)
			}
		})
	}
}

type lines chan string

func (l lines) Write(line []byte) (int, error) {
	l <- string(line)
	return len(line), nil
}
