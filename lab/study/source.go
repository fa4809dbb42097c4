package study

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sinew/decoding"
	"sinew/emg"
	"sinew/lab/internal/reading"
	"sinew/lab/study/fold"
	"sinew/storage"
)

// source is a session as a study uses it.
type source struct {
	reading.Lesson
	subject string
	hash    string // until its samples have been read, only a name of its own
	pieces  []piece
}

// piece is a trial, with its place among the usable repetitions of its movement.
type piece struct {
	emg.Trial
	ordinal, of int
}

// sources returns the design's sessions, less any that have been erased, in order of subject.
func (s *Studies) sources(ctx context.Context, d Design) (sources []*source, err error) {
	all, err := s.store.Sessions(ctx)
	if err != nil {
		return nil, err
	}
	for _, session := range sessionsOf(d.Sessions, all) {
		lesson, err := s.lesson(ctx, d, session.ID)
		if err != nil {
			return nil, err
		}
		sources = append(sources, &source{lesson, session.Subject, fmt.Sprint(session.ID), piecesOf(lesson.Recording)})
	}
	if len(sources) == 0 {
		return nil, emg.Invalidf("every session of the study has been erased")
	}
	return sources, nil
}

func (s *Studies) lesson(ctx context.Context, d Design, id int64) (reading.Lesson, error) {
	session, err := reading.Open(ctx, s.store, id)
	if err != nil {
		return reading.Lesson{}, err
	}
	inputs, err := session.Pick(d.Channels)
	if err != nil {
		return reading.Lesson{}, err
	}
	if d.Target == decoding.Movement {
		inputs.Joints.Channels = nil
	}
	return session.Lesson(inputs, d.Labels, d.Target == decoding.Movement)
}

var digits = regexp.MustCompile(`\d+`)

// sessionsOf puts subject P2 before P10.
func sessionsOf(ids []int64, all []storage.Session) []storage.Session {
	sessions := slices.DeleteFunc(slices.Clone(all), func(s storage.Session) bool { return !slices.Contains(ids, s.ID) })
	order := func(s storage.Session) string {
		padded := digits.ReplaceAllStringFunc(s.Subject, func(number string) string { return fmt.Sprintf("%040s", number) })
		return fmt.Sprintf("%s %s %020d", padded, s.Subject, s.ID)
	}
	slices.SortFunc(sessions, func(a, b storage.Session) int { return strings.Compare(order(a), order(b)) })
	return sessions
}

func piecesOf(r *decoding.Recording) (pieces []piece) {
	trials := r.Trials
	if len(trials) == 0 {
		trials = stretchesOf(r)
	}
	repetitions := map[string][]int{}
	for _, trial := range trials {
		if !slices.Contains(repetitions[trial.Movement], trial.Repetition) {
			repetitions[trial.Movement] = append(repetitions[trial.Movement], trial.Repetition)
		}
	}
	for _, trial := range trials {
		own := slices.Sorted(slices.Values(repetitions[trial.Movement]))
		pieces = append(pieces, piece{trial, slices.Index(own, trial.Repetition), len(own)})
	}
	return pieces
}

// stretchesOf stands in for the repetitions of a session without trials. The gaps keep neighbours from telling on each other.
func stretchesOf(r *decoding.Recording) (stretches []emg.Trial) {
	const count, gapSeconds = 5, 0.25
	length := r.Takes[len(r.Takes)-1].Span.End
	gap := min(int64(gapSeconds*r.EMG.RateHz), length/count/2)
	for i := range int64(count) {
		stretches = append(stretches, emg.Trial{Repetition: int(i) + 1, Span: emg.Span{Start: i*length/count + min(i, 1)*gap, End: (i + 1) * length / count}})
	}
	return stretches
}

// fewest returns a piece of the movement with the fewest repetitions.
func (s *source) fewest() piece {
	return slices.MinFunc(s.pieces, func(a, b piece) int { return a.of - b.of })
}

func (s *source) most() int {
	return slices.MaxFunc(s.pieces, func(a, b piece) int { return a.of - b.of }).of
}

func (s *source) whole() fold.Part { return fold.Part{Recording: s.hash} }

// part returns the pieces chosen, with the pauses between those that follow each other.
func (s *source) part(chosen func(piece) bool) fold.Part {
	part := s.whole()
	for i, p := range s.pieces {
		if chosen(p) && i > 0 && chosen(s.pieces[i-1]) {
			part.Spans[len(part.Spans)-1].End = p.Span.End
		} else if chosen(p) {
			part.Spans = append(part.Spans, p.Span)
		}
	}
	return part
}

// split returns the pieces chosen, and the others.
func (s *source) split(chosen func(piece) bool) (in, out fold.Part) {
	return s.part(chosen), s.part(func(p piece) bool { return !chosen(p) })
}

// classes lists what a classifier would learn from the pieces chosen.
func (s *source) classes(chosen func(piece) bool) []string {
	classes := map[string]bool{}
	for _, p := range s.pieces {
		for _, label := range p.Labels {
			if label.Trained && chosen(p) {
				classes[label.Class()] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(classes))
}

func bySubject(sources []*source) (subjects [][]*source) {
	for i, s := range sources {
		if i == 0 || s.subject != sources[i-1].subject {
			subjects = append(subjects, nil)
		}
		subjects[len(subjects)-1] = append(subjects[len(subjects)-1], s)
	}
	return subjects
}
