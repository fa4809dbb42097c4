package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sinew/emg/emgtest"
)

func TestANetworkIsTrainedCancelledCalibratedExportedAndRunLive(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	for _, day := range []string{"0", "1"} {
		s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:?day="+day, "--speed", "500")
	}
	p := s.serve().browse("/models?sessions=1")
	p.set("[name=model]", "cnn")
	p.set("[name=epochs]", "2000")
	p.click("#start")
	p.seeDrawn("#jobs canvas")
	p.see("#jobs", "left")
	p.click("#jobs button")
	p.see("#problem", "cancelled")

	p.set("[name=epochs]", "12")
	p.click("#start")
	p.see("h1", "Model 1")
	p.seeDrawn("#curve canvas")
	p.click("#calibrate")
	p.until(element("[name=model]") + `?.value === "from:1"`)
	p.click("#start")
	p.see("#scores", "Before calibration")
	p.click("#run")
	p.until(element("#sources input") + `?.value === "sim:?day=1"`)
	p.click("#start")
	p.see("#confidence", "%")

	var exported struct{ Files []string }
	s.run(&exported, "onnx", "2", "--out", filepath.Join(t.TempDir(), "hand.onnx"))
	description, err := os.ReadFile(exported.Files[1])
	if err != nil || !strings.Contains(string(description), `"window_samples": 250`) || !strings.Contains(string(description), `"hand-close"`) {
		t.Errorf("described as %s, %v", description, err)
	}
}

type speed struct {
	Network string
	Train   float64 `json:"train_windows_per_s"`
	InferMS float64 `json:"infer_ms"`
	Input   []int
}

func peerOutput(b *testing.B, program string, args ...string) (result speed) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), program, args...)
	cmd.Dir = emgtest.Root()
	output, err := cmd.Output()
	emgtest.Check(b, err)
	emgtest.Check(b, json.Unmarshal(output, &result))
	return result
}

func BenchmarkAgainstPyTorchAndONNXRuntime(b *testing.B) {
	python, torchPeer, ortPeer := emgtest.Python(b, "torch"), emgtest.Data(b, "../peers/torch_peer.py"), emgtest.Data(b, "../peers/ort_peer.cjs")
	// With OpenBLAS's pthread build, two thread pools fight and PyTorch runs at half its speed.
	blas, _ := filepath.Glob("/usr/lib/*/openblas-openmp")
	if len(blas) == 0 {
		b.Skip("needs Debian's libopenblas0-openmp, to be fair to PyTorch")
	}
	b.Setenv("LD_LIBRARY_PATH", blas[0])
	for _, network := range []string{"attention-cnn", "cnn-rnn"} {
		b.Run(network, func(b *testing.B) {
			folder := b.TempDir()
			torch := peerOutput(b, python, torchPeer, "--onnx", folder, network)
			ort := peerOutput(b, "node", ortPeer, filepath.Join(folder, network+".onnx"), fmt.Sprintf("1,%d,%d", torch.Input[1], torch.Input[2]))
			var ours []speed
			newSinew(b).run(&ours, "bench", network)
			b.Logf("training %.0f windows/s, PyTorch %.0f; latency %.3f ms, ONNX Runtime %.3f", ours[0].Train, torch.Train, ours[0].InferMS, ort.InferMS)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ours[0].Train/torch.Train, "x-PyTorch's-throughput")
			b.ReportMetric(ours[0].InferMS/ort.InferMS, "x-ONNX-Runtime's-latency")
		})
	}
}

// The whole process, on a whole upper-limb session, with the default recipe.
func BenchmarkTrainAKFS(b *testing.B) {
	s := newSinew(b)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "upper-limb", "--source", "sim:", "--speed", "1000")
	for b.Loop() {
		cmd := s.command("train", "--sessions", "1", "--model", "akfs")
		emgtest.Check(b, cmd.Start())
		peak := watchMemory(b, cmd.Process.Pid)
		emgtest.Check(b, cmd.Wait())
		b.ReportMetric(<-peak, "peak-MB")
	}
}

// watchMemory gives a process's peak resident memory, in MB, once it has ended. Only Linux tells it.
func watchMemory(b *testing.B, pid int) <-chan float64 {
	b.Helper()
	peak := make(chan float64, 1)
	go func() {
		var kilobytes float64
		for ; ; time.Sleep(20 * time.Millisecond) {
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
			_, rest, found := strings.Cut(string(status), "VmHWM:")
			if _, err := fmt.Sscan(rest, &kilobytes); !found || err != nil {
				peak <- kilobytes / 1000
				return
			}
		}
	}()
	return peak
}

// While akfs trains on every core, a session is recorded and another akfs decodes live.
func BenchmarkDecodingWhileTraining(b *testing.B) {
	decodeWhile(b, "/api/v1/jobs", `{"sessions": [1], "model": "akfs", "epochs": 10000}`)
}

// decodeWhile records and decodes beside the work that a request starts.
func decodeWhile(b *testing.B, path, body string) {
	b.Helper()
	s := newSinew(b)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:", "--speed", "1000")
	s.run(new(any), "train", "--sessions", "1", "--model", "akfs", "--epochs", "1")
	s.serve().call(new(any), "POST", path, body)
	s.call(new(any), "POST", "/api/v1/run", `{"subject": "S2", "sources": ["sim:?channels=16&rate=2000"]}`)
	s.call(new(any), "PUT", "/api/v1/live", `{"model": 1, "sources": ["sim:"]}`)
	conn := s.openSocket("/live/socket")
	var latencies []float64
	unsaved := 0.0
	for len(latencies) < 300 {
		var message struct{ Data json.RawMessage }
		var decisions []struct {
			LatencyMS float64 `json:"latency_ms"`
		}
		emgtest.Check(b, conn.ReadJSON(&message))
		if json.Unmarshal(message.Data, &decisions) == nil {
			latencies = append(latencies, decisions[0].LatencyMS)
		}
		var run struct{ Now, Committed float64 }
		s.call(&run, "GET", "/api/v1/run", "")
		unsaved = max(unsaved, run.Now-run.Committed)
	}
	slices.Sort(latencies)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(latencies[len(latencies)*99/100], "p99-ms-to-decide")
	b.ReportMetric(unsaved, "most-s-unsaved")
}
