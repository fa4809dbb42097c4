package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sinew/internal/background"
	"sinew/lab"
	"sinew/lab/library"
	"sinew/lab/rig"
	"sinew/lab/run"
	"sinew/protocols"
	"sinew/server"
)

type recordCommand struct {
	Subject  string        `required:"" placeholder:"CODE" help:"The subject's code, never a name."`
	Protocol string        `placeholder:"NAME" predictor:"protocol" help:"Protocol to run: a name, or a .yaml file."`
	Duration time.Duration `placeholder:"30s" help:"How long to record without a protocol."`
	Setup    string        `placeholder:"NAME" help:"A saved set-up to take the sources, muscles and mains from."`
	Rig      rigFlags      `embed:""`
	Running  recordFlags   `embed:""`
}

type continueCommand struct {
	Session int64       `arg:"" help:"The interrupted session's number."`
	Source  []string    `sep:"none" placeholder:"URL" help:"Sources to use in place of the session's own."`
	Running recordFlags `embed:""`
}

// rigFlags say what a set-up holds.
type rigFlags struct {
	Source  []string `sep:"none" placeholder:"URL" help:"A source, such as sim:, lsl:NAME or trigno://HOST. Repeat it for more."`
	Muscles []string `placeholder:"NAME" help:"Names for the EMG channels, in order."`
	Mains   float64  `placeholder:"HZ" help:"The mains frequency, 50 or 60, which the session keeps."`
}

// recordFlags are those of every command that records.
type recordFlags struct {
	Speed  positive  `placeholder:"N" help:"Run sim: and replay: this many times faster than real time."`
	Addr   string    `placeholder:"127.0.0.1:8420" help:"Also serve the dashboard and the cue screen. With a push: source, this is where its program connects."`
	Outlet run.Reach `name:"lsl-outlet" enum:"off,computer,network" default:"off" help:"Publish the cues over LSL: off, computer or network."`
}

func (c *recordCommand) Validate() error {
	if (c.Protocol == "") == (c.Duration == 0) || c.Duration < 0 {
		return errors.New("give either --protocol or a --duration above zero")
	} else if len(c.Rig.Source) == 0 && c.Setup == "" {
		return errors.New("give a --source, such as sim:, or a saved --setup")
	}
	return nil
}

func (c *recordCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		protocol, err := c.protocol(ctx, l)
		if err != nil {
			return err
		}
		spec, err := l.Rack.WithSetup(ctx, c.Setup, rig.Spec{Sources: c.Rig.Source, Muscles: c.Rig.Muscles, MainsHz: c.Rig.Mains})
		if err != nil {
			return err
		}
		return c.Running.record(ctx, t, l, run.Setup{
			Spec: spec, Subject: c.Subject, Protocol: protocol, Seconds: c.Duration.Seconds(),
		})
	})
}

func (c *continueCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		left, err := l.Runner.Continuation(ctx, c.Session)
		if err != nil {
			return err
		}
		setup, err := left.Complete(run.Setup{Spec: rig.Spec{Sources: c.Source}})
		if err != nil {
			return err
		}
		t.say("Session %d has %d trials left.", c.Session, len(left.Left))
		return c.Running.record(ctx, t, l, setup)
	})
}

