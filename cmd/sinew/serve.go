package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"sinew/internal/background"
	"sinew/lab"
	"sinew/server"
	"sinew/server/site"
)

type serveCommand struct {
	Addr      string   `default:"127.0.0.1:8420" help:"Address to listen on. Any but a loopback one, such as 0.0.0.0:8420, needs accounts."`
	TLSCert   string   `name:"tls-cert" placeholder:"FILE" help:"Serve HTTPS with this certificate chain, in PEM."`
	TLSKey    string   `name:"tls-key" placeholder:"FILE" help:"The certificate's private key, in PEM."`
	PublicURL []string `name:"public-url" placeholder:"URL" help:"What browsers open, behind a reverse proxy or by a DNS name. It needs accounts."`

	Queue queueFlags `embed:""`
}

// started is what serve prints.
type started struct {
	URL         string   `json:"url"`
	Data        string   `json:"data"`
	NetworkURLs []string `json:"network_urls,omitempty"`
	FirstAdmin  string   `json:"first_admin,omitempty"`
}

func (c *serveCommand) Run(ctx context.Context, t *terminal) error {
	at, err := site.Open(ctx, site.Options{Addr: c.Addr, CertFile: c.TLSCert, KeyFile: c.TLSKey, PublicURLs: c.PublicURL})
	if err != nil {
		return err
	}
	defer at.Close()
	return c.Queue.withLab(ctx, t, func(l *lab.Lab) error {
		s := started{URL: at.URL(), Data: l.Folder(), NetworkURLs: at.NetworkURLs()}
		if exist, err := l.Accounts.Exist(ctx); err != nil {
			return err
		} else if !exist && at.Exposed() {
			base := s.URL
			if len(c.PublicURL) > 0 {
				base = s.NetworkURLs[0]
			}
			s.FirstAdmin = base + "/welcome#" + l.Accounts.FirstAdminSecret()
		}
		if slices.ContainsFunc(s.NetworkURLs, func(url string) bool { return strings.HasPrefix(url, "http:") }) {
			t.say("Without --tls-cert and --tls-key, passwords and data cross the network unencrypted.")
		}
		if err := t.print(s, s.describe); err != nil {
			return err
		}
		// The sockets close last, so that a push: source loses no samples and a decoder's listeners are sent rest.
		serving, stop := context.WithCancel(context.WithoutCancel(ctx))
		defer stop()
		defer background.OnDone(ctx, "shutting down", func() {
			defer stop()
			l.Runner.Close()
			l.Live.Stop()
		})()
		return at.Serve(serving, server.Handler(l))
	})
}

func (s started) describe(w io.Writer) {
	fmt.Fprintf(w, "Sinew is running at %s\n", s.URL)
	if len(s.NetworkURLs) > 0 {
		fmt.Fprintf(w, "From other computers: %s\n", strings.Join(s.NetworkURLs, " or "))
	}
	if s.FirstAdmin != "" {
		fmt.Fprintf(w, "Nobody can sign in yet. Make the first admin with this link, which works once, at any of those addresses:\n%s\n", s.FirstAdmin)
	}
}
