// Package serial reads devices on serial ports: WitMotion modules, OpenBCI's Cyton, and boards that print lines of text.
package serial

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

	"go.bug.st/serial"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/background"
)

// format is one kind of device, with its settings.
type format interface {
	// greet readies the device on a port that has just been opened.
	greet(ctx context.Context, p port) (dialect, error)
}

// dialect is how to read a device that has been greeted.
type dialect struct {
	stream      emg.Stream
	wrap        int64
	start, stop string // commands, if it needs any
	decoder     decoder
}

// decoder turns bytes, cut anywhere, into samples.
type decoder interface {
	decode(data []byte, into *acquisition.Batch) error
}

// Ports lists the serial ports of this computer.
func Ports() ([]string, error) { return serial.GetPortsList() }

// Open connects to the device that a URL such as serial:COM3?format=witmotion names.
func Open(ctx context.Context, address *url.URL) (acquisition.Source, error) {
	name, options := acquisition.Target(address), acquisition.ReadOptions(address)
	if name == "" {
		return nil, emg.Invalidf("it needs a port, as in serial:COM3?format=witmotion or serial:/dev/ttyUSB0?format=cyton")
	}
	var f format
	var err error
	switch options.Text("format", "") {
	case "witmotion":
		f = &witMotion{rateHz: options.Number("rate", 0, 0, 1000)}
	case "cyton":
		f = readCyton(options)
	case "lines":
		f, err = readLines(options, name)
	default:
		return nil, emg.Invalidf("say what the device sends, with format=witmotion, format=lines or format=cyton")
	}
	baud := options.Whole("baud", 115200, 300, 12_000_000)
	if err = errors.Join(options.Err(), err); err != nil {
		return nil, err
	}
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) { return dial(ctx, name, baud, f) })
}

func dial(ctx context.Context, name string, baud int, f format) (acquisition.Link, error) {
	var opened serial.Port
	path, err := locate(name)
	if err == nil {
		opened, err = serial.Open(path, &serial.Mode{BaudRate: baud})
	}
	if err != nil {
		return acquisition.Link{}, fmt.Errorf("the port cannot be opened (%w); check that it is plugged in, that no other program has it, and that you may use it", err)
	}
	p := port{opened}
	var d dialect
	if err = p.SetReadTimeout(50 * time.Millisecond); err == nil {
		d, err = f.greet(ctx, p)
	}
	if err != nil {
		return acquisition.Link{}, errors.Join(err, p.Close())
	}
	return acquisition.Link{
		Streams: []emg.Stream{d.stream}, Wrap: d.wrap,
		Read: func(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
			if err := p.send(d.start); err != nil {
				return err
			}
			var batch acquisition.Batch
			var garbled error
			err := p.listen(ctx, func(data []byte) bool {
				arrived := timer.Now()
				garbled = d.decoder.decode(data, &batch)
				batch.Flush(arrived, deliver)
				return garbled == nil
			})
			return errors.Join(err, garbled)
		},
		Close: func() error { return errors.Join(p.send(d.stop), p.Close()) },
	}, nil
}

type port struct{ serial.Port }

func (p port) send(command string) (err error) {
	if command != "" {
		_, err = p.Write([]byte(command))
	}
	return err
}

// read makes a lost port of the library's panic: its select cannot take a descriptor above 1023. That passes once
// others are closed, so the error must not count as a driver's panic, which would end the recording.
func (p port) read(buffer []byte) (n int, err error) {
	err = background.Call("reading", func() (err error) {
		n, err = p.Read(buffer)
		return err
	})
	if errors.Is(err, background.ErrPanic) {
		return 0, fmt.Errorf("too many files and connections may be open (%s)", err.Error())
	}
	return n, err
}

// listen passes on what comes, and an empty slice in a lull, for as long as more returns true.
func (p port) listen(ctx context.Context, more func(data []byte) bool) error {
	buffer := make([]byte, 1<<14)
	for ctx.Err() == nil {
		n, err := p.read(buffer)
		if err != nil {
			return fmt.Errorf("the port was lost: %w", err)
		} else if !more(buffer[:n]) {
			return nil
		}
	}
	return ctx.Err()
}

// await is listen for a device's first data. A board may restart when its port is opened, and then calibrate itself.
func (p port) await(ctx context.Context, what string, more func(data []byte) bool) error {
	return p.awaitWithin(ctx, acquisition.FirstDataWithin, what, more)
}

// awaitWithin is listen for a limited time. Its error then says what was missed.
func (p port) awaitWithin(ctx context.Context, limit time.Duration, what string, more func(data []byte) bool) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := p.listen(ctx, more)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%s came from the port; check the device's power, and the format and baud settings", what)
	}
	return err
}

func missingRow(channels int) []float64 { return emg.MissingBlock(emg.Span{End: 1}, channels).Values }

func addAxes(stream *emg.Stream, name, unit string) {
	for _, axis := range []string{" X", " Y", " Z"} {
		acquisition.AddChannel(stream, name+axis, emg.KindOther, unit)
	}
}

func addEuler(stream *emg.Stream) {
	for _, name := range acquisition.EulerNames {
		acquisition.AddChannel(stream, name, emg.KindKinematic, "deg")
	}
}
