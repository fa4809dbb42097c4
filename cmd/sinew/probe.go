package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"sinew/lab"
	"sinew/lab/rig"
)

type probeCommand struct {
	Source   string        `arg:"" optional:"" name:"url" help:"The source, such as trigno://HOST."`
	Duration time.Duration `default:"10s" help:"How long to listen, from the first samples."`
	Save     string        `placeholder:"FILE" help:"Save the raw exchange in a new file. It holds no subject details."`
	Replay   string        `placeholder:"FILE" help:"Play a saved exchange through its driver, in place of a device."`
	Addr     string        `placeholder:"127.0.0.1:8420" help:"With a push: source, where its program connects."`
}

func (c *probeCommand) Validate() error {
	if (c.Source == "") == (c.Replay == "") {
		return errors.New("give either a source's URL or --replay")
	} else if _, err := os.Stat(c.Save); err == nil {
		return fmt.Errorf("%s is already there; choose another name", c.Save)
	}
	return nil
}

func (c *probeCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		findings, err := c.probe(ctx, t, l)
		if err != nil {
			return err
		}
		err = errors.Join(t.print(findings, func(w io.Writer) { describeFindings(w, findings) }), c.save(t, findings))
		if !findings.OK {
			return errors.Join(errors.New(findings.Problem), err)
		}
		return err
	})
}

func (c *probeCommand) probe(ctx context.Context, t *terminal, l *lab.Lab) (rig.Findings, error) {
	if c.Replay != "" {
		file, err := os.Open(c.Replay)
		if err != nil {
			return rig.Findings{}, err
		}
		defer file.Close()
		findings, err := l.Rack.Replay(ctx, file)
		if err != nil {
			return findings, fmt.Errorf("%s: %w", c.Replay, err)
		}
		return findings, nil
	}
	stopServing, err := serveSources(ctx, t, l, c.Addr, []string{c.Source})
	if err != nil {
		return rig.Findings{}, err
	}
	defer stopServing()
	t.say("Connecting, and then listening for %s.", c.Duration)
	return l.Rack.Probe(ctx, c.Source, c.Duration.Seconds())
}

func (c *probeCommand) save(t *terminal, findings rig.Findings) error {
	if c.Save == "" {
		return nil
	} else if !findings.Savable {
		return errors.New("nothing was saved: only a device's driver has an exchange, and sim:, replay: and push: have none")
	}
	file, err := os.Create(c.Save)
	if err != nil {
		return err
	}
	if err := errors.Join(findings.SaveExchange(file), file.Close()); err != nil {
		return err
	}
	t.say("Saved the exchange as %s.", c.Save)
	return nil
}

func describeFindings(w io.Writer, findings rig.Findings) {
	for _, step := range findings.Steps {
		fmt.Fprintln(w, step)
	}
	for _, s := range findings.Streams {
		fmt.Fprintf(w, "\n%s\nCHANNEL\tKIND\tLAST SECOND\tFAULT\n", s.Summary)
		for _, channel := range s.Channels {
			values := "no value"
			if channel.Range != nil {
				values = fmt.Sprintf("%.6g to %.6g %s", channel.Range[0], channel.Range[1], channel.Unit)
			}
			fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", channel.Name, channel.Kind, values, cmp.Or(channel.Fault, "-"))
		}
	}
	printWarnings(w, findings.Warnings)
}
