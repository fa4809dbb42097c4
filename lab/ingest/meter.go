package ingest

// meter reports the progress of work that is done in pieces of known sizes.
type meter struct {
	report      func(done float64) // or nil
	done, total int64
}

func newMeter(report func(float64), total int64) *meter {
	return &meter{report: report, total: max(1, total)}
}

// next returns what the next piece should report its own progress to.
func (m *meter) next(size int64) func(done float64) {
	before := m.done
	m.done += size
	return func(done float64) {
		if m.report != nil {
			m.report((float64(before) + done*float64(size)) / float64(m.total))
		}
	}
}

func (m *meter) advance(size int64) { m.next(size)(1) }
