package server

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/a-h/templ"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab/export"
	"sinew/lab/report"
	"sinew/web"
)

func (s server) synergies(r *http.Request, id int64) (*report.Synergies, error) {
	text := cmp.Or(r.URL.Query().Get("count"), "0")
	count, err := strconv.Atoi(text)
	if err != nil {
		return nil, emg.Invalidf("the count of synergies is a whole number, not %.40q", text)
	}
	return s.Reporter.Synergies(r.Context(), id, count, processing.Choice{})
}

func (s server) tidyCSV(w http.ResponseWriter, r *http.Request) error {
	sessions, err := export.ParseSessions(r.URL.Query().Get("sessions"))
	if err != nil {
		return err
	}
	table, err := s.Reporter.Tidy(r.Context(), sessions, r.URL.Query().Get("subject"))
	if err != nil {
		return err
	}
	s.Accounts.NoteExport(r.Context(), asker(r), table.Sessions, "table")
	offerDownload(w, "sinew-table.csv")
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	return table.WriteCSV(w)
}

func (s server) comparisonPage(r *http.Request) (templ.Component, error) {
	ids, err := export.ParseSessions(r.URL.Query().Get("first") + "," + r.URL.Query().Get("second"))
	if err != nil {
		return nil, err
	}
	if len(ids) != 2 || ids[0] == ids[1] {
		return nil, emg.Invalidf("choose two different sessions to overlay, on their subject's page")
	}
	var visits [2]report.Report
	for i, id := range ids {
		visits[i], err = s.Reporter.Visit(r.Context(), id)
		if err != nil {
			return nil, err
		}
	}
	return web.Comparison(visits), nil
}
