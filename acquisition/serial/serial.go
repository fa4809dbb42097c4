// Package serial reads devices on serial ports: WitMotion modules, OpenBCI's Cyton, and boards that print lines of text.
package serial

import (
	"context"
	"errors"
	"net/url"

	"go.bug.st/serial"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/wire"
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
	read := readers[options.Text("format", "")]
	if read == nil {
		return nil, emg.Invalidf("say what the device sends, with format=witmotion, format=lines or format=cyton")
	}
	f, err := read(options, name)
	baud := readBaud(options)
	if err = errors.Join(options.Err(), err); err != nil {
		return nil, err
	}
	line := wire.From(ctx)
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) {
		p, err := openPort(line, name, baud)
		if err != nil {
			return acquisition.Link{}, err
		}
		return link(ctx, p, f)
	})
}

func link(ctx context.Context, p port, f format) (acquisition.Link, error) {
	d, err := f.greet(ctx, p)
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
