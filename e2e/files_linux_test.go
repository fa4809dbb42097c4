package e2e

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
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
	// The samples repeat, but too far apart for the store to gain by it.
	samples := make([][]byte, 100_003)
	for i := range samples {
		for range 16 {
			samples[i] = cell(append(samples[i], ','), 80*random.NormFloat64())
		}
	}
	for i := 0; i <= rows; i++ {
		_, _ = out.Write(append(line, '\n'))
		line = append(strconv.AppendFloat(line[:0], float64(i)/2000, 'f', 4, 64), samples[i%len(samples)]...)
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
// It takes minutes: run it with -benchtime 1x.
func BenchmarkLargeRecording(b *testing.B) {
	if os.Getenv("SINEW_BENCH_LARGE") == "" {
		b.Skip("needs 6 GB of disk: set SINEW_BENCH_LARGE=1")
	}
	path := noiseTable(b, 14_500_000, func(to []byte, v float64) []byte {
		return strconv.AppendFloat(to, float64(int(v*1e4))/1e4, 'f', -1, 64)
	})
	measure := func(b *testing.B, name string, s *sinew, args ...string) {
		command := s.command(args...)
		printed, err := command.CombinedOutput()
		if err != nil || !bytes.Contains(printed, []byte("%")) {
			b.Fatalf("%s failed or showed no progress: %s", name, printed)
		}
		b.ReportMetric(float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6, name+"-MB")
	}
	s := newSinew(b)
	b.Run("text", func(b *testing.B) {
		info, err := os.Stat(path)
		emgtest.Check(b, err)
		b.ReportMetric(float64(info.Size())/1e9, "file-GB")
		measure(b, "import", s, "import", path, "--subject", "S1")
	})
	for format, name := range map[string]string{"bdf": "x.bdf", "mat": "x.mat", "bundle": "x.sinew", "csv": "x.csv"} {
		b.Run(format, func(b *testing.B) {
			back := newSinew(b)
			file := filepath.Join(back.folder, name)
			if measure(b, "export", s, "export", "1", "--format", format, "--out", file); format != "csv" {
				measure(b, "import", back, "import", file, "--subject", "S1")
			}
		})
	}
}
