package e2e

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"sinew/emg/emgtest"
	"sinew/lab/labtest"
)

// noiseTable writes a time and 16 channels at 2 kHz.
func noiseTable(b *testing.B, rows int, cell func(to []byte, value float64) []byte) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "noise.csv"))
	emgtest.Check(b, err)
	defer file.Close()
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	line := []byte("time")
	for c := range 16 {
		line = fmt.Appendf(line, ",EMG %d (uV)", c+1)
	}
	for i := 0; i <= rows; i++ {
		_, _ = out.Write(append(line, '\n'))
		line = strconv.AppendFloat(line[:0], float64(i)/2000, 'f', 4, 64)
		for range 16 {
			line = cell(append(line, ','), 80*random.NormFloat64())
		}
	}
	emgtest.Check(b, out.Flush())
	return file.Name()
}

// BenchmarkImportAgainstPandas times the whole command, storing included, against the call to read_csv alone.
func BenchmarkImportAgainstPandas(b *testing.B) {
	for _, style := range []struct {
		name   string
		format byte
		digits int
	}{{"decimals", 'f', 4}, {"counts", 'f', 0}, {"exponents", 'e', 6}, {"full", 'g', -1}} {
		b.Run(style.name, func(b *testing.B) {
			path := noiseTable(b, 600_000, func(to []byte, v float64) []byte { return strconv.AppendFloat(to, v, style.format, style.digits, 64) })
			script := writeFile(b, "peer.py", "import pandas, sys, time\nt = time.perf_counter()\npandas.read_csv(sys.argv[1])\nprint(time.perf_counter() - t)")
			var ours, theirs float64
			for b.Loop() {
				start := time.Now()
				newSinew(b).run(new(any), "import", path, "--subject", "S1")
				ours += time.Since(start).Seconds()
				var seconds float64
				labtest.Python(b, "pandas", &seconds, script, path)
				theirs += seconds
			}
			b.ReportMetric(ours/float64(b.N), "sinew-s")
			b.ReportMetric(theirs/ours, "times-pandas")
		})
	}
}

// BenchmarkLargeRecording reports each command's peak memory on a CSV file of 2 GB, and on the files exported from it.
// It takes minutes, so it goes round once whatever the count.
func BenchmarkLargeRecording(b *testing.B) {
	if os.Getenv("SINEW_BENCH_LARGE") == "" {
		b.Skip("needs 6 GB of disk: set SINEW_BENCH_LARGE=1")
	}
	path := noiseTable(b, 14_500_000, func(to []byte, v float64) []byte {
		return strconv.AppendFloat(to, float64(int(v*1e4))/1e4, 'f', -1, 64)
	})
	measure := func(name string, s *sinew, args ...string) {
		command, start := s.command(args...), time.Now()
		if printed, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%s: %s", name, printed)
		} else {
			b.Logf("%s: %.0f s, %d lines of progress", name, time.Since(start).Seconds(), bytes.Count(printed, []byte("%")))
		}
		b.ReportMetric(float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1000, name+"-MB")
	}
	s := newSinew(b)
	measure("import", s, "import", path, "--subject", "S1")
	emgtest.Check(b, os.Remove(path))
	for _, extension := range []string{"bdf", "mat", "sinew", "csv"} {
		format, back := strings.Replace(extension, "sinew", "bundle", 1), newSinew(b)
		file := filepath.Join(back.folder, "x."+extension)
		if measure("to-"+format, s, "export", "1", "--format", format, "--out", file); format != "csv" {
			measure("from-"+format, back, "import", file, "--subject", "S1")
		}
		emgtest.Check(b, os.RemoveAll(back.folder))
	}
}
