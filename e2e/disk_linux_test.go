package e2e

import (
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"sinew/emg/emgtest"
)

// onSmallDisk puts the data folder on a filesystem of its own.
func onSmallDisk(t *testing.T) *sinew {
	s := newSinew(t)
	if err := syscall.Mount("tmpfs", s.folder, "tmpfs", 0, "size=6m"); err != nil {
		t.Skipf("needs to mount a tmpfs: run it as root, or under unshare -rm (%v)", err)
	}
	t.Cleanup(func() { emgtest.Check(t, syscall.Unmount(s.folder, syscall.MNT_DETACH)) })
	return s
}

// fillDisk takes all that is free, until the returned function is called.
func (s *sinew) fillDisk() (free func()) {
	file, err := os.OpenFile(filepath.Join(s.folder, "filler"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	emgtest.Check(s.t, err)
	for err == nil {
		_, err = file.Write(make([]byte, 1<<16))
	}
	if emgtest.Check(s.t, file.Close()); !errors.Is(err, syscall.ENOSPC) {
		s.t.Fatal(err)
	}
	return func() { emgtest.Check(s.t, os.Remove(file.Name())) }
}

func TestAFullDiskHarmsNothing(t *testing.T) {
	t.Parallel()
	s := onSmallDisk(t)
	server := s.launch()
	s.push()
	var status runStatus
	await := func(what string, condition func() bool) {
		emgtest.Eventually(t, what, func() bool { status = s.runStatus(); return condition() })
	}
	isFull := func() bool { return strings.Contains(status.Alarm, "disk is full") }
	s.call(&status, "POST", "/api/v1/run", `{"subject": "S1", "protocol": "quick", "sources": ["push:known"]}`)
	await("a first commit", func() bool { return status.Committed > 0.2 })

	free := s.fillDisk()
	await("the alarm", isFull)
	raised := status.Now
	await("a backlog", func() bool { return status.Now > raised+1 })
	if refusal := s.status("POST", "/api/v1/run/resume"); status.State != "paused" || refusal != http.StatusConflict || status.Committed > raised {
		t.Errorf("on a full disk: %+v, and resuming gets %d", status, refusal)
	}
	free()
	await("the backlog to be saved", func() bool { return status.Alarm == "" && status.Committed > raised+1 })
	s.call(&status, "POST", "/api/v1/run/resume", "")
	s.checkPushed(1, status.Samples[0])

	// The worst case: the program dies too, and the disk stays full.
	s.fillDisk()
	await("the second alarm", isFull)
	emgtest.Check(t, server.Process.Kill())
	_ = server.Wait()
	free = s.fillDisk()
	if state := s.sessions()[0].State; state != "interrupted" {
		t.Errorf("the session is %s", state)
	}
	s.run(new(any), "verify")
	s.fails("has 0.0 MB free", "backup", "--out", s.folder)
	var backup struct{ File string }
	s.run(&backup, "backup", "--out", t.TempDir())
	rescued := newSinew(t)
	rescued.run(new(any), "restore", backup.File)
	rescued.checkPushed(1, status.Samples[0])
	free()
	s.checkPushed(1, status.Samples[0])
}

func TestSetUpWarnsOfASessionThatMayNotFit(t *testing.T) {
	t.Parallel()
	s := onSmallDisk(t)
	if printed, err := s.command("record", "--subject", "S1", "--source", "sim:", "--duration", "1s", "--speed", "100").CombinedOutput(); !strings.Contains(string(printed), "may not fit") {
		t.Errorf("%s, %v", printed, err)
	}
	p := s.serve().browse("/setup")
	p.see("#room", "An hour of this recording may not fit")
	emgtest.Check(t, syscall.Mount("tmpfs", s.folder, "tmpfs", syscall.MS_REMOUNT, "size=30m"))
	p.set("[name=duration]", "60")
	p.until(element("#room") + ".hidden")
	p.set("[name=protocol]", "ninapro-40")
	p.see("#room", "This session may not fit")
}
