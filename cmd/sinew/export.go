package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"sinew/formats/bids"
	"sinew/lab"
	"sinew/lab/export"
)

type exportCommand struct {
	Sessions  []string `arg:"" optional:"" name:"session" help:"The sessions, such as 3 or 3,4."`
	Subject   string   `placeholder:"CODE" help:"Export all of a subject's sessions."`
	Format    string   `required:"" help:"bdf, edf, csv, mat, bids or bundle."`
	Out       string   `required:"" placeholder:"PATH" help:"A folder, or for one session a file with the format's extension."`
	Overwrite bool     `help:"Replace files that are already there."`

	Highpass positive `placeholder:"HZ" help:"Filter the EMG. Without a filter it is raw."`
	Lowpass  positive `placeholder:"HZ" help:"Filter the EMG."`
	Notch    positive `placeholder:"HZ" help:"Filter the EMG."`

	Mains     positive `placeholder:"HZ" help:"For BIDS: the mains frequency, in place of the session's own."`
	Reference string   `help:"For BIDS: Bipolar, or the name of the reference electrode."`
	Placement string   `help:"For BIDS: how the electrodes were placed, such as SENIAM."`
}

func (c *exportCommand) Run(ctx context.Context, t *terminal) error {
	sessions, err := export.ParseSessions(strings.Join(c.Sessions, ","))
	if err != nil {
		return err
	}
	return t.withLab(ctx, func(l *lab.Lab) error {
		plan, err := l.Exporter.Plan(ctx, export.Request{
			Sessions: sessions, Subject: c.Subject, Format: c.Format,
			Filter:   export.Filter{HighPassHz: float64(c.Highpass), LowPassHz: float64(c.Lowpass), NotchHz: float64(c.Notch)},
			BIDS:     bids.Details{MainsHz: float64(c.Mains), Reference: c.Reference, Placement: c.Placement},
			Progress: func(done float64) { t.progress("Writing", done) },
		})
		if err != nil {
			return err
		}
		files, err := plan.Save(c.Out, c.Overwrite)
		if err != nil {
			return err
		}
		l.Accounts.NoteExport(ctx, atTerminal(), plan.Sessions(), c.Format)
		exported := map[string]any{"files": files, "revisions": plan.Revisions(), "warnings": plan.Warnings()}
		return t.print(exported, func(w io.Writer) {
			printWarnings(t.stderr, plan.Warnings())
			fmt.Fprintln(w, strings.Join(files, "\n"))
		})
	})
}
