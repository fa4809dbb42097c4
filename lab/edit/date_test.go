package edit_test

import (
	"testing"
	"time"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/edit"
	"sinew/lab/labtest"
	"sinew/storage"
)

func TestACorrectedDateIsFollowedAndCanBeUndone(t *testing.T) {
	l := labtest.Open(t)
	labtest.Record(t, l, "quick", "sim:?channels=1")
	id := labtest.Record(t, l, "quick", "sim:?channels=1&seed=2")
	listed := func() time.Time {
		sessions, err := l.Review.Sessions(t.Context())
		emgtest.Check(t, err)
		return sessions[1].Started.Time
	}
	recorded, corrected := listed(), time.Date(2021, 3, 25, 14, 30, 0, 0, time.Local)

	revision := labtest.Edit(t, l, id, edit.Request{Action: "date", Date: "2021-03-25 14:30", Author: "AB"})
	if !listed().Equal(corrected) {
		t.Errorf("the list says %v, want %v", listed(), corrected)
	}
	report, err := l.Reporter.Report(t.Context(), id)
	emgtest.Check(t, err)
	if !report.Detail.Started.Equal(corrected) || report.Detail.History[0].Author != "AB" {
		t.Errorf("the report says %v, after %+v", report.Detail.Started, report.Detail.History)
	}
	trends, err := l.Reporter.Trends(t.Context(), "S1")
	emgtest.Check(t, err)
	if first := trends[0].Points[0].ID; first != id {
		t.Errorf("a trend starts with session %d, want %d", first, id)
	}

	labtest.Edit(t, l, id, edit.Request{Action: "undo", Undo: revision})
	if !listed().Equal(recorded) {
		t.Errorf("after the undo the list says %v, want %v", listed(), recorded)
	}

	for date, want := range map[string]string{
		"03/04/2021": "year first", "2021-02-30": "year first", "": "year first",
		"2999-01-05": "and today", "0021-03-25": "between 1971",
	} {
		_, err := l.Editor.Apply(t.Context(), id, edit.Request{Action: "date", Date: date, Revision: 2})
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
	labtest.Edit(t, l, id, edit.Request{Action: storage.SignOff, Author: "AB"})
	_, err = l.Editor.Apply(t.Context(), id, edit.Request{Action: "date", Date: "2021-03-25", Revision: 3})
	emgtest.Refused(t, err, emg.ErrConflict, "signed this session off")
}
