package e2e

import (
	"os"
	"sync"
	"testing"

	"sinew/emg/emgtest"
)

// sample is a data folder that many tests start from. The first to need it makes it, and each gets a copy.
type sample struct {
	fill func(*sinew)

	mu     sync.Mutex
	folder string // empty until it is filled, so that a failure to fill it shows in every test
}

// quickTour holds session 1, a whole quick tour of S1.
var quickTour = &sample{fill: func(s *sinew) {
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:", "--speed", "5000")
}}

// quickModels holds a quick tour of S01. Model 1 tells its movements, and model 2 its angles.
var quickModels = &sample{fill: func(s *sinew) {
	s.run(new(any), "record", "--subject", "S01", "--protocol", "quick", "--source", "sim:", "--speed", "5000")
	s.run(new(any), "train", "--sessions", "1", "--model", "lda")
	s.run(new(any), "train", "--sessions", "1", "--target", "kinematics")
}}

// copy returns the program on a folder of the test's own.
func (m *sample) copy(tb testing.TB) *sinew {
	tb.Helper()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.folder == "" {
		folder, err := os.MkdirTemp(scratch, "sample-")
		emgtest.Check(tb, err)
		m.fill(&sinew{t: tb, folder: folder})
		m.folder = folder
	}
	s := newSinew(tb)
	emgtest.Check(tb, os.CopyFS(s.folder, os.DirFS(m.folder)))
	return s
}
