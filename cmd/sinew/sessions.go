package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"sinew/lab"
)

type sessionsCommand struct{}

func (*sessionsCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		sessions, err := l.Review.Sessions(ctx)
		if err != nil {
			return err
		}
		return t.print(sessions, func(w io.Writer) {
			fmt.Fprintln(w, "ID\tSUBJECT\tSTARTED\tPROTOCOL\tDURATION\tTRIALS\tSTATE")
			for _, s := range sessions {
				fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%.1f s\t%d\t%s%s\n", s.ID, s.Subject, s.Started.Local().Format(time.DateTime),
					cmp.Or(s.ProtocolName, "-"), s.Duration, s.Trials, s.State, simulatedMark(s.Simulated))
			}
		})
	})
}

type trialsCommand struct {
	Session int64 `arg:"" help:"The session's number."`
	All     bool  `help:"Also list the trials that were redone, skipped or cut short."`
}

func (c *trialsCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		trials, err := l.Review.Trials(ctx, c.Session, c.All)
		if err != nil {
			return err
		}
		detail, err := l.Review.Detail(ctx, c.Session)
		if err != nil {
			return err
		}
		printWarnings(t.stderr, detail.Warnings)
		return t.print(trials, func(w io.Writer) {
			fmt.Fprintln(w, "TRIAL\tMOVEMENT\tREPETITION\tSTART\tONSET\tOFFSET\tEND\tLAYER\tOUTCOME\tFLAGS\tCONDITIONS")
			for _, r := range trials {
				var flags []string
				for _, flag := range r.Flags {
					flags = append(flags, flag.Name)
				}
				var conditions []string
				for _, name := range slices.Sorted(maps.Keys(r.Conditions)) {
					conditions = append(conditions, name+"="+r.Conditions[name])
				}
				fmt.Fprintf(w, "%d\t%s\t%d\t%.3f\t%.3f\t%.3f\t%.3f\t%s\t%s\t%s\t%s\n",
					r.Number, r.Movement, r.Repetition, r.Start, r.Onset, r.Offset, r.End, r.Layer, r.Outcome,
					strings.Join(flags, ", "), strings.Join(conditions, ", "))
			}
		})
	})
}
