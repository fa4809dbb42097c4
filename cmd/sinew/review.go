package main

import (
	"context"
	"fmt"
	"io"

	"sinew/lab"
)

type measuresCommand struct {
	Session  int64         `arg:"" help:"The session's number."`
	Settings settingsFlags `embed:""`
	Pairs    pairFlags     `embed:"" group:"Pairs"`
}

func (c *measuresCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		detail, err := l.Review.Detail(ctx, c.Session)
		if err != nil {
			return err
		}
		choice, err := c.Settings.choice(ctx, l, c.Session)
		if err == nil {
			choice.Pairs, err = c.Pairs.over(detail.Settings.Pairs)
		}
		if err != nil {
			return err
		}
		measures, err := l.Reporter.MeasuresWith(ctx, c.Session, choice)
		if err != nil {
			return err
		}
		l.Accounts.NoteExport(ctx, atTerminal(), []int64{c.Session}, "measures")
		if t.json {
			return t.print(measures, nil)
		}
		printWarnings(t.stderr, measures.Warnings)
		for _, note := range measures.Notes {
			fmt.Fprintln(t.stderr, note)
		}
		return measures.WriteCSV(t.stdout, detail.Session)
	})
}

type eraseCommand struct {
	Subject      string `arg:"" help:"The subject's code."`
	DeleteModels bool   `help:"Also delete the models that saw their data."`
	Yes          bool   `help:"Do it. Without this, it only says what would go."`
}

func (c *eraseCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		if !c.Yes {
			e, err := l.Subjects.Affected(ctx, c.Subject)
			if err != nil {
				return err
			}
			err = fmt.Errorf("nothing was erased; with --yes, sessions %v of %s go for good, and models %v saw their data", e.Sessions, c.Subject, e.Models)
			if len(e.Studies) > 0 {
				err = fmt.Errorf("%w; studies %v lose the folds that read them", err, e.Studies)
			}
			return err
		}
		e, err := l.Attributed.Erase(ctx, atTerminal(), c.Subject, c.DeleteModels)
		if err != nil {
			return err
		}
		return t.print(e, func(w io.Writer) {
			fate := map[bool]string{true: "deleted", false: "kept"}[e.ModelsDeleted]
			fmt.Fprintf(w, "Erased %s and sessions %v. Models that saw their data, %s: %v.\n", e.Subject, e.Sessions, fate, e.Models)
			if len(e.Studies) > 0 {
				fmt.Fprintf(w, "Studies to resume without them: %v.\n", e.Studies)
			}
		})
	})
}
