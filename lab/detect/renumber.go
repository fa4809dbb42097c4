package detect

import (
	"slices"

	"sinew/emg"
	"sinew/storage"
)

// keepNumbers gives the trials of a second search the numbers that they had before, since edits and comments go by
// those. A trial that is not found again stays on the list, set aside, so that its number is never given to another.
func keepNumbers(found []storage.Detection, before storage.Snapshot) []storage.Detection {
	kept := []storage.Detection{{Trial: storage.Searched}}
	unmatched, highest := slices.Clone(before.Unedited), highestNumber(before.History, before.Unedited)
	for _, detection := range found {
		if detection.Found == nil {
			continue
		}
		movement := emg.Trial{Labels: detection.Labels}.Active()
		same := func(t emg.Trial) bool {
			active := t.Best().Active()
			return 2*active.Intersect(movement).Len() >= min(active.Len(), movement.Len())
		}
		placed := func(t emg.Trial) bool { return same(t) && before.History.Moved(t.Number) }
		switch i := slices.IndexFunc(unmatched, same); {
		case i >= 0:
			detection.Trial = unmatched[i].Number
			unmatched = slices.Delete(unmatched, i, i+1)
		case slices.ContainsFunc(before.Attempts, placed):
			continue
		default:
			highest++
			detection.Trial = highest
		}
		detection.Found.Number, detection.Found.Repetition = detection.Trial, detection.Trial
		kept = append(kept, detection)
	}
	for _, lost := range unmatched {
		labels := lost.Labels
		lost.Outcome, lost.Labels = emg.NotFound, nil
		kept = append(kept, storage.Detection{Trial: lost.Number, Found: &lost, Labels: labels})
	}
	return kept
}

// highestNumber counts trials that were added and undone too, because comments may still name them.
func highestNumber(history storage.History, trials []emg.Trial) (highest int) {
	for _, trial := range trials {
		highest = max(highest, trial.Number)
	}
	for _, edit := range history {
		for number := range edit.Patch.Trials {
			highest = max(highest, number)
		}
	}
	return highest
}
