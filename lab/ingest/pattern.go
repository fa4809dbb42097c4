package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"sinew/emg"
	"sinew/formats"
)

// take is a file, and the trial that its name says it holds.
type take struct {
	formats.File
	format     formats.Format
	movement   string
	repetition int
}

var patternPart = regexp.MustCompile(`\{[^}]*\}|\*|[^{*]+|\{`)

// compilePattern turns x_{repetition}_{movement}.txt into an expression for the end of a file's path.
func compilePattern(pattern string) (*regexp.Regexp, error) {
	fields := map[string]string{"{movement}": `(?P<movement>[^/]+?)`, "{repetition}": `(?P<repetition>\d{1,9})`, "*": `[^/]*?`}
	expression := `(?i)(?:^|/)`
	for _, part := range patternPart.FindAllString(pattern, -1) {
		field, known := fields[part]
		if !known && part[0] == '{' {
			return nil, emg.Invalidf("the pattern's %s is not {movement} or {repetition}", part)
		}
		expression += cmp.Or(field, regexp.QuoteMeta(part))
	}
	compiled, err := regexp.Compile(expression + "$")
	if err != nil {
		return nil, emg.Invalidf("the pattern cannot be used: %w", err)
	}
	return compiled, nil
}

// takesOf chooses the files that match the pattern, and orders them by repetition and then by name.
func takesOf(files []formats.File, pattern string) (takes []take, warnings []string, err error) {
	expression, err := compilePattern(cmp.Or(pattern, "*"))
	if err != nil {
		return nil, nil, err
	}
	movement, repetition := expression.SubexpIndex("movement"), expression.SubexpIndex("repetition")
	if repetition >= 0 && movement < 0 {
		return nil, nil, emg.Invalidf("the pattern has a {repetition} but no {movement}")
	}
	files = slices.SortedStableFunc(slices.Values(files), func(a, b formats.File) int { return formats.NaturalOrder(a.Name, b.Name) })
	var unmatched []string
	counts, spellings := map[string]int{}, formats.Spellings{}
	for _, file := range files {
		match := expression.FindStringSubmatch(file.Name)
		if match == nil {
			unmatched = append(unmatched, file.Name)
			continue
		}
		t := take{File: file}
		if movement >= 0 {
			t.movement = spellings.Of(match[movement])
			counts[t.movement]++
			t.repetition = counts[t.movement]
		}
		if repetition >= 0 {
			t.repetition, _ = strconv.Atoi(match[repetition])
		}
		takes = append(takes, t)
	}
	if len(takes) == 0 {
		return nil, nil, emg.Invalidf("no file matches the pattern %q; the first is named %q", pattern, unmatched[0])
	} else if len(unmatched) > 0 {
		warnings = []string{fmt.Sprintf("%d of the files, such as %s, do not match the pattern and were left out", len(unmatched), unmatched[0])}
	}
	slices.SortStableFunc(takes, func(a, b take) int { return a.repetition - b.repetition })
	return takes, warnings, nil
}
