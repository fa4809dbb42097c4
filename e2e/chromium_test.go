package e2e

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

// page is a Chromium window on a served sinew. Anything it logs as an error fails the test.
type page struct {
	t   testing.TB
	ctx context.Context
	url string
}

func (s *sinew) browse(path string) page {
	s.t.Helper()
	ctx, stop := context.WithTimeout(sharedChromium(s.t), 15*time.Minute)
	// A browser context has its own cookies, storage and cache, as another computer would.
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithNewBrowserContext())
	p := page{s.t, ctx, s.url}
	p.do()
	var listening sync.WaitGroup
	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			// The API's refusals are logged too, and the pages show those themselves.
			if (message.Type == "error" || message.Type == chromedp.ConsoleException) && !strings.Contains(message.URL, "/api/") {
				s.t.Errorf("the browser logged, at %s:%d: %s", message.URL, message.Line+1, message.Text)
			}
		}
	})
	s.t.Cleanup(func() {
		closeTab()
		stop()
		listening.Wait()
	})
	p.open(path)
	return p
}

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	emgtest.Check(p.t, chromedp.Do(p.ctx, actions...))
}

func (p page) open(path string) {
	p.t.Helper()
	p.do(chromedp.Navigate(p.url + path))
}

// evaluate returns the value of a JavaScript expression, or of the promise that it gives.
func evaluate[T any](p page, expression string) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	emgtest.Check(p.t, err)
	return value
}

// until waits for a JavaScript expression to be true, across any change of page.
func (p page) until(expression string) {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(25 * time.Millisecond) {
		met, err := chromedp.Run(p.ctx, chromedp.Evaluate[bool](`document.readyState === "complete" && Boolean(`+expression+`)`))
		if met {
			return
		} else if time.Now().After(deadline) {
			text, _ := chromedp.Run(p.ctx, chromedp.Evaluate[string]("document.body.innerText"))
			p.t.Fatalf("never true: %s (%v)\nThe page says:\n%s", expression, cmp.Or(err, p.ctx.Err()), text)
		}
	}
}

func element(selector string) string {
	return "document.querySelector(" + strconv.Quote(selector) + ")"
}

// see waits until an element is visible and holds the text.
func (p page) see(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf("%s?.checkVisibility() && %[1]s.textContent.includes(%q)", element(selector), text))
}

// seeDrawn waits until a canvas holds many colours.
func (p page) seeDrawn(selector string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((c) => c && new Set(new Uint32Array(c.getContext("2d").getImageData(0, 0, c.width, c.height).data.buffer)).size > 40)(%s)`, element(selector)))
}

func (p page) click(selector string) {
	p.t.Helper()
	p.until(fmt.Sprintf("%s?.checkVisibility() && !%[1]s.disabled", element(selector)))
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

// set gives a field a value, as if the user had entered it.
func (p page) set(selector, value string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((e) => e && (e.value = %q, ["input", "change"].every((type) => e.dispatchEvent(new Event(type, {bubbles: true})))))(%s)`, value, element(selector)))
}

func (p page) press(keys string) {
	p.t.Helper()
	p.do(chromedp.KeyEvent(keys))
}

func (p page) upload(selector string, files ...string) {
	p.t.Helper()
	p.until(element(selector))
	p.do(chromedp.SetUploadFiles(chromedp.CSS(selector), files))
}
