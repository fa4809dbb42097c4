package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"sinew/lab"
	"sinew/lab/edit"
)

type dateCommand struct {
	Session int64  `arg:"" help:"The session's number."`
	Date    string `arg:"" help:"Such as 2024-03-25 or '2024-03-25 14:30', in local time."`
	Author  string `placeholder:"NAME" help:"Your name or initials, for the session's history."`
}

// redated is what date prints.
type redated struct {
	Session  int64     `json:"session"`
	Started  time.Time `json:"started"`
	Revision int       `json:"revision"`
}

func (c *dateCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		before, err := l.Review.Detail(ctx, c.Session)
		if err != nil {
			return err
		}
		by := atTerminal()
		author := cmp.Or(c.Author, by.Name)
		request := edit.Request{Action: "date", Date: c.Date, Revision: before.Revision, Author: author}
		revision, err := l.Attributed.Edit(ctx, by, c.Session, request)
		if err != nil {
			return err
		}
		after, err := l.Review.Detail(ctx, c.Session)
		if err != nil {
			return err
		}
		return t.print(redated{c.Session, after.Started.Time, revision}, func(w io.Writer) {
			fmt.Fprintf(w, "Session %d is now dated %s.\n", c.Session, after.Started.Local().Format(time.DateTime))
		})
	})
}
