package e2e

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"sinew/emg/emgtest"
)

// markup breaks out of an attribute, a script or a text area. The content security policy would stop its script, so it
// also leaves an element: window.hit is then either.
const markup = `"></script></textarea><script>hit=1</script><i id=hit>`

// marked tells one field's markup from another's.
func marked(field string) string { return field + markup }

func quoted(field string) string { return strconv.Quote(marked(field)) }

// stayedText waits until the page shows each field's markup as text, and checks that none became more.
func (p page) stayedText(fields ...string) {
	p.t.Helper()
	const shown = `"hit" in window || [...document.querySelectorAll("body *:not(script)")].some((e) =>
		[e.value, e.title, ...[...e.childNodes].map((node) => node.data)].some((text) => String(text).includes(%s)))`
	for _, field := range fields {
		for deadline := time.Now().Add(30 * time.Second); !evaluate[bool](p, fmt.Sprintf(shown, quoted(field))); time.Sleep(25 * time.Millisecond) {
			if time.Now().After(deadline) {
				p.t.Errorf("%s does not show the %s as it was given", evaluate[string](p, "location.href"), field)
				break
			}
		}
	}
	if evaluate[bool](p, `"hit" in window`) {
		p.t.Errorf("markup came alive at %s", evaluate[string](p, "location.href"))
	}
}

// plantMarkup stores it in every text that the API takes, and leaves a session running.
func (s *sinew) plantMarkup() {
	s.t.Helper()
	post := func(method, path, body string, fields ...string) {
		s.t.Helper()
		for _, field := range fields {
			body = strings.Replace(body, "§", quoted(field), 1)
		}
		s.call(new(any), method, "/api/v1"+path, body)
	}
	await := func(path, state string) {
		s.t.Helper()
		emgtest.Eventually(s.t, path, func() bool {
			var status struct{ State, Error string }
			if s.call(&status, "GET", "/api/v1"+path, ""); status.Error != "" {
				s.t.Fatal(status.Error)
			}
			return status.State == state
		})
	}
	post("POST", "/protocols", `{name: marked, title: §, description: §, repetitions: 3, montage: {muscles: [§, EMG], rate: 1000},
phases: [{name: relax, duration: 1}, {name: hold, duration: 2, train: true, say: §}],
movements: [{name: fist, title: §, instruction: §, pose: {middle_mcp: 60}, repetitions: 3},
  {name: bend, pose: {wrist_flexion: 60}, repetitions: 3}, {name: rest, pose: {}}],
actions: [{name: both, title: §, instruction: §, steps: [fist, bend]}]}`, "title", "about", "site", "say", "move", "how", "act", "steps")
	post("POST", "/run", `{"subject": "S1", "protocol": "marked", "sources": ["sim:"], "muscles": [§, "EMG"], "speed": 500}`, "muscle")
	await("/run", "finished")
	post("PUT", "/subjects/S1", `{"group": §, "notes": §}`, "group", "notes")
	post("POST", "/jobs", `{"sessions": [1], "model": "lda"}`)
	await("/jobs/1", "done")
	post("POST", "/studies", `{"name": §, "sessions": [1], "folds": 2, "decoders": [{"name": §, "model": "lda"}]}`, "study", "column")
	await("/studies/1/run", "done")
	post("POST", "/cued-tests", `{"subject": "S1", "model": 1, "protocol": "marked", "sources": ["sim:"], "muscles": [§, "EMG"], "speed": 100}`, "muscle")
	await("/run", "finished")
	for i, edit := range [][]string{
		{`"action": "comment", "text": §`, "comment"},
		{`"action": "reject", "trial": 2, "text": §`, "reason"},
		{`"action": "relabel", "trial": 3, "movement": §`, "label"},
		{`"action": "details", "details": {"skin": §, "0:0": §}`, "skin", "place"},
		{`"action": "sign-off", "text": §`, "remark"},
	} {
		post("POST", "/sessions/1/edits", fmt.Sprintf(`{"revision": %d, "author": §, %s}`, i, edit[0]), append([]string{"author"}, edit[1:]...)...)
	}
	cell := func(field string) string { return `"` + strings.ReplaceAll(marked(field), `"`, `""`) + `"` }
	table := cell("head") + ",label\n" + strings.Repeat("1,"+cell("class")+"\n-1,"+cell("class")+"\n", 200)
	s.run(new(any), "import", writeFile(s.t, "<i id=hit>.csv", table), "--subject", "S2", "--rate", "200")

	external := s.openSocket("/live/externals/socket")
	emgtest.Check(s.t, external.WriteJSON(map[string]any{"name": "outside", "classes": []string{"rest", marked("outside")}, "window_ms": 200, "step_ms": 100}))

	post("POST", "/protocols", `{name: slow, title: §, description: §, phases: [{name: hold, duration: 300, say: §}], movements: [{name: fist, title: §, instruction: §, pose: {}}]}`,
		"title", "about", "say", "move", "how")
	post("POST", "/run", `{"subject": "S1", "protocol": "slow", "sources": ["sim:?channels=2"], "muscles": [§, "EMG"]}`, "muscle")
	post("POST", "/run/note", `{"text": §}`, "note")
}

