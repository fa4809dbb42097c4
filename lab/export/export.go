// Package export writes sessions as the files that a lab's other tools read.
package export

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/bids"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

// Exporter exports from one data folder.
type Exporter struct{ store *storage.Store }

// New returns the exporter of a store.
func New(store *storage.Store) *Exporter { return &Exporter{store} }

// Request says what to export, and how.
type Request struct {
	Sessions []int64
	Subject  string // adds all of a subject's sessions
	Format   string
	Filter   Filter
	BIDS     bids.Details
	Progress func(done float64)
}

// ParseSessions reads a list such as 3,4.
func ParseSessions(list string) (ids []int64, err error) {
	for word := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		id, err := strconv.ParseInt(word, 10, 64)
		if err != nil {
			return nil, emg.Invalidf("%.40q is not a session's number", word)
		}
		ids = append(ids, id)
	}
	return ids, nil
}

// Plan is an export that has been checked, and not yet written.
type Plan struct {
	request     Request
	format      Format
	sources     []*source
	outputs     []formats.Output
	done, total int64 // samples
}

// Plan looks the sessions up. Cancelling its context also stops the writing.
func (e *Exporter) Plan(ctx context.Context, request Request) (*Plan, error) {
	p := &Plan{request: request}
	var names []string
	for _, format := range Formats() {
		if names = append(names, format.Name); strings.EqualFold(format.Name, request.Format) {
			p.format = format
		}
	}
	if p.format.Name == "" {
		return nil, emg.Invalidf("the format is one of %s, not %.40q", strings.Join(names, ", "), request.Format)
	}
	sessions, err := e.choose(ctx, request)
	if err != nil {
		return nil, err
	}
	codes := map[string]string{}
	for _, session := range sessions {
		slug := strings.ToLower(formats.Slug(session.Subject))
		if other, taken := codes[slug]; taken && other != session.Subject && p.format.Name == "bids" {
			return nil, emg.Invalidf(
				"BIDS keeps only letters and digits, so subjects %s and %s would become one; export them apart",
				other,
				session.Subject,
			)
		}
		read, err := reading.Open(ctx, e.store, session.ID)
		if err != nil {
			return nil, err
		}
		s := &source{Reading: read, ctx: ctx, store: e.store, advance: p.advance}
		if err := s.load(request.Filter); err != nil {
			return nil, err
		}
		codes[slug], p.sources = session.Subject, append(p.sources, s)
	}
	return p, p.lay("")
}

func (e *Exporter) choose(ctx context.Context, request Request) (chosen []storage.Session, err error) {
	if request.Subject != "" {
		if chosen, err = e.store.Sessions(ctx); err != nil {
			return nil, err
		}
		chosen = slices.DeleteFunc(
			chosen,
			func(s storage.Session) bool { return s.Subject != request.Subject || s.Reference().Length == 0 },
		)
		if len(chosen) == 0 {
			return nil, emg.NotFoundf("subject %.60q has no sessions with samples", request.Subject)
		}
	}
	for _, id := range request.Sessions {
		session, err := e.store.Session(ctx, id)
		if err != nil {
			return nil, err
		} else if !slices.ContainsFunc(chosen, func(s storage.Session) bool { return s.ID == id }) {
			chosen = append(chosen, session)
		}
	}
	if len(chosen) == 0 {
		return nil, emg.Invalidf("choose the sessions or the subject to export")
	}
	return chosen, nil
}

func (p *Plan) stem(s *source) string {
	stem := fmt.Sprintf("sub-%s_ses-%d", formats.Slug(s.Subject), s.ID)
	if s.Simulated {
		stem += "_simulated"
	}
	if p.request.Filter != (Filter{}) {
		stem += "_filtered"
	}
	return stem
}

// lay lists the files, under the stem that the user chose if there is one.
func (p *Plan) lay(chosen string) error {
	p.outputs, p.total = nil, 0
	for _, s := range p.sources {
		stem := chosen
		if stem == "" {
			stem = p.stem(s)
		}
		outputs, err := p.format.outputs(p, s, stem)
		if err != nil {
			return err
		}
		for _, output := range outputs {
			p.outputs, p.total = append(p.outputs, output), p.total+output.Scans
		}
	}
	return nil
}

func (p *Plan) advance(samples int64) {
	if p.done += samples; p.request.Progress != nil {
		p.request.Progress(min(1, float64(p.done)/float64(max(1, p.total))))
	}
}

// Sessions lists the sessions that are exported.
func (p *Plan) Sessions() []int64 {
	ids := make([]int64, len(p.sources))
	for i, s := range p.sources {
		ids[i] = s.ID
	}
	return ids
}

// Revisions gives, by session, the revision that is exported.
func (p *Plan) Revisions() map[int64]int {
	revisions := map[int64]int{}
	for _, s := range p.sources {
		revisions[s.ID] = s.Revision
	}
	return revisions
}

// Warnings says what a reader of the files should know.
func (p *Plan) Warnings() []string {
	warnings := []string{}
	for _, s := range p.sources {
		warnings = append(warnings, s.warnings()...)
	}
	return warnings
}

// Files lists the names of the files, with slashes.
func (p *Plan) Files() []string {
	names := []string{}
	for _, output := range p.outputs {
		if !output.Aside {
			names = append(names, output.Name)
		}
	}
	return names
}

// Name is that of the only file, or else of a zip of them all.
func (p *Plan) Name() string {
	switch {
	case len(p.Files()) == 1:
		return p.outputs[0].Name
	case len(p.sources) == 1:
		return p.stem(p.sources[0]) + "_" + p.format.Name + ".zip"
	}
	return fmt.Sprintf("sinew_%d-sessions_%s.zip", len(p.sources), p.format.Name)
}
