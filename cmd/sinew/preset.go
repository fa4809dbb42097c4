package main

import (
	"context"
	"fmt"
	"io"

	"sinew/internal/processing"
	"sinew/lab"
)

type presetCommands struct {
	List   listPresetsCommand  `cmd:"" default:"1" help:"List the presets."`
	Save   savePresetCommand   `cmd:"" help:"Save a preset, in place of any of its name."`
	Delete deletePresetCommand `cmd:"" help:"Forget a preset. Sessions keep their own processing."`
}

type listPresetsCommand struct{}

func (listPresetsCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		presets, err := l.Reporter.Presets(ctx)
		if err != nil {
			return err
		}
		return t.print(presets, func(w io.Writer) {
			for _, p := range presets {
				fmt.Fprintf(w, "%s\t%s\n", p.Name, p.Summary())
			}
		})
	})
}

type savePresetCommand struct {
	Name       string          `arg:"" help:"What to call it."`
	Processing processingFlags `embed:""`
}

func (c *savePresetCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		p, err := c.Processing.over(ctx, l, processing.Standard())
		if err != nil {
			return err
		}
		p.Name = c.Name
		p, err = l.Reporter.SavePreset(ctx, p)
		if err != nil {
			return err
		}
		return t.print(p, func(w io.Writer) { fmt.Fprintf(w, "%s\t%s\n", p.Name, p.Summary()) })
	})
}

type deletePresetCommand struct {
	Name string `arg:"" help:"The preset's name."`
}

func (c *deletePresetCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		if err := l.Reporter.DeletePreset(ctx, c.Name); err != nil {
			return err
		}
		deleted := map[string]string{"deleted": c.Name}
		return t.print(deleted, func(w io.Writer) { fmt.Fprintf(w, "Deleted %s.\n", c.Name) })
	})
}