// typeEverywhere puts markup into each of a page's text fields, sends each form without leaving, and counts the fields.
const typeEverywhere = `(async (markup) => {
	navigation.addEventListener("navigate", (event) => event.preventDefault());
	let waiting = 0;
	const send = fetch;
	window.fetch = (...request) => (waiting++, send(...request).finally(() => waiting--));
	const fields = [...document.querySelectorAll("input, textarea")].filter((e) => /text|search|password/.test(e.type) && !e.readOnly);
	const enter = (field, value) => {
		field.value = value;
		for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, {bubbles: true}));
	};
	const before = fields.map((field) => field.value);
	window.putBack = () => fields.every((field, i) => enter(field, before[i]) ?? true);
	for (const field of fields) enter(field, markup);
	for (const form of new Set(fields.map((field) => field.form))) {
		if (form) Object.assign(form, {noValidate: true}).requestSubmit();
	}
	do await new Promise((done) => setTimeout(done, 300)); while (waiting > 0);
	return fields.length;
})(%s)`

func TestScriptTagsStayText(t *testing.T) {
	t.Parallel()
	s := newSinew(t).serve()
	s.plantMarkup()
	p := s.browse("/cue")
	p.stayedText("move", "how", "say")
	p.open("/console")
	p.stayedText("title", "move", "muscle")
	fields := evaluate[int](p, fmt.Sprintf(typeEverywhere, quoted("typed")))
	p.stayedText("typed")
	s.call(new(any), "POST", "/api/v1/run/stop", "")

	s.withPassword(password, "user", "add", "ana", "--role", "admin")
	s.run(new(any), "token", "add", "ana", "--label", marked("token"))
	p.open("/sign-in")
	fields += evaluate[int](p, fmt.Sprintf(typeEverywhere, quoted("typed")))
	p.open("/sign-in?next=/")
	p.signIn("ana", password)
	p.see("h1", "Home")

	// Each page is listed with the stored fields that it must be seen to show. Links lead on to any other kind of page.
	shows := map[string]string{
		"/sessions/1": "author comment reason label remark muscle move act", "/sessions/1/report": "author reason label remark skin place muscle group",
		"/sessions/3": "head class", "/sessions/4": "note typed", "/subjects/S1": "group notes", "/protocols": "title about",
		"/protocols/marked": "title move how", "/setup": "title about muscle", "/models/1": "", "/results/2": "",
		"/studies": "study", "/studies/1": "study column", "/account": "token", "/activity": "token author", "/": "",
	}
	paths := slices.Sorted(maps.Keys(shows)) // which types over the subject's details after the report has shown them
	seen := map[string]bool{}
	for i := 0; i < len(paths); i++ {
		kind := particular.ReplaceAllString(paths[i], "$1/one")
		if i >= len(shows) && (seen[kind] || strings.HasPrefix(kind, "/api/")) {
			continue
		}
		seen[kind] = true
		p.open(paths[i])
		p.stayedText(strings.Fields(shows[paths[i]])...)
		paths = append(paths, evaluate[[]string](p, `[...document.links].filter((a) => a.host === location.host).map((a) => a.pathname)`)...)
		fields += evaluate[int](p, fmt.Sprintf(typeEverywhere, quoted("typed")))
		p.stayedText()
		p.until("putBack()") // or a page would ask about unsaved changes
	}
	t.Logf("typed into %d fields on %d kinds of page", fields, len(seen))
	if !evaluate[bool](p, fmt.Sprintf(`document.body.innerHTML = %s; "hit" in window`, quoted(""))) {
		t.Error("the markup would not have shown if it had come alive")
	}
}
