package e2e

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"sinew/emg/emgtest"
)

type liveOutput struct {
	Sample          int
	Movement, Fault string
	Speed           float64
}

// nextOutputs waits for a message of decisions.
func (s *sinew) nextOutputs(conn *websocket.Conn) (outputs []liveOutput) {
	s.t.Helper()
	for {
		var message struct {
			Type string
			Data json.RawMessage
		}
		emgtest.Check(s.t, conn.SetReadDeadline(time.Now().Add(time.Minute)))
		if emgtest.Check(s.t, conn.ReadJSON(&message)); message.Type == "decisions" {
			emgtest.Check(s.t, json.Unmarshal(message.Data, &outputs))
			return outputs
		}
	}
}

func TestTheExampleInPythonDrivesTheHandAndADevice(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	model := exec.Command(emgtest.Python(t, "websocket"), filepath.Join(emgtest.Root(), "docs", "external.py"), strings.TrimPrefix(s.url, "http://"))
	model.Stderr = os.Stderr
	s.start(model)
	emgtest.Eventually(t, "the model's connection", func() bool {
		var externals []any
		s.call(&externals, "GET", "/api/v1/live/externals", "")
		return len(externals) == 1
	})
	device, err := net.ListenPacket("udp", "127.0.0.1:0")
	emgtest.Check(t, err)
	defer device.Close()

	p := s.browse("/live")
	p.see("[name=model]", "External: two-site")
	p.click("#tabs label:has([value=Outputs])")
	p.see("#outlets-state", "WebSocket.")
	p.set("[name=udp]", "nowhere")
	p.click("#outlets button")
	p.see("#problem", "HOST:PORT")
	p.set("[name=udp]", device.LocalAddr().String())
	p.click("#outlets button")
	p.see("#outlets-state", "UDP at 127.0.0.1")
	p.click("#start")
	p.see("#decision", "Rest")
	p.click("#asker [value=wrist-extension]")
	p.see("#decision", "Wrist extension")
	emgtest.Check(t, device.SetReadDeadline(time.Now().Add(time.Minute)))
	for output, datagram := (liveOutput{}), make([]byte, 1500); output.Movement != "wrist-extension" || output.Speed == 0; {
		n, _, err := device.ReadFrom(datagram)
		emgtest.Check(t, err)
		emgtest.Check(t, json.Unmarshal(datagram[:n], &output))
	}
	p.click("#asker [value=wrist-flexion]")
	p.see("#decision", "Wrist flexion")

	emgtest.Check(t, model.Process.Kill())
	p.see("#resting", "two-site is not connected")
	listener := s.openSocket("/live/socket")
	if got := s.nextOutputs(listener)[0]; got.Fault == "" || got.Movement != "rest" {
		t.Errorf("a late listener is told %+v", got)
	}
	p.click("#stop")
	emgtest.Eventually(t, "rest on the socket", func() bool {
		return slices.ContainsFunc(s.nextOutputs(listener), func(o liveOutput) bool { return o.Fault == "stopped" })
	})
}

func TestAModelIsRecalibratedAndGoneBackOn(t *testing.T) {
	t.Parallel()
	s := quickTour.copy(t)
	s.run(new(any), "train", "--sessions", "1", "--model", "lda")
	p := s.serve().browse("/live")
	p.click("#tabs label:has([value=Recalibrate])")
	p.see("#recalibrate-state", "Start the decoder first")
	p.set("#sources input", "sim:?faults=flat:2")
	p.click("#start")
	p.see("#resting", "EMG 2 is flat")

	s.call(new(any), "PUT", "/api/v1/live", `{"model": 1, "sources": ["sim:?day=1"], "speed": 6}`)
	p.see("#decision", "Rest")
	p.click("#recalibrate-start")
	p.seeDrawn("#recalibrate-cue .cue-limb")
	p.see("#recalibrate-outcome", "Model 2 was adapted on session 2")
	p.until(element("[name=model]") + `.value === "2"`)
	p.click("#asker [value=hand-close]")
	p.see("#decision", "Close hand")
	p.see("#recalibrate-back", "Go back to model 1")
	p.click("#recalibrate-back")
	p.until(element("[name=model]") + `.value === "1"`)
	p.see("#recalibrate-back", "Switch to model 2")
}

