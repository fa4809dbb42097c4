package serial

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"go.bug.st/serial"

	"sinew/acquisition"
	"sinew/internal/background"
	"sinew/internal/wire"
)

// port is an open serial port. A read gives nothing after a lull.
type port struct{ io.ReadWriteCloser }

func openPort(line wire.Wire, name string, baud int) (port, error) {
	opened, err := line.Port(name, func() (io.ReadWriteCloser, error) {
		path, err := locate(name)
		if err != nil {
			return nil, err
		}
		device, err := serial.Open(path, &serial.Mode{BaudRate: baud})
		if err != nil {
			return nil, err
		}
		// What was waiting is old, and would pass for the first samples.
		if err := errors.Join(device.ResetInputBuffer(), device.SetReadTimeout(wire.Lull)); err != nil {
			return nil, errors.Join(err, device.Close())
		}
		return device, nil
	})
	if err != nil {
		return port{}, fmt.Errorf("the port cannot be opened (%w); check that it is plugged in, "+
			"that no other program has it, and that you may use it", err)
	}
	return port{opened}, nil
}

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
