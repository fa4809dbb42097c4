package e2e

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

const seriousFindings = `axe.run({resultTypes: ["violations"]}).then(({violations}) => violations.filter(({impact}) => ["serious", "critical"].includes(impact))
	.map(({id, nodes}) => id + " at " + nodes.slice(0, 3).map(({target}) => target).join(", ")))`

// What looks clickable must be a control, be inside one, or hold one.
const mouseOnly = `((control) => [...document.querySelectorAll("body *")]
	.filter((e) => e.checkVisibility() && getComputedStyle(e).cursor === "pointer" && !e.closest(control + ", label"))
	.filter((e) => getComputedStyle(e.parentElement).cursor !== "pointer" && !e.querySelector(control))
	.map((e) => "only a mouse reaches " + e.outerHTML.slice(0, 80)))("a[href], button, input, select, textarea, summary, [tabindex]")`

// audit checks the page as it stands, in both themes and at three sizes. SINEW_SCREENSHOTS names a folder for pictures of it.
func (p page) audit(name string) {
	p.t.Helper()
	axe, err := os.ReadFile(filepath.Join(emgtest.Root(), "node_modules/axe-core/axe.min.js"))
	if err != nil {
		p.t.Skip("needs axe-core: run npm ci")
	}
	evaluate[bool](p, string(axe)+"; true")
	findings := evaluate[[]string](p, mouseOnly)
	for _, theme := range []string{"dark", "light"} {
		_, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}}})
		emgtest.Check(p.t, err)
		for _, size := range [][2]int64{{1920, 1080}, {820, 1180}, {1366, 768}} {
			p.do(chromedp.EmulateViewport(size[0], size[1]))
			if evaluate[bool](p, `[document.documentElement, ...document.querySelectorAll("main, header")].some((e) => e.scrollWidth > e.clientWidth + 1)`) {
				findings = append(findings, fmt.Sprint("it scrolls sideways at ", size))
			}
			if folder := os.Getenv("SINEW_SCREENSHOTS"); folder != "" {
				evaluate[bool](p, `new Promise((done) => setTimeout(done, 500, true))`)
				picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
				emgtest.Check(p.t, err)
				file := fmt.Sprintf("%s-%d-%s.png", strings.ReplaceAll(name, "/", "_"), size[0], theme)
				emgtest.Check(p.t, os.WriteFile(filepath.Join(folder, file), picture, 0o600))
			}
		}
		findings = append(findings, evaluate[[]string](p, seriousFindings)...)
	}
	for _, finding := range findings {
		p.t.Errorf("%s: %s", name, finding)
	}
}

var particular = regexp.MustCompile(`(^/(?:subjects|protocols))/.*|/\d+`)

// TestEveryScreenOfTheDemo follows the links from Home, and audits one page of each kind.
func TestEveryScreenOfTheDemo(t *testing.T) {
	t.Parallel()
	findChromium(t) // before the demo is made for nothing
	window := newSinew(t).serve("demo").browse("/")
	seen := map[string]bool{}
	for paths := []string{"/", "/gforce", "/myo", "/sessions/1"}; len(paths) > 0; paths = paths[1:] {
		kind := particular.ReplaceAllString(paths[0], "$1/one")
		if seen[kind] || strings.HasPrefix(kind, "/api/") {
			continue
		}
		seen[kind] = true
		t.Run(kind, func(t *testing.T) {
			p := window
			p.t = t
			p.open(paths[0])
			// Its scripts have drawn what they fetched once it stops fetching.
			evaluate[bool](p, `new Promise((done) => { let n; const look = () => n === (n = performance.getEntriesByType("resource").length) ? done(true) : setTimeout(look, 400); look(); })`)
			if evaluate[bool](p, `document.title.startsWith("Error")`) {
				t.Errorf("a link leads to an error: %s", evaluate[string](p, "document.body.innerText"))
			}
			paths = append(paths, evaluate[[]string](p, `[...document.links].filter((a) => a.host === location.host && !a.closest("[hidden]")).map((a) => a.pathname)`)...)
			p.audit(kind)
		})
	}
	for _, kind := range []string{"/subjects/one", "/models/one", "/studies/one", "/results/one", "/sessions/one/report", "/live"} {
		if !seen[kind] {
			t.Errorf("no link leads to %s", kind)
		}
	}
}

func TestTheDemoLeavesALabsOwnDataAlone(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "record", "--subject", "S01", "--duration", "1s", "--source", "sim:", "--speed", "100")
	output, err := s.command("demo").CombinedOutput()
	if err == nil || !bytes.Contains(output, []byte("own data")) || len(s.sessions()) != 1 {
		t.Errorf("%v: %s", err, output)
	}
}