// A device pushes 20 ms of samples at a time, each packet completes a window, and the time runs from just before
// the packet is written to when its decision has been read from the socket. A window that gets no decision counts as a second.
func BenchmarkFromSampleToSocket(b *testing.B) {
	const packet, packets, warmUp = 20, 1000, 50
	s := newSinew(b)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:", "--speed", "1000")
	s.run(new(any), "train", "--sessions", "1", "--model", "auto", "--window", "260", "--step", "20")
	s.run(new(any), "train", "--sessions", "1", "--model", "akfs", "--window", "260", "--step", "20", "--epochs", "1")
	s.serve()
	for _, load := range []string{"idle", "training"} {
		if load == "training" {
			s.call(new(any), "POST", "/api/v1/jobs", `{"sessions": [1], "model": "akfs", "epochs": 10000}`)
		}
		for i, model := range []string{"auto", "akfs"} {
			b.Run(model+"/"+load, func(b *testing.B) {
				s := &sinew{t: b, url: s.url}
				device := s.openSocket("/push/" + model + load)
				emgtest.Check(b, device.WriteJSON(map[string]any{"rate": 1000, "channels": slices.Repeat([]any{map[string]string{"unit": "uV"}}, 8)}))
				s.call(new(any), "PUT", "/api/v1/live", fmt.Sprintf(`{"model": %d, "sources": ["push:%s"]}`, i+1, model+load))
				listener := s.openSocket("/live/socket")
				sent, decided := make([]time.Time, warmUp+packets), map[int]time.Time{}
				var sending sync.WaitGroup
				sending.Go(func() { pushNoise(device, packet, sent) })
				rests := 0.0
				for last := (liveOutput{}); last.Sample < len(sent)*packet-1; {
					outputs, now := s.nextOutputs(listener), time.Now()
					for _, last = range outputs {
						if last.Fault == "" {
							decided[last.Sample/packet] = now
						} else {
							rests++
						}
					}
				}
				sending.Wait()
				var latencies []float64
				for n := warmUp; n < len(sent); n++ {
					if decided[n].IsZero() {
						decided[n] = sent[n].Add(time.Second)
					}
					latencies = append(latencies, decided[n].Sub(sent[n]).Seconds()*1000)
				}
				slices.Sort(latencies)
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(latencies[packets/2], "median-ms")
				b.ReportMetric(latencies[packets*99/100], "p99-ms")
				b.ReportMetric(latencies[packets-1], "worst-ms")
				b.ReportMetric(rests, "rests")
			})
		}
	}
	var jobs []struct{ State string }
	if s.call(&jobs, "GET", "/api/v1/jobs", ""); jobs[0].State != "running" {
		b.Errorf("the training did not last: %+v", jobs)
	}
}

// pushNoise sends 8 channels at 1000 Hz in real time, and notes when each packet went. A failure shows as silence.
func pushNoise(device *websocket.Conn, packet int, sent []time.Time) {
	random, start := rand.New(rand.NewPCG(1, 1)), time.Now()
	for n := range sent {
		rows := make([][8]float32, packet)
		for i := range packet * 8 {
			rows[i/8][i%8] = float32(50 * random.NormFloat64())
		}
		message, _ := json.Marshal(map[string]any{"first": n * packet, "samples": rows})
		time.Sleep(time.Until(start.Add(time.Duration((n+1)*packet) * time.Millisecond)))
		sent[n] = time.Now()
		_ = device.WriteMessage(websocket.TextMessage, message)
	}
}
