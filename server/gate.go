package server

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/gorilla/websocket"

	"sinew/emg"
	"sinew/internal/background"
	"sinew/lab/accounts"
	"sinew/server/site"
	"sinew/static"
	"sinew/storage"
	"sinew/web"
)

// gate finds out who is asking, and holds them to a route's rule.
type gate struct {
	server

	mu      sync.Mutex
	sockets map[accounts.Identity]int
	total   int
}

type askerKey struct{}

// asker returns who made a request.
func asker(r *http.Request) accounts.Identity {
	who, _ := r.Context().Value(askerKey{}).(accounts.Identity)
	return who
}

func (g *gate) keep(rule rule, next http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		who, err := g.identify(r)
		visitor := web.Visitor{Identity: who, MayOpen: func(path string) bool {
			rule, exists := rules["GET "+path]
			return exists && rule.admits(who)
		}}
		r = r.WithContext(web.WithVisitor(context.WithValue(r.Context(), askerKey{}, who), visitor))
		handle(func(w http.ResponseWriter, r *http.Request) error {
			switch {
			case err != nil:
				return err
			case !rule.admits(who):
				return turnAway(w, r, rule)
			case lacksOrigin(r):
				return accounts.Refusef(accounts.ErrForbidden, "a request with a sign-in cookie must come from one of Sinew's pages; give a script an API token")
			case who.Role == accounts.Nobody:
				_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(strangerPatience)) // every real connection can
			}
			if rule.noted != "" {
				recorded := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
				defer g.noteSuccess(recorded, r, rule.noted)
				w = recorded
			}
			if websocket.IsWebSocketUpgrade(r) {
				return g.serveSocket(w, r, next)
			}
			next.ServeHTTP(w, r)
			return nil
		})(w, r)
	}
}

func (g *gate) noteSuccess(w middleware.WrapResponseWriter, r *http.Request, action string) {
	if w.Status() != 0 && w.Status() < http.StatusBadRequest && r.Method != http.MethodHead {
		g.Accounts.Note(r.Context(), asker(r), action, strings.TrimPrefix(r.URL.Path, "/api/v1/"))
	}
}

func (s server) identify(r *http.Request) (accounts.Identity, error) {
	if exist, err := s.Accounts.Exist(r.Context()); err != nil {
		return accounts.Identity{}, err
	} else if !exist && site.IsLocal(r) {
		return accounts.Owner("no sign-in"), nil
	}
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return s.Accounts.Identify(r.Context(), strings.TrimSpace(token), storage.Token)
	}
	return s.Accounts.Identify(r.Context(), cookieSecret(r), storage.SignIn, storage.Tablet)
}

// lacksOrigin finds a request that acts by a cookie and does not say which page made it. Browsers always say, and guard
// has refused other pages, so no other page can act with a visitor's cookie.
func lacksOrigin(r *http.Request) bool {
	kind := asker(r).Kind
	acts := (r.Method != http.MethodGet && r.Method != http.MethodHead) || websocket.IsWebSocketUpgrade(r)
	return acts && (kind == storage.SignIn || kind == storage.Tablet) && r.Header.Get("Origin") == ""
}

func turnAway(w http.ResponseWriter, r *http.Request, rule rule) error {
	who := asker(r)
	switch {
	case who.Role == accounts.Nobody && !isAPI(r):
		http.Redirect(w, r, "/sign-in?next="+url.QueryEscape(r.URL.RequestURI()), http.StatusSeeOther)
		return nil
	case who.Role == accounts.Nobody:
		w.Header().Set("WWW-Authenticate", `Bearer realm="Sinew"`)
		return accounts.Refusef(accounts.ErrUnknown, "sign in, or send a current API token as Authorization: Bearer TOKEN")
	case who.Role == accounts.Tablet:
		return accounts.Refusef(accounts.ErrForbidden, "this device has joined as a subject's tablet, which opens only the cue screen")
	case rule.inPerson && who.Kind == storage.Token:
		return accounts.Refusef(accounts.ErrForbidden, "a token cannot manage accounts; sign in, or use sinew user")
	}
	return accounts.Refusef(accounts.ErrForbidden, "this is for %s, and your role is %s; an admin can change that", rule, who.Role)
}

// serveSocket counts a socket, and ends it once its holder is no longer who they were.
func (g *gate) serveSocket(w http.ResponseWriter, r *http.Request, next http.Handler) error {
	who := asker(r)
	defer g.count(who, -1)
	if own, total := g.count(who, 1); total > maxSockets || own > socketsAllowed(who) {
		return accounts.Refusef(accounts.ErrThrottled, "too many sockets are open; close some of Sinew's tabs")
	}
	ctx, end := context.WithCancel(r.Context())
	watching := background.NewGroup()
	defer func() { _ = watching.Wait() }() // its panic has ended the socket
	defer end()
	watching.Run("checking a socket's holder", func() {
		defer end() // a socket must not outlive its check
		tick := time.NewTicker(recheckPeriod)
		defer tick.Stop()
		for ctx.Err() == nil {
			select {
			case <-ctx.Done():
			case <-tick.C:
				// Trouble with the database is no reason to blank a subject's screen.
				if now, err := g.identify(r); err == nil && now != who {
					end()
				}
			}
		}
	})
	next.ServeHTTP(w, r.WithContext(ctx))
	return nil
}

func socketsAllowed(who accounts.Identity) int {
	if who.Role == accounts.Tablet {
		return maxTabletSockets
	} else if who.HasAccount() {
		return maxUserSockets
	}
	return maxSockets
}

func (g *gate) count(who accounts.Identity, change int) (own, total int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.total += change
	if g.sockets[who] += change; g.sockets[who] == 0 {
		delete(g.sockets, who)
	}
	return g.sockets[who], g.total
}

// protect puts each route behind its rule. The router that finds a handler thus finds its rule too, and no spelling of
// a path can part the two.
func (s server) protect(handlers chi.Routes) chi.Router {
	r, g := chi.NewRouter(), &gate{server: s, sockets: map[accounts.Identity]int{}}
	r.Use(middleware.Recoverer, middleware.GetHead, guard)
	r.Get("/healthz", func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, map[string]bool{"ok": true}) })
	r.Get("/static/*", http.StripPrefix("/static", static.Handler()).ServeHTTP)
	r.NotFound(g.keep(anybody, handle(func(_ http.ResponseWriter, r *http.Request) error {
		return emg.NotFoundf("there is nothing at %.100s", r.URL.Path)
	})))
	r.MethodNotAllowed(func(w http.ResponseWriter, r *http.Request) {
		writeJSON(w, http.StatusMethodNotAllowed, failure{Error: fmt.Sprintf("%.100s does not take %.20s", r.URL.Path, r.Method)})
	})
	_ = chi.Walk(handlers, func(method, route string, handler http.Handler, middlewares ...func(http.Handler) http.Handler) error {
		r.Method(method, route, g.keep(rules[method+" "+route], chi.Chain(middlewares...).Handler(handler)))
		return nil // so the walk cannot fail
	})
	return r
}
