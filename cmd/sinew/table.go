package main

import (
	"context"
	"slices"
	"strings"

	"sinew/lab"
	"sinew/lab/export"
	"sinew/lab/report"
)

type tableCommand struct {
	Sessions []string `arg:"" optional:"" name:"session" help:"The sessions, such as 3 or 3,4. The default is all."`
	Subject  string   `placeholder:"CODE" help:"Take all of a subject's sessions."`
}

func (c *tableCommand) Run(ctx context.Context, t *terminal) error {
	sessions, err := export.ParseSessions(strings.Join(c.Sessions, ","))
	if err != nil {
		return err
	}
	return t.withLab(ctx, func(l *lab.Lab) error {
		table, err := l.Reporter.Tidy(ctx, sessions, c.Subject)
		if err != nil {
			return err
		}
		l.Accounts.NoteExport(ctx, atTerminal(), table.Sessions, "table")
		if t.json {
			return t.print(struct {
				*report.Tidy
				Cells [][]string `json:"rows"`
			}{table, slices.AppendSeq([][]string{}, table.Rows)}, nil)
		}
		printWarnings(t.stderr, table.Warnings)
		return table.WriteCSV(t.stdout)
	})
}
