package ingest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"sinew/emg"
	"sinew/formats"
)

// take is a file, and what its name says of it.
type take struct {
	formats.File
	format formats.Format
	digest string // once it has been recognised
	events *eventsFile

	// Takes that have either of these are a data set, and those that agree in both become one session.
	subject, visit string

	movement   string
	repetition int
	numbered   bool // the name gives the repetition, which is otherwise counted
	conditions map[string]string
	unread     string // the path, less what the pattern's fields took from it
}

// takes chooses the files to import, says where each goes, and orders them by repetition and then by name.
func (in *Input) takes(options Options) (takes []take, warnings []string, err error) {
	if err := options.check(); err != nil {
		return nil, nil, err
	}
	files := in.files
	if options.Binary != "" {
		files = bareSamples(files)
	}
	takes, warnings, err = takesOf(files, in.root, options.Pattern)
	if err != nil {
		return nil, nil, err
	}
	readAsTables(takes, options)
	warnings = append(warnings, placeSets(takes)...)
	warnings = slices.Concat(in.notes(), warnings, severalPeople(takes))
	for i := range takes {
		takes[i].events = in.events
	}
	if isDataSet(takes) {
		return takes, warnings, checkEvents(in.events, len(takes))
	}
	return takes, warnings, checkSessionLimits(takes)
}

// bareSamples puts the files of each set's samples in its place, since the user's description overrules its header.
func bareSamples(files []formats.File) (bare []formats.File) {
	for _, file := range files {
		if file.Set == nil {
			bare = append(bare, file)
		} else {
			bare = append(bare, file.Set.Samples...)
		}
	}
	return bare
}

func isDataSet(takes []take) bool {
	return slices.ContainsFunc(takes, func(t take) bool { return t.subject != "" || t.visit != "" })
}

// takesOf chooses the files that match the pattern. If none does, the name of the root that holds them may take part.
func takesOf(files []formats.File, root, text string) (takes []take, warnings []string, err error) {
	p, err := compilePattern(cmp.Or(text, "*"))
	if err != nil {
		return nil, nil, err
	}
	files = slices.Clone(files)
	slices.SortStableFunc(files, func(a, b formats.File) int { return formats.NaturalOrder(a.Name, b.Name) })
	takes, unmatched := p.choose(files, "")
	if len(takes) == 0 && root != "" {
		takes, unmatched = p.choose(files, root+"/")
	}
	if len(takes) == 0 {
		return nil, nil, emg.Invalidf("no file matches the pattern %q; the first is named %q", text, unmatched[0])
	}
	if len(unmatched) > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the files, such as %s, do not match the pattern and were left out", len(unmatched), unmatched[0]))
	}
	meant := slices.IndexFunc(p.fields, movementWord.MatchString)
	if meant >= 0 && !slices.Contains(p.fields, movementField) {
		warnings = append(warnings, fmt.Sprintf(
			"{%s} is only a condition; to make each file a trial, call it {movement}", p.fields[meant]))
	}
	slices.SortStableFunc(takes, func(a, b take) int { return a.repetition - b.repetition })
	return takes, warnings, nil
}

func (p pattern) choose(files []formats.File, prefix string) (takes []take, unmatched []string) {
	counts, spellings := map[[3]string]int{}, formats.Spellings{}
	for _, file := range files {
		fields, unread := p.matchAny(prefix, namesOf(file))
		if fields == nil {
			unmatched = append(unmatched, file.Name)
			continue
		}
		t := take{File: file, unread: unread, conditions: map[string]string{}}
		for name, text := range fields {
			switch name {
			case subjectField:
				t.subject = text
			case sessionField:
				t.visit = text
			case movementField:
				t.movement = spellings.Of(text)
			case repetitionField:
				t.repetition, _ = strconv.Atoi(text)
				t.numbered = true
			default:
				t.conditions[name] = text
			}
		}
		if t.movement != "" && !t.numbered {
			counted := [3]string{t.subject, t.visit, t.movement}
			if len(takes) == 0 || !inOneExport(takes[len(takes)-1], t) {
				counts[counted]++
			}
			t.repetition = counts[counted]
		}
		takes = append(takes, t)
	}
	return takes, unmatched
}

func (p pattern) matchAny(prefix string, names []string) (fields map[string]string, unread string) {
	for i := 0; i < len(names) && fields == nil; i++ {
		fields, unread = p.match(prefix + names[i])
	}
	return fields, unread
}

func checkSessionLimits(takes []take) error {
	const cure = "; a pattern with {subject} or {session} makes several"
	switch {
	case len(takes) > MaxFiles:
		return emg.Invalidf("one session takes at most %d files%s", MaxFiles, cure)
	case totalSize(takes) > MaxBytes:
		return emg.Invalidf("one session takes at most %d GB%s", MaxBytes>>30, cure)
	}
	return nil
}

func totalSize(takes []take) (total int64) {
	for _, t := range takes {
		total += t.Size
	}
	return total
}

// recordingsOf cuts takes whose formats are known into recordings: each one file, or a file for each channel.
func recordingsOf(takes []take) (recordings [][]take) {
	for len(takes) > 0 {
		n := 1
		for n < len(takes) && liesBeside(takes[0], takes[n]) {
			n++
		}
		recordings, takes = append(recordings, takes[:n]), takes[n:]
	}
	return recordings
}
