package e2e

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/storage"
)

func TestASessionIsEditedSignedOffAndPrinted(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:", "--speed", "500")
	p := s.serve().browse("/sessions")
	p.set("[name=search]", "nobody")
	p.see("#count", "0 of 1")
	p.open("/sessions/1")
	p.click("#trials tr:nth-child(2)")
	p.see("#chosen p", "detected")
	p.until(element("#detail") + `.dataset.shown?.startsWith("raw 6.")`)

	type point struct{ X, Y float64 }
	var trials []struct{ Onset float64 }
	s.call(&trials, "GET", "/api/v1/sessions/1/trials", "")
	at := evaluate[point](p, fmt.Sprintf(`(() => {
		const [start, end] = %s.dataset.shown.slice(4).split("-").map(Number), box = %s.getBoundingClientRect();
		return {X: box.x + 168 + (%g - start) / (end - start) * (box.width - 168), Y: box.y + 30}})()`, element("#detail"), element("#layers"), trials[1].Onset))
	p.do(chromedp.DragAndDropXY(at.X, at.Y, at.X+40, at.Y))
	p.see("#chosen p", "edited")
	p.press("z")
	p.see("#chosen p", "detected")
	p.press("..i")
	p.see("#chosen p", "edited")
	p.press("4")
	p.until(element("#detail") + `.dataset.shown.startsWith("spectrogram")`)

	p.click("#trials tr:nth-child(3)")
	p.press("x")
	p.see("#ask", "Reject trial 3")
	p.set("[name=answer]", "") // chromedp types a key even when the page has prevented that
	p.press("<b>coughed</b>\r")
	p.see("#trials tr:nth-child(3)", "rejected")
	s.call(new(any), "POST", "/api/v1/sessions/1/edits", `{"action": "relabel", "revision": 4, "author": "ZZ", "trial": 4, "movement": "wave"}`)
	p.click("#trials tr:nth-child(4)")
	p.press("m")
	p.see("#problem", "ZZ changed trial 4")
	p.see("#chosen h2", "wave")

	p.click("#sign")
	p.set("[name=author]", "AB")
	p.click("#ask [value=ok]")
	p.see("#signed", "Signed off by AB")
	p.until(element("[data-action=reject]") + ".disabled")
	p.click("#report")
	p.see(".report", "was rejected: <b>coughed</b>")
	p.see(".report", "Signed off by AB")
	p.print("signed", 2, 7)

	p.open("/subjects/S1")
	p.seeDrawn("#trends canvas")
	p.click("#erase")
	p.set("[name=code]", "S1")
	p.click("[value=erase]")
	p.see("#erased", "with 1 session")
}

// longSession stores hours of 16 channels at 2 kHz. They repeat one stretch of noise, which changes nothing for reading.
func longSession(b *testing.B, folder string, hours int64) {
	b.Helper()
	store, err := storage.Open(b.Context(), folder)
	emgtest.Check(b, err)
	defer store.Close()
	stream := emg.Stream{Name: "EMG", RateHz: 2000}
	for c := range 16 {
		stream.Channels = append(stream.Channels, emg.Channel{Name: fmt.Sprint("EMG ", c+1), Kind: emg.KindEMG, Unit: "counts"})
	}
	w, err := store.Begin(b.Context(), storage.NewSession{Subject: "S1", Sources: []string{"noise"}, Streams: []emg.Stream{stream}})
	emgtest.Check(b, err)
	block := emg.MissingBlock(emg.Span{End: 120_000}, 16)
	for i := range block.Values {
		block.Values[i] = float64(int(12 * rand.NormFloat64()))
	}
	for ; block.First < hours*3600*2000; block.First += 120_000 {
		w.Append(0, block)
		emgtest.Check(b, w.Commit(b.Context()))
	}
	emgtest.Check(b, w.Finish(b.Context(), storage.Complete))
}

// From navigation to the first waveforms, and from a key to the new waveforms, in Chromium.
func BenchmarkReview(b *testing.B) {
	for _, hours := range []int64{1, 10} {
		b.Run(fmt.Sprint(hours, "h"), func(b *testing.B) {
			s := newSinew(b)
			longSession(b, s.folder, hours)
			s.run(new(any), "trials", "1") // detection, which record and import would have run
			p := s.serve().browse("/")
			started := time.Now()
			p.open("/sessions/1")
			p.until(element("#detail") + ".dataset.shown")
			b.ReportMetric(float64(time.Since(started).Milliseconds()), "ms-first-paint")
			keys := strings.Fields(strings.Repeat("+ ArrowRight ArrowLeft ", 19) + strings.Repeat("- ", 18))
			times := evaluate[[]float64](p, fmt.Sprintf(`(async () => {
				const times = [];
				for (const key of %q.split(" ")) {
					const drawn = new Promise((done) => new MutationObserver(done).observe(%s, {attributeFilter: ["data-shown"]}));
					const start = performance.now();
					document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
					await drawn;
					await new Promise(requestAnimationFrame);
					times.push(performance.now() - start);
				}
				return times;
			})()`, strings.Join(keys, " "), element("#detail")))
			slices.Sort(times)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(times[len(times)*95/100], "ms-p95-pan-or-zoom")
		})
	}
}

func TestAFaultyChannelIsShownAndSettledInReview(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--speed", "500",
		"--source", "sim:?seed=4&channels=3&faults=clipped:2&faults_from=25")
	p := s.serve().browse("/sessions/1")
	p.see("#warnings", "EMG 2 hits the end of the amplifier's range from 25.0 s")
	p.see("#tally", "10 doubtful")
	// The rail is at 5000 µV, and the sound channels stay far below it.
	evaluate[bool](p, `window.drawn = new Set(); {
		const context = CanvasRenderingContext2D.prototype, fillText = context.fillText;
		context.fillText = function (text, ...place) { drawn.add(text); fillText.call(this, text, ...place); };
	} true`)
	const soundScale = `[...drawn].some((text) => /^±([123]\d\d\d|\d\d\d) µV$/.test(text))`
	p.press("0")
	p.until(`drawn.has("clipped") && ` + soundScale)
	p.press("b")
	p.see("#channels-dialog", "Overlook that")
	p.click(`[data-bad="0:1"]`)
	p.click("#channels-dialog [value=ok]")
	p.see("#tally", "0 doubtful")
	p.until(element("#warnings") + ".hidden")
	evaluate[bool](p, "drawn.clear(), true")
	p.press("0")
	p.until(`drawn.has("Marked bad") && !drawn.has("clipped") && ` + soundScale)

	p.open("/models?sessions=1")
	p.click("#train summary")
	p.click(`#channel-choice [value="EMG 3"]`)
	p.set("[name=model]", "lda")
	p.click("#start")
	p.see("main", "2 channels at 1000 Hz")
}
