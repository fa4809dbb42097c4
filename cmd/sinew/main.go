// Sinew is a dashboard for surface-EMG labs: it cues a subject, records, trains decoders and runs them live.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"sinew/internal/background"
)

type commandLine struct {
	Data string `help:"Data folder. The default is a folder of your own." placeholder:"DIR"`
	JSON bool   `help:"Print one JSON value. Progress goes to standard error."`

	Serve serveCommand `cmd:"" group:"Start" default:"withargs" help:"Serve the dashboard. This is what sinew does by itself."`
	Demo  demoCommand  `cmd:"" group:"Start" help:"Serve a separate folder that holds a small simulated study."`

	Record    recordCommand    `cmd:"" group:"Sessions" help:"Record a session."`
	Continue  continueCommand  `cmd:"" group:"Sessions" help:"Run the trials that an interrupted session has left."`
	Sessions  sessionsCommand  `cmd:"" group:"Sessions" help:"List the sessions."`
	Trials    trialsCommand    `cmd:"" group:"Sessions" help:"List a session's trials."`
	Cycles    cyclesCommand    `cmd:"" group:"Sessions" help:"Print a session's cycles, and when each muscle is on."`
	Measures  measuresCommand  `cmd:"" group:"Sessions" help:"Print a session's measures as CSV."`
	Synergies synergiesCommand `cmd:"" group:"Sessions" help:"Print a session's muscle synergies."`
	Table     tableCommand     `cmd:"" group:"Sessions" help:"Print many sessions' measures and curves as one long CSV."`
	Preset    presetCommands   `cmd:"" group:"Sessions" help:"Manage the saved presets of filters and envelope."`
	Inspect   inspectCommand   `cmd:"" group:"Sessions" help:"Say what a file holds, without storing it."`
	Import    importCommand    `cmd:"" group:"Sessions" help:"Store a file, folder or zip as one session, or a data set as many."`
	Date      dateCommand      `cmd:"" group:"Sessions" help:"Correct a session's date."`
	Export    exportCommand    `cmd:"" group:"Sessions" help:"Write sessions as BDF, EDF, CSV, MAT, BIDS or a bundle."`

	Probe probeCommand  `cmd:"" group:"Devices" help:"Try a source for ten seconds, and say how far it got."`
	Setup setupCommands `cmd:"" group:"Devices" help:"Manage the saved sets of sources."`

	Train  trainCommand  `cmd:"" group:"Decoders" help:"Train a decoder and score it on data it has not seen."`
	ONNX   onnxCommand   `cmd:"" group:"Decoders" name:"onnx" help:"Export a saved network to ONNX."`
	Bench  benchCommand  `cmd:"" group:"Decoders" help:"Time the networks on this machine."`
	Study  studyCommand  `cmd:"" group:"Decoders" help:"Compare decoders across subjects. The same file again resumes its study."`
	Worker workerCommand `cmd:"" group:"Decoders" help:"Run the folds of other computers' studies, taking them from a NATS server."`

	Verify  verifyCommand  `cmd:"" group:"Data folder" help:"Check every stored sample. What is damaged becomes a gap."`
	Backup  backupCommand  `cmd:"" group:"Data folder" help:"Copy the whole data folder into one file, even during a recording."`
	Restore restoreCommand `cmd:"" group:"Data folder" help:"Fill a new data folder from a backup."`
	Erase   eraseCommand   `cmd:"" group:"Data folder" help:"Erase a subject who has withdrawn."`

	User     userCommands    `cmd:"" group:"Accounts" help:"Manage the users. A password is asked for, or read from standard input."`
	Token    tokenCommands   `cmd:"" group:"Accounts" help:"Manage the API tokens."`
	Activity activityCommand `cmd:"" group:"Accounts" help:"List who edited, signed off, exported and erased."`

	Version    versionCommand    `cmd:"" group:"Program" help:"Print the version."`
	Completion completionCommand `cmd:"" group:"Program" help:"Print the script that turns on a shell's tab completion."`
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C saves and stops; a second one is not waited for.
	background.OnDone(ctx, "stopping", stop)
	err := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "sinew:", err)
		os.Exit(1)
	}
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var line commandLine
	parser, err := kong.New(&line, kong.Name("sinew"), kong.Writers(stdout, stderr),
		kong.Description("A dashboard for surface-EMG labs: cue, record, review, train, decode."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}))
	if err != nil {
		return err
	}
	answerShell(parser)
	command, err := parser.Parse(args)
	if err != nil {
		return fmt.Errorf("%w (see sinew --help)", err)
	}
	command.BindTo(ctx, (*context.Context)(nil))
	return command.Run(&terminal{folder: line.Data, json: line.JSON, stdout: stdout, stderr: stderr})
}
