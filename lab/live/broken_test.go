package live

// BreakWorker hands the worker a decoder without an engine, on which it panics.
func (s *Session) BreakWorker() { s.swaps <- swap{} }
