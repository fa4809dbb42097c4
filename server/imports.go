package server

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"

	"github.com/go-chi/chi/v5"

	"sinew/emg"
	"sinew/lab/ingest"
	"sinew/web"
)

// importOptions is the part of an upload that is named options.
type importOptions struct {
	Subject string `json:"subject"`
	ingest.Options
}

func (s server) importRoutes(pages, api chi.Router) {
	pages.Get("/import", s.fixedPage(web.Import()))

	api.Post("/inspect", answer(withUpload(s.board, func(r *http.Request, input *ingest.Input, o importOptions) (ingest.Inspection, error) {
		return s.Importer.Preview(r.Context(), input, o.Subject, o.Options)
	})))
	api.Post("/imports", answer(withUpload(s.board, func(r *http.Request, input *ingest.Input, o importOptions) (ingest.Imported, error) {
		return s.Importer.Import(r.Context(), input, o.Subject, o.Options)
	})))
}

// withUpload keeps a request's files in a temporary folder while use runs.
func withUpload[T any](board *progressBoard, use func(*http.Request, *ingest.Input, importOptions) (T, error)) func(*http.Request) (T, error) {
	return func(r *http.Request) (result T, err error) {
		advance, finish := board.follow(r)
		defer func() { finish(err) }()
		if r.ContentLength > ingest.MaxBytes {
			return result, emg.Invalidf("one upload takes at most %d GB; import more with sinew import", ingest.MaxBytes>>30)
		}
		r.Body = http.MaxBytesReader(nil, r.Body, ingest.MaxBytes)
		parts, err := r.MultipartReader()
		if err != nil {
			return result, emg.Invalidf("send the files as multipart/form-data: %w", err)
		}
		u := upload{}
		if u.folder, err = os.MkdirTemp("", "sinew-upload-"); err != nil {
			return result, err
		}
		defer os.RemoveAll(u.folder)
		if err := u.receive(parts); err != nil {
			return result, err
		}
		input, err := ingest.OpenFiles(u.locations, u.names)
		if err != nil {
			return result, err
		}
		defer input.Close()
		u.options.Progress = advance
		return use(r, input, u.options)
	}
}

type upload struct {
	folder           string
	locations, names []string
	options          importOptions
}

func (u *upload) receive(parts *multipart.Reader) error {
	for len(u.names) <= ingest.MaxDataSetFiles {
		part, err := parts.NextPart()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return emg.Invalidf("the upload is incomplete: %w", err)
		case part.FormName() == "options":
			err = decodeJSON(part, &u.options)
		case part.FormName() == "file":
			err = u.save(part)
		default:
			err = emg.Invalidf("an upload has parts named file and options, not %.40q", part.FormName())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// save stores a file under a number. Its own name, folders and all, is only ever matched against the pattern.
func (u *upload) save(part *multipart.Part) error {
	_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
	location := filepath.Join(u.folder, fmt.Sprint(len(u.names)))
	file, err := os.Create(location)
	if err != nil {
		return err
	}
	u.locations, u.names = append(u.locations, location), append(u.names, disposition["filename"])
	if _, err = io.Copy(file, part); errors.Is(err, io.ErrUnexpectedEOF) {
		err = emg.Invalidf("the upload is incomplete: %w", err)
	}
	return errors.Join(err, file.Close())
}
