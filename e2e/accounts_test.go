package e2e

import (
	"fmt"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/user"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sinew/emg/emgtest"
)

const password = "correct horse battery"

// serveBehindProxy serves at a name that is not loopback's, so Chromium treats it as plain HTTP on a network.
// It returns the first admin's link, if one is printed.
func (s *sinew) serveBehindProxy() (firstAdmin string) {
	s.t.Helper()
	proxy := httptest.NewUnstartedServer(nil)
	public := "http://" + strings.Replace(proxy.Listener.Addr().String(), "127.0.0.1", "sinew.test", 1)
	target, err := url.Parse(s.serve("--public-url", public).url)
	emgtest.Check(s.t, err)
	proxy.Config.Handler = httputil.NewSingleHostReverseProxy(target)
	proxy.Start()
	s.t.Cleanup(proxy.Close)
	s.url = public
	return strings.TrimPrefix(s.firstAdmin, public)
}

func (s *sinew) withPassword(password string, args ...string) {
	s.t.Helper()
	cmd := s.command(args...)
	cmd.Stdin = strings.NewReader(password + "\r\n")
	if output, err := cmd.CombinedOutput(); err != nil {
		s.t.Fatalf("sinew %v: %v\n%s", args, err, output)
	}
}

// auditApart lets the rest of a test go on where the audit must be skipped.
func (p page) auditApart(t *testing.T, name string) {
	t.Run(name, func(t *testing.T) {
		p.t = t
		p.audit(name)
	})
}

func (p page) signIn(name, password string) {
	p.t.Helper()
	p.until(element("#sign-in"))
	p.set("[name=name]", name)
	p.set("[name=password]", password)
	p.click("#enter")
}

func (p page) signOut() {
	p.t.Helper()
	p.click("#user")
	p.click("#sign-out")
	p.until(element("#sign-in"))
}

func (p page) setNewPassword(form, password string) {
	p.t.Helper()
	p.set(form+" [name=password]", password)
	p.set(form+" [name=again]", password)
}

// showsOnlyWhatItMayOpen follows every link on show, and no further. It also checks the navigation.
func (p page) showsOnlyWhatItMayOpen(navigation string, paths ...string) {
	p.t.Helper()
	for _, path := range paths {
		p.open(path)
		p.until(fmt.Sprintf(`[...document.querySelectorAll("nav a")].map((a) => a.text).join(" ") === %q`, navigation))
		if refused := evaluate[[]string](p, `Promise.all([...document.links].filter((a) => a.checkVisibility() && !a.pathname.startsWith("/api/"))
			.map((a) => fetch(a.href, {method: "HEAD"}))).then((all) => all.filter((r) => !r.ok).map((r) => r.url))`); len(refused) > 0 {
			p.t.Errorf("%s offers %v", path, refused)
		}
	}
}

