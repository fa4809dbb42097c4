//go:build unix

package sourcetest

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"sinew/emg/emgtest"
	"sinew/internal/background"
)

// Plug returns the path of a serial port that emulate is behind. The port is replaced each time the device is unplugged.
func (d *Device) Plug(t *testing.T, emulate func(wire *os.File)) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "port")
	running := background.NewGroup()
	t.Cleanup(func() { emgtest.Check(t, running.Wait()) })
	while := func(condition func() bool) {
		for condition() && t.Context().Err() == nil {
			time.Sleep(2 * time.Millisecond)
		}
	}
	running.Run("the port", func() {
		for t.Context().Err() == nil {
			master, slave, err := pty.Open()
			if err != nil {
				t.Error(err)
				return
			}
			// Only a file that does not block can be closed during a read.
			fd, _ := syscall.Dup(int(master.Fd()))
			master.Close()
			_ = syscall.SetNonblock(fd, true)
			wire := os.NewFile(uintptr(fd), "wire")
			_ = os.Symlink(slave.Name(), path)
			running.Run("the emulator", func() { emulate(wire) })
			while(func() bool { return !d.Unplugged() })
			os.Remove(path)
			wire.Close()
			slave.Close()
			while(d.Unplugged)
		}
	})
	emgtest.Eventually(t, "the port", func() bool { _, err := os.Stat(path); return err == nil })
	return path
}
