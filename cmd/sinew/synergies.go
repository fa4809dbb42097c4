package main

import (
	"context"
	"fmt"
	"io"

	"sinew/lab"
	"sinew/lab/report"
)

type synergiesCommand struct {
	Session int64 `arg:"" help:"The session's number."`
	Count   int   `placeholder:"N" help:"Find this many. The default is where the curve of R² becomes straight."`

	Settings settingsFlags `embed:""`
}

func (c *synergiesCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		choice, err := c.Settings.choice(ctx, l, c.Session)
		if err != nil {
			return err
		}
		found, err := l.Reporter.Synergies(ctx, c.Session, c.Count, choice)
		if err != nil {
			return err
		}
		l.Accounts.NoteExport(ctx, atTerminal(), []int64{c.Session}, "synergies")
		return t.print(found, func(w io.Writer) {
			printWarnings(t.stderr, found.Warnings)
			describeSynergies(w, found)
		})
	})
}

func describeSynergies(w io.Writer, s *report.Synergies) {
	fmt.Fprintf(w, "Synergies: %d, with an R² of %.3f.\nR² from 1 up: %.3f\n\nMUSCLE", s.Count, s.R2[s.Count-1], s.R2)
	for i := range s.Weights {
		fmt.Fprintf(w, "\tSYNERGY %d", i+1)
	}
	for m, muscle := range s.Muscles {
		fmt.Fprint(w, "\n", muscle)
		for _, weights := range s.Weights {
			fmt.Fprintf(w, "\t%.2f", weights[m])
		}
	}
	fmt.Fprintln(w, "\n\n"+s.Method)
}
