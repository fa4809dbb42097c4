package server

import (
	"cmp"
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
		if u.events != "" {
			if err := input.AddEvents(u.events, u.eventsName); err != nil {
				return result, err
			}
		}
		u.options.Progress = advance
		return use(r, input, u.options)
	}
}

type upload struct {
	folder           string
	locations, names []string
	options          importOptions

	events, eventsName string // the location and the name of a file of events, if any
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
			location := filepath.Join(u.folder, fmt.Sprint(len(u.names)))
			u.locations, u.names = append(u.locations, location), append(u.names, nameOf(part))
			err = save(part, location)
		case part.FormName() == "events" && u.events == "":
			u.events, u.eventsName = filepath.Join(u.folder, "events"), cmp.Or(nameOf(part), "the events")
			err = save(part, u.events)
		default:
			err = emg.Invalidf("an upload has parts named file and options, and one named events, not %.40q", part.FormName())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// nameOf returns a file's own name, folders and all. That is only ever matched against the pattern.
func nameOf(part *multipart.Part) string {
	_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
	return disposition["filename"]
}

func save(part *multipart.Part, location string) error {
	file, err := os.Create(location)
	if err != nil {
		return err
	}
	if _, err = io.Copy(file, part); errors.Is(err, io.ErrUnexpectedEOF) {
		err = emg.Invalidf("the upload is incomplete: %w", err)
	}
	return errors.Join(err, file.Close())
}
