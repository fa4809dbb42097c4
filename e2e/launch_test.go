package e2e

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

// chromium is the one browser of all the tests, since starting it costs more than most of them do.
var chromium struct {
	start sync.Once
	ctx   context.Context
	err   error
	stop  func()
}

// unusedFeatures are parts of the browser that no page can tell from their absence.
var unusedFeatures = []string{
	"Translate", "BlinkGenPropertyTrees", // chromedp's own list, which this one replaces
	// Even when headless, each window would load its address bar and toolbar as web pages, for seconds of CPU.
	"WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup",
	"InitialWebUI", "WebUIReloadButton", "PreloadTopChromeWebUI",
	"SpareRendererForSitePerProcess",
}

func findChromium(tb testing.TB) string {
	tb.Helper()
	for _, name := range []string{os.Getenv("SINEW_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	tb.Skip("needs Chromium: put it on PATH or set SINEW_CHROMIUM")
	return ""
}

// sharedChromium returns the browser's context, and starts the browser if no test has yet.
func sharedChromium(tb testing.TB) context.Context {
	tb.Helper()
	program := findChromium(tb)
	chromium.start.Do(func() { startChromium(program) })
	emgtest.Check(tb, chromium.err)
	return chromium.ctx
}

func startChromium(program string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program),
		chromedp.WindowSize(1366, 900),
		chromedp.DisableGPU,
		chromedp.Flag("disable-features", strings.Join(unusedFeatures, ",")),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP sinew.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	chromium.ctx = ctx
	chromium.err = chromedp.Do(ctx)
	chromium.stop = func() {
		closeTab()
		closeBrowser()
	}
}

func stopChromium() {
	if chromium.stop != nil {
		chromium.stop()
	}
}
