package signals

import (
	"context"
	"math"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/storage"
)

// Stored reads the samples of a stored session.
type Stored struct {
	// Muscles and Joints are all its EMG and all its kinematics, with what its history and the signal check say of them.
	Muscles, Joints Selection

	store   *storage.Store
	session storage.Session
	clocks  []emg.Clock
}

// Open returns the signals of a session at one revision.
func Open(store *storage.Store, snapshot storage.Snapshot, faults []storage.Fault) Stored {
	layout, state := snapshot.Layout(), snapshot.History.State()
	s := Stored{
		Muscles: Of(layout, emg.KindEMG), Joints: Of(layout, emg.KindKinematic), store: store, session: snapshot.Session,
	}
	for _, stream := range snapshot.Streams {
		s.clocks = append(s.clocks, stream.Clock)
	}
	for i := range s.Muscles.Channels {
		c := &s.Muscles.Channels[i]
		key := c.Key()
		c.Bad, c.Trusted, c.Placement = state.Bad[key], state.Trusted[key], state.Details[key]
		if marked := state.Artefacts[key]; marked != nil {
			for _, span := range *marked {
				c.Artefacts = append(c.Artefacts, Fault{Artefact, IntervalOf(s.clocks[c.Stream], span)})
			}
		}
	}
	s.Muscles = s.WithFaults(faults)
	return s
}

// OnReference gives a selection the grid that trials and takes are counted in.
func (s Stored) OnReference(selection Selection) Selection {
	selection.Grid = emg.Reference(selection.streams)
	return selection
}

// Clock returns the clock of a selection's grid.
func (s Stored) Clock(selection Selection) emg.Clock { return s.clocks[selection.Grid] }

// Recount returns a span of the reference stream in samples of a selection's grid.
func (s Stored) Recount(span emg.Span, selection Selection) emg.Span {
	whole := emg.Span{End: s.session.Streams[selection.Grid].Length}
	if from, to := s.session.Reference().Clock, s.Clock(selection); from != to {
		return recount(span, from, to).Intersect(whole)
	}
	return span
}

func recount(span emg.Span, from, to emg.Clock) emg.Span {
	return emg.Span{Start: to.Index(from.Time(span.Start)), End: to.Index(from.Time(span.End))}
}

// Read returns the selection over a span of its grid, with NaN for what is missing.
func (s Stored) Read(ctx context.Context, selection Selection, span emg.Span) (emg.Block, error) {
	grid, err := s.store.Read(ctx, s.session, selection.Grid, span)
	if err != nil {
		return emg.Block{}, err
	}
	return selection.Join(grid, s.clocks, s.reader(ctx))
}

// Scan calls visit with the selection over a span of its grid, in order. It passes over the grid's gaps.
func (s Stored) Scan(ctx context.Context, selection Selection, span emg.Span, visit func(emg.Block) error) error {
	return s.store.Scan(ctx, s.session, selection.Grid, span, func(grid emg.Block) error {
		block, err := selection.Join(grid, s.clocks, s.reader(ctx))
		if err != nil {
			return err
		}
		return visit(block)
	})
}

// ScanAhead is Scan for a long span that one goroutine works through. It decodes on other cores meanwhile.
func (s Stored) ScanAhead(ctx context.Context, selection Selection, span emg.Span, visit func(emg.Block) error) error {
	const pieceValues, piecesAhead = 1 << 18, 3
	ctx, cancel := context.WithCancel(ctx)
	var ahead []*piece
	defer func() {
		cancel()
		for _, p := range ahead {
			_ = p.wait() // it is no longer wanted
		}
	}()
	length := int64(max(1, pieceValues/len(s.session.Streams[selection.Grid].Channels)))
	for next := span.Start; next < span.End || len(ahead) > 0; {
		for ; next < span.End && len(ahead) < piecesAhead; next += length {
			p, part := &piece{}, span.Intersect(emg.Span{Start: next, End: next + length})
			p.read = background.Start("reading samples", func() error {
				return s.Scan(ctx, selection, part, func(block emg.Block) error {
					p.blocks = append(p.blocks, block)
					return nil
				})
			})
			ahead = append(ahead, p)
		}
		first := ahead[0]
		ahead = ahead[1:]
		err := first.wait()
		for i := 0; i < len(first.blocks) && err == nil; i++ {
			err = visit(first.blocks[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// piece is a part of a span that is being read. Its blocks are whole once wait has returned.
type piece struct {
	blocks []emg.Block
	read   <-chan error
}

func (p *piece) wait() error { return <-p.read }

func (s Stored) reader(ctx context.Context) Reader {
	return func(stream int, span emg.Span) (emg.Block, error) {
		return s.store.Read(ctx, s.session, stream, span.Intersect(emg.Span{End: s.session.Streams[stream].Length}))
	}
}

// Mask makes NaN of a block's values where the selection's channels have a fault for which masked is true.
func (s Stored) Mask(block emg.Block, selection Selection, masked func(Fault) bool) {
	for c, channel := range selection.Channels {
		for _, fault := range channel.FaultsIn(s.Interval(block.Span(), selection)) {
			if !masked(fault) {
				continue
			}
			clock := s.Clock(selection)
			part := block.Slice(emg.Span{Start: clock.Index(fault.Start), End: clock.Index(fault.End)})
			for i := range part.Len() {
				part.Row(i)[c] = math.NaN()
			}
		}
	}
}

// Interval returns when a span of a selection's grid was.
func (s Stored) Interval(span emg.Span, selection Selection) Interval {
	return IntervalOf(s.Clock(selection), span)
}
