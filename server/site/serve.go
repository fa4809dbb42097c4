package site

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"

	"sinew/internal/background"
)

// docs/deployment.md lists these.
const (
	maxHeaderBytes = 64 << 10
	maxConnections = 768 // which leaves a recording descriptors below the 1024 that a serial port needs
	headerPatience = 10 * time.Second
	idlePatience   = 2 * time.Minute
)

// Serve answers requests until ctx ends.
func (site *Site) Serve(ctx context.Context, handler http.Handler) error {
	s := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerPatience,
		IdleTimeout:       idlePatience,
		MaxHeaderBytes:    maxHeaderBytes,
		BaseContext:       func(net.Listener) context.Context { return context.WithValue(ctx, siteKey{}, site) }, // so that sockets end too
	}
	listener := netutil.LimitListener(site.listener, maxConnections)
	if site.certificate != nil {
		listener = tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{*site.certificate}})
	}
	failed := background.Start("the server", func() error { return s.Serve(listener) })
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if err := s.Shutdown(grace); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return s.Close()
}
