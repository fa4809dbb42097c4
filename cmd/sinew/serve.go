package main

import (
	"context"
	"fmt"
	"io"

	"sinew/lab"
	"sinew/server"
)

type serveCommand struct {
	Addr string `default:"127.0.0.1:8420" help:"Loopback address to listen on."`
}

func (c *serveCommand) Run(ctx context.Context, t *terminal) error {
	listener, err := server.Listen(ctx, c.Addr)
	if err != nil {
		return err
	}
	defer listener.Close()
	return t.withLab(ctx, func(l *lab.Lab) error {
		url := "http://" + listener.Addr().String()
		if err := t.print(map[string]string{"url": url, "data": l.Folder()}, func(w io.Writer) {
			fmt.Fprintf(w, "Sinew is running at %s\n", url)
		}); err != nil {
			return err
		}
		return server.Serve(ctx, listener, l)
	})
}
