package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"sinew/internal/cycles"
	"sinew/lab"
	"sinew/lab/edit"
	"sinew/lab/report"
)

type cyclesCommand struct {
	Session int64          `arg:"" help:"The session's number."`
	Source  cycles.Source  `help:"From now on, take them from events, footswitches, plates, angle, emg, auto or none."`
	Scaling cycles.Scaling `help:"From now on, scale the whole cycle evenly (whole), or stance and swing apart (phases)."`

	Settings settingsFlags `embed:""`
}

func (c *cyclesCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		choice, err := c.Settings.choice(ctx, l, c.Session)
		if err != nil {
			return err
		}
		if c.Source != "" || c.Scaling != "" {
			detail, err := l.Review.Detail(ctx, c.Session)
			if err != nil {
				return err
			}
			request := edit.Request{Action: "cycles", Revision: detail.Revision}
			request.Source, request.Scaling = c.Source, c.Scaling
			if _, err := l.Attributed.Edit(ctx, atTerminal(), c.Session, request); err != nil {
				return err
			}
		}
		found, err := l.Reporter.CyclesWith(ctx, c.Session, choice)
		if err != nil {
			return err
		}
		l.Accounts.NoteExport(ctx, atTerminal(), []int64{c.Session}, "cycles")
		return t.print(found, func(w io.Writer) {
			printWarnings(t.stderr, found.Warnings)
			describeCycles(w, found.Set)
			describeTimings(w, found)
		})
	})
}

func describeCycles(w io.Writer, set cycles.Set) {
	if len(set.Cycles) == 0 {
		fmt.Fprintln(w, "There are no cycles.")
		return
	}
	fmt.Fprintf(w, "Cycles from %s.\n\nSIDE\tSTART\tEND\tFOOT OFF\tNOTE\n", set.From)
	for _, c := range set.Cycles {
		off, note := "-", c.Flag
		if c.FootOff != nil {
			off = fmt.Sprintf("%.3f", *c.FootOff)
		}
		if c.LeftOut {
			note = "left out: " + cmp.Or(note, "by hand")
		}
		fmt.Fprintf(w, "%s\t%.3f\t%.3f\t%s\t%s\n", cmp.Or(c.Side, "-"), c.Start, c.End, off, note)
	}
	pace := map[bool]string{true: "STEPS", false: "CYCLES"}[set.Gait]
	fmt.Fprintf(w, "\nSIDE\tCYCLES\tSECONDS\tSTANCE %%\t%s/MIN\n", pace)
	for _, s := range set.Sides {
		fmt.Fprintf(w, "%s\t%d\t%s\t%s\t%.1f\n",
			cmp.Or(s.Side, "-"), s.Cycles, meanAndSD(&s.Seconds, 3), meanAndSD(s.Stance, 1), s.Cadence)
	}
}

func meanAndSD(s *cycles.Spread, decimals int) string {
	switch {
	case s == nil:
		return "-"
	case s.SD == nil:
		return fmt.Sprintf("%.*f", decimals, s.Mean)
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, s.Mean, decimals, *s.SD)
}

func describeTimings(w io.Writer, found *report.Cycles) {
	if len(found.Timings) == 0 {
		return
	}
	fmt.Fprintln(w, "\nIN\tMUSCLE\tON")
	for _, t := range found.Timings {
		where, unit := "the cycle", "%"
		if t.Trial != 0 {
			where, unit = fmt.Sprint("trial ", t.Trial), " s"
		}
		times := cmp.Or(t.Note, cycles.Describe(t.Bursts, unit))
		if t.Edited {
			times += " (edited)"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", where, t.Channel, times)
	}
	fmt.Fprintln(w, "\n"+found.Rule)
}
