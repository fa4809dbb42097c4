package reading

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/storage"
)

// SettingsOf passes over a stored part that is not sound, so that the session still opens and can be put right.
func SettingsOf(history storage.History) processing.Settings {
	stored := history.State().Settings
	return processing.Defaults().With(processing.Choice{
		Processing:    decoded[processing.Processing](stored["processing"]),
		Normalisation: decoded[processing.Normalisation](stored["normalisation"]),
		Pairs:         decoded[processing.Pairs](stored["pairs"]),
	})
}

func decoded[T interface{ Check() error }](text string) *T {
	var value T
	if json.Unmarshal([]byte(text), &value) != nil || value.Check() != nil {
		return nil
	}
	return &value
}

// With returns the reading under other settings, or an error if they do not suit the session. Channels may be given
// by name or by key, and its settings have their keys.
func (r *Reading) With(ctx context.Context, store *storage.Store, choice processing.Choice) (*Reading, error) {
	changed := *r
	changed.Settings = r.Settings.With(choice)
	s := &changed.Settings
	err := errors.Join(s.Processing.Check(), s.Normalisation.Check(), s.Pairs.Check())
	for _, stream := range r.Signals.Muscles.Streams() {
		if err == nil {
			err = s.Processing.Suits(r.Streams[stream].RateHz)
		}
	}
	if err == nil && choice.Normalisation != nil {
		s.Normalisation, err = r.normalisationMeant(ctx, store, s.Normalisation)
	}
	if err == nil {
		s.Pairs.Antagonists, err = r.pairsMeant(s.Pairs.Antagonists)
	}
	if err == nil {
		s.Pairs.Sides, err = r.pairsMeant(s.Pairs.Sides)
	}
	return &changed, err
}

func (r *Reading) keyOf(muscle string) (string, error) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, c := range r.Signals.Muscles.Channels {
			if c.Key() == muscle || same(c.Name, muscle) {
				return c.Key(), nil
			}
		}
	}
	return "", emg.Invalidf("session %d has no EMG channel %.70q; it has %.600s",
		r.ID, muscle, strings.Join(r.Signals.Muscles.Names(), ", "))
}

func (r *Reading) pairsMeant(given [][2]string) ([][2]string, error) {
	pairs := slices.Clone(given)
	for i, pair := range given {
		for end, muscle := range pair {
			key, err := r.keyOf(muscle)
			if err != nil {
				return nil, err
			}
			pairs[i][end] = key
		}
		if pairs[i][0] == pairs[i][1] || slices.Contains(pairs[:i], pairs[i]) {
			return nil, emg.Invalidf("a pair is two different channels and is given once, unlike pair %d", i+1)
		}
	}
	return pairs, nil
}

// normalisationMeant keeps only what its basis uses.
func (r *Reading) normalisationMeant(
	ctx context.Context,
	store *storage.Store,
	given processing.Normalisation,
) (processing.Normalisation, error) {
	n := processing.Normalisation{To: given.To}
	switch given.To {
	case processing.Typed:
		n.Values = map[string]float64{}
		for _, muscle := range slices.Sorted(maps.Keys(given.Values)) {
			key, err := r.keyOf(muscle)
			if err != nil {
				return n, err
			}
			n.Values[key] = given.Values[muscle]
		}
	case processing.MVC:
		mvc, err := store.Snapshot(ctx, given.Session, 0)
		switch {
		case err != nil:
			return n, err
		case mvc.Simulated != r.Simulated:
			return n, emg.Invalidf("of sessions %d and %d only one is simulated, so neither can scale the other",
				r.ID, mvc.ID)
		case mvc.State == storage.Recording:
			return n, emg.Conflictf("session %d is still being recorded; use it as the MVC when it has ended", mvc.ID)
		case given.Start >= mvc.Duration:
			return n, emg.Invalidf("session %d ends at %.1f s, before the MVC's span", mvc.ID, mvc.Duration)
		}
		n.Session, n.Start, n.End, n.Mark = mvc.ID, given.Start, given.End, markOf(mvc.Session)
	}
	return n, nil
}

// markOf takes a session before any edit, since its date can be corrected.
func markOf(s storage.Session) string {
	return fmt.Sprintf("%d.%d.%d", s.Started.Unix(), s.Seed, s.Reference().Length)
}

// ChosenMVC returns the number here of the session that a normalisation names as its MVC, or 0 if there is none.
// A bundle's sessions get new numbers in another data folder.
func ChosenMVC(ctx context.Context, store *storage.Store, n processing.Normalisation, subject string) (int64, error) {
	if n.To != processing.MVC {
		return 0, nil
	}
	sessions, err := store.Sessions(ctx)
	if err != nil {
		return 0, err
	}
	numbered := slices.DeleteFunc(slices.Clone(sessions), func(s storage.Session) bool { return s.ID != n.Session })
	own := slices.DeleteFunc(sessions, func(s storage.Session) bool { return s.Subject != subject })
	for _, candidate := range slices.Concat(numbered, own) {
		recorded, err := store.Snapshot(ctx, candidate.ID, 0)
		if err != nil || markOf(recorded.Session) == n.Mark {
			return candidate.ID, err
		}
	}
	return 0, nil
}