func TestALabSetsUpAccountsAndAClinicianFollowsALink(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.run(new(any), "record", "--subject", "S1", "--protocol", "quick", "--source", "sim:?channels=2", "--speed", "500")
	link := s.serveBehindProxy()
	p := s.browse("/")
	p.see("h1", "Nobody can sign in yet")
	p.open(link)
	p.set("[name=name]", "ana")
	p.setNewPassword("", password)
	p.click("#enter")
	for name, role := range map[string]string{"ben": "experimenter", "cleo": "clinician"} {
		p.set("#new-user [name=name]", name)
		p.set("#new-user [name=role]", role)
		p.setNewPassword("#new-user", password)
		p.click("#add")
		p.see("#users", name)
	}
	p.set("[data-name=ana] select", "clinician")
	p.see("#problem", "no admin")
	p.click("#user")
	p.auditApart(t, "users")
	p.open(link)
	p.see("h1", "has been used")
	p.open("/")
	p.signOut()

	p.open("/sessions/1?from=ben#top")
	p.signIn("cleo", "not her password")
	p.see("#problem", "wrong")
	p.auditApart(t, "sign-in")
	p.signIn("Cleo", password)
	p.until(`location.href.endsWith("/sessions/1?from=ben#top")`)
	p.click("#sign")
	p.until("!" + element("[name=author]") + ".checkVisibility()")
	p.click("#ask [value=ok]")
	p.see("#signed", "Signed off by cleo")
	shared := []string{"/", "/sessions", "/sessions/1", "/sessions/1/integrity", "/export", "/subjects/S1"}
	p.showsOnlyWhatItMayOpen("Home Review Export", shared...)
	p.until("!" + element("#erase") + ".checkVisibility()")

	p.open("/account")
	p.set("[name=label]", "notebook")
	p.click("#make")
	p.until(element("[name=secret]") + ".value.length > 20")
	p.click("#made button")
	p.see("#tokens", "notebook")
	p.set("[name=current]", password)
	p.setNewPassword("#password", "a newer password")
	p.click("#change")
	p.see("#done", "changed")
	p.auditApart(t, "account")
	p.click("[data-revoke]")
	p.click("#confirm-revoke [value=ok]")
	p.see("#tokens", "none yet")
	p.signOut()

	s.withPassword("the one he lost", "user", "password", "ben")
	p.signIn("ben", "the one he lost")
	p.see("h1", "Home")
	p.showsOnlyWhatItMayOpen("Home Record Review Models Live Studies Protocols Import Export", shared...)
	p.open("/sessions/1")
	p.see("[data-action=play]", "Play")
	p.until(`["#sign", "[data-action=reject]", "[data-action=comment]"].every((s) => !document.querySelector(s).checkVisibility())`)
	p.signOut()

	s.run(new(any), "export", "1", "--format", "csv", "--out", t.TempDir())
	s.run(new(any), "erase", "S1", "--yes")
	p.open("/activity")
	p.signIn("ana", password)
	p.see("#activity", "sign-off")
	type entry struct{ Who, Via, Action string }
	var entries []entry
	s.run(&entries, "activity", "session 1")
	me, err := user.Current()
	emgtest.Check(t, err)
	if want := []entry{{me.Username, "command line", "erase"}, {me.Username, "command line", "export"}, {"cleo", "browser", "sign-off"}}; !slices.Equal(entries, want) {
		t.Errorf("the activity is %v", entries)
	}
}

func TestATabletJoinsOverPlainHTTP(t *testing.T) {
	t.Parallel()
	s := newSinew(t)
	s.withPassword(password, "user", "add", "ana.with.a.rather.long.name", "--role", "admin")
	if link := s.serveBehindProxy(); link != "" {
		t.Errorf("with an admin, it still prints %s", link)
	}
	console := s.browse("/")
	console.signIn("ana.with.a.rather.long.name", password)
	console.click("#try")
	console.click("#tablet")
	console.see("#tablet-invitation", "Scan it")
	link := strings.TrimPrefix(evaluate[string](console, element("#tablet-invitation input")+".value"), s.url)
	console.auditApart(t, "tablet")

	tablet := s.browse(link)
	tablet.until(`location.pathname === "/cue" && !isSecureContext`)
	tablet.seeDrawn(".cue-limb")
	console.see("#screens", "1 cue screen")
	console.see("#tablets", "Disconnect")
	for _, path := range []string{"/api/v1/sessions", "/api/v1/run"} {
		if status := evaluate[int](tablet, fmt.Sprintf("fetch(%q).then((r) => r.status)", path)); status != 403 {
			t.Errorf("the tablet gets %d from %s", status, path)
		}
	}
	console.click("#tablets button")
	tablet.see(".entrance", "scan a new code")
	tablet.open(link)
	tablet.see("#problem", "has been used")

	console.open("/sessions")
	console.do(chromedp.EmulateViewport(768, 1024))
	console.see(".top .badge", "Recording")
	console.until(`[...document.querySelectorAll(".top, .top nav")].every((e) => e.scrollWidth <= e.clientWidth)`)
}