func (c recordFlags) record(ctx context.Context, t *terminal, l *lab.Lab, setup run.Setup) error {
	stopServing, err := serveSources(ctx, t, l, c.Addr, setup.Sources)
	if err != nil {
		return err
	}
	defer stopServing()
	if err := l.Runner.PublishCues(c.Outlet); err != nil {
		return err
	}
	setup.Speed, setup.Unattended = float64(c.Speed), true
	r, err := l.Runner.Start(ctx, setup)
	if err != nil {
		return err
	}
	t.say("Recording session %d. Ctrl-C stops it and keeps what there is.", r.Session)
	for _, note := range r.Rig.Notes() {
		t.say("%s", note)
	}
	if room, _ := l.Runner.Room(setup, r.Rig.Streams); room.Warning != "" {
		t.say("WARNING: %s", room.Warning)
	}
	defer background.OnDone(ctx, "stopping the recording", l.Runner.Close)()
	follow(t, r)
	if err := r.Err(); err != nil {
		return fmt.Errorf("session %d was interrupted: %w", r.Session, err)
	}
	detail, err := l.Review.Detail(context.WithoutCancel(ctx), r.Session)
	if err != nil {
		return err
	}
	s := detail.Session
	for _, stream := range s.Streams {
		detail.Warnings = append(detail.Warnings, rig.Shortcomings(stream.Stream, stream.Clock.RateHz, stream.Length, stream.Missing)...)
	}
	recorded := map[string]any{
		"session": s.ID, "state": s.State, "duration": s.Duration, "trials": s.Trials, "simulated": s.Simulated,
		"warnings": detail.Warnings,
	}
	return t.print(recorded, func(w io.Writer) {
		defer printWarnings(w, detail.Warnings)
		fmt.Fprintf(w, "Session %d%s is %s: %.1f s, %d trials.\n", s.ID, simulatedMark(s.Simulated), s.State, s.Duration, s.Trials)
		if _, err := l.Runner.Continuation(context.WithoutCancel(ctx), s.ID); err == nil {
			fmt.Fprintf(w, "To run the trials that are left: sinew continue %d\n", s.ID)
		}
	})
}

// serveSources starts the server if it was asked for, or a source needs it.
func serveSources(ctx context.Context, t *terminal, l *lab.Lab, addr string, sources []string) (stop func(), err error) {
	pushed := slices.ContainsFunc(sources, func(source string) bool {
		return strings.HasPrefix(strings.ToLower(strings.TrimSpace(source)), "push:")
	})
	if addr == "" && !pushed {
		return func() {}, nil
	}
	listener, err := server.Listen(ctx, cmp.Or(addr, "127.0.0.1:8420"))
	if err != nil {
		return nil, err
	}
	t.say("Serving http://%s", listener.Addr())
	// It outlasts a Ctrl-C, so that pushed samples that are on their way still arrive.
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	serving := background.NewGroup()
	serving.Run("the server", func() {
		err := background.Call("the server", func() error { return server.Serve(ctx, listener, l) })
		if err != nil {
			t.say("The server has stopped: %v", err)
		}
	})
	return func() {
		cancel()
		_ = serving.Wait() // its failure has been told
	}, nil
}

func (c *recordCommand) protocol(ctx context.Context, l *lab.Lab) (p *protocols.Protocol, err error) {
	if c.Protocol == "" {
		return p, nil
	} else if !slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(c.Protocol))) {
		return l.Library.Get(ctx, c.Protocol)
	}
	file, err := os.Open(c.Protocol)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if p, err = library.Read(file); err != nil {
		return nil, fmt.Errorf("%s: %w", c.Protocol, err)
	}
	return p, nil
}

// follow prints each wait, cue and alarm until the run is over.
func follow(t *terminal, r *run.Run) {
	lastCue, lastAlarm, lastWait := 0, "", ""
	for {
		select {
		case <-r.Done():
			return
		case <-time.After(50 * time.Millisecond):
		}
		status := r.Status()
		if status.Alarm != lastAlarm && status.Alarm != "" {
			t.say("ALARM: %s", status.Alarm)
		}
		lastAlarm = status.Alarm
		if status.Waiting != "" {
			// Most devices answer at once, and that is not worth a line.
			if status.Waiting != lastWait && status.Now > 0.5 {
				lastWait = status.Waiting
				t.say("%s", status.Waiting)
			}
			continue
		}
		if lastWait != "" && status.Is(run.StateRunning) {
			lastWait = ""
			t.say("Beginning at %.1f s.", status.Now)
		}
		if status.Speed > 1 && status.End != nil {
			t.progress("Recording", status.Committed / *status.End)
			continue
		}
		for _, cue := range status.Cues {
			if cue.ID > lastCue && cue.Start <= status.Now {
				lastCue = cue.ID
				t.say("%7.1f s  %-8s %s", cue.Start, cue.Phase, cue.Movement)
			}
		}
	}
}

func simulatedMark(simulated bool) string {
	if simulated {
		return " (simulated)"
	}
	return ""
}
