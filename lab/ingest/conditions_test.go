package ingest_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

func importWithConditions(t *testing.T, l *lab.Lab) int64 {
	t.Helper()
	root := folder(t, trialFiles("down/fist_5kg.csv", "up/fist_0kg.csv"))
	return labtest.Import(t, l, root, ingest.Options{RateHz: 100, Pattern: "{arm}/{movement}_{Load}.csv"})
}

const armDown, armUp = "map[Load:5kg arm:down]", "map[Load:0kg arm:up]"

func wantConditions(t *testing.T, l *lab.Lab, session int64, want ...string) {
	t.Helper()
	trials, err := l.Review.Trials(t.Context(), session, false)
	emgtest.Check(t, err)
	var got []string
	for _, trial := range trials {
		got = append(got, fmt.Sprint(trial.Conditions))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the conditions are %q, want %q", got, want)
	}
}

func TestConditionsLastThroughEdits(t *testing.T) {
	l := labtest.Open(t)
	session := importWithConditions(t, l)
	wantConditions(t, l, session, armDown, armUp)

	labtest.Edit(t, l, session, edit.Request{Action: "relabel", Trial: 1, Movement: "open"})
	labtest.Edit(t, l, session, edit.Request{Action: "split", Trial: 2, From: 1.5})
	wantConditions(t, l, session, armDown, armUp, armUp)

	labtest.Edit(t, l, session, edit.Request{Action: "move", Trial: 2, From: 1, To: 0.2})
	wantConditions(t, l, session, armDown, armUp, armUp)
}

func TestTheTrialsOfALabelColumnHaveTheirFilesConditions(t *testing.T) {
	l := labtest.Open(t)
	root := folder(t, map[string]string{
		"left.csv": "emg,label\n1,rest\n-2,fist\n", "right.csv": "emg,label\n3,open\n-4,open\n",
	})
	session := labtest.Import(t, l, root, ingest.Options{RateHz: 100, Pattern: "{side}.csv"})
	wantConditions(t, l, session, "map[side:left]", "map[side:left]", "map[side:right]")
}

func TestConditionsTravelInABundle(t *testing.T) {
	here, there := labtest.Open(t), labtest.Open(t)
	store := labtest.Store(t, here)
	session, err := store.Session(t.Context(), importWithConditions(t, here))
	emgtest.Check(t, err)
	bundle := filepath.Join(t.TempDir(), "one.sinew")
	emgtest.Check(t, store.WriteBundle(t.Context(), session, bundle, func(float64) {}))
	wantConditions(t, there, labtest.Import(t, there, bundle, ingest.Options{}), armDown, armUp)
}

func TestAChangedConditionIsDamage(t *testing.T) {
	l := labtest.Open(t)
	session := importWithConditions(t, l)
	db, err := sql.Open("sqlite", filepath.Join(l.Folder(), "sinew.db"))
	emgtest.Check(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), "UPDATE conditions SET value = 'out' WHERE value = 'up'")
	emgtest.Check(t, err)
	damaged, err := labtest.Store(t, l).Damaged(t.Context(), session)
	emgtest.Check(t, err)
	if !slices.Equal(damaged, []string{"conditions"}) {
		t.Errorf("the damage is to %q, want the conditions", damaged)
	}
}

func TestARepetitionIsComparedOnlyWithThoseOfItsConditions(t *testing.T) {
	files, random := map[string]string{}, rand.New(rand.NewPCG(1, 2))
	for _, set := range [][2]int{{1, 8}, {100, 2}} {
		effort, repetitions := set[0], set[1]
		for repetition := range repetitions {
			var rows strings.Builder
			for range 1000 {
				fmt.Fprintf(&rows, "%.3f,%.3f\n", float64(effort)*random.NormFloat64(), random.NormFloat64())
			}
			files[fmt.Sprintf("%d/fist_%d.csv", effort, repetition)] = rows.String()
		}
	}
	root := folder(t, files)
	for pattern, want := range map[string]int{"*/{movement}_*.csv": 2, "{effort}/{movement}_*.csv": 0} {
		l := labtest.Open(t)
		session := labtest.Import(t, l, root, ingest.Options{RateHz: 1000, Pattern: pattern})
		trials, err := l.Review.Trials(t.Context(), session, false)
		emgtest.Check(t, err)
		if got := strings.Count(fmt.Sprint(trials), "unlike the others"); got != want {
			t.Errorf("under %s, %d trials are unlike the others, want %d", pattern, got, want)
		}
	}
}
