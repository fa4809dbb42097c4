package library

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"

	"sinew/emg"
	"sinew/protocols"
)

const maxMediaBytes = 32 << 20

// mediaExtensions lists the types that a browser shows and that cannot carry a script, which rules out SVG.
var mediaExtensions = map[string]string{
	"image/png": "png", "image/jpeg": "jpg", "image/gif": "gif", "image/webp": "webp", "video/mp4": "mp4", "video/webm": "webm",
}

// Attach gives a movement of one of the lab's own protocols a picture or clip.
func (l *Library) Attach(ctx context.Context, name, movement string, file io.Reader) (*protocols.Protocol, error) {
	data, err := io.ReadAll(io.LimitReader(file, maxMediaBytes+1))
	if err != nil {
		return nil, err
	} else if len(data) > maxMediaBytes {
		return nil, emg.Invalidf("a picture or clip can be at most %d MB", maxMediaBytes>>20)
	}
	extension, ok := mediaExtensions[http.DetectContentType(data)]
	if !ok {
		return nil, emg.Invalidf("the file is not a PNG, JPEG, GIF or WebP picture, or an MP4 or WebM clip")
	}
	hash := sha256.Sum256(data)
	media := fmt.Sprintf("%x.%s", hash[:16], extension)
	return l.setMedia(ctx, name, movement, media, func() error { return l.store.PutMedia(ctx, media, data) })
}

// Detach returns a movement to the animated limb.
func (l *Library) Detach(ctx context.Context, name, movement string) (*protocols.Protocol, error) {
	return l.setMedia(ctx, name, movement, "", func() error { return nil })
}

func (l *Library) setMedia(ctx context.Context, name, movement, media string, store func() error) (*protocols.Protocol, error) {
	p, err := l.own(ctx, name)
	if err != nil {
		return nil, err
	}
	if p, err = p.WithMedia(movement, media); err != nil {
		return nil, err
	}
	if err := store(); err != nil {
		return nil, err
	}
	return p, l.save(ctx, p, name)
}

// Media returns an attached picture or clip, and its content type.
func (l *Library) Media(ctx context.Context, name string) (data []byte, contentType string, err error) {
	data, err = l.store.Media(ctx, name)
	return data, http.DetectContentType(data), err
}
