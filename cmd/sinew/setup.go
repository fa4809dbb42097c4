package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"sinew/lab"
	"sinew/lab/rig"
)

type setupCommands struct {
	List   listSetupsCommand  `cmd:"" default:"1" help:"List the saved set-ups."`
	Save   saveSetupCommand   `cmd:"" help:"Save a set-up, in place of any of its name. record --setup uses it."`
	Delete deleteSetupCommand `cmd:"" help:"Forget a set-up."`
}

type listSetupsCommand struct{}

func (listSetupsCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		setups, err := l.Rack.Setups(ctx)
		if err != nil {
			return err
		}
		return t.print(setups, func(w io.Writer) {
			if len(setups) == 0 {
				fmt.Fprintln(w, "No set-up is saved. Save one on the Set-up page, or with sinew setup save.")
			}
			for _, setup := range setups {
				describeSetup(w, setup)
			}
		})
	})
}

func describeSetup(w io.Writer, setup rig.Setup) {
	fmt.Fprintln(w, setup.Name)
	for _, source := range setup.Sources {
		fmt.Fprintf(w, "  source\t%s\n", source)
	}
	if len(setup.Muscles) > 0 {
		fmt.Fprintf(w, "  muscles\t%s\n", strings.Join(setup.Muscles, ", "))
	}
	if setup.MainsHz > 0 {
		fmt.Fprintf(w, "  mains\t%g Hz\n", setup.MainsHz)
	}
}

type saveSetupCommand struct {
	Name string   `arg:"" help:"What to call it."`
	Rig  rigFlags `embed:""`
}

func (c *saveSetupCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		setup := rig.Setup{Name: c.Name, Sources: c.Rig.Source, Muscles: c.Rig.Muscles, MainsHz: c.Rig.Mains}
		setup, err := l.Rack.SaveSetup(ctx, setup)
		if err != nil {
			return err
		}
		return t.print(setup, func(w io.Writer) { describeSetup(w, setup) })
	})
}

type deleteSetupCommand struct {
	Name string `arg:"" help:"The set-up's name."`
}

func (c *deleteSetupCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		if err := l.Rack.DeleteSetup(ctx, c.Name); err != nil {
			return err
		}
		return t.print(map[string]string{"deleted": c.Name}, func(w io.Writer) { fmt.Fprintf(w, "Deleted %s.\n", c.Name) })
	})
}
