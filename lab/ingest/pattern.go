package ingest

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"sinew/emg"
)

// The fields of a pattern that have a meaning of their own. Any other is a condition.
const (
	subjectField    = "subject"
	sessionField    = "session"
	movementField   = "movement"
	repetitionField = "repetition"
)

const maxPatternBytes, maxPatternFields = 1000, 20

var (
	patternPart  = regexp.MustCompile(`\{[^{}]*\}|[^{*/\\]+|.`)
	movementWord = regexp.MustCompile(`(?i)^(mov|motion|gesture|class|label)`)
	fieldName    = regexp.MustCompile(`^\{\pL[\pL\pN_-]*\}$`)
)

// pattern reads the end of a file's path, such as S{subject}/x_{repetition}_{movement}.txt.
type pattern struct {
	expression *regexp.Regexp
	fields     []string // by group
}

func compilePattern(text string) (p pattern, err error) {
	if len(text) > maxPatternBytes || strings.Count(text, "{") > maxPatternFields {
		return p, emg.Invalidf("a pattern has at most %d characters and %d fields", maxPatternBytes, maxPatternFields)
	}
	expression := `(?i)(?:^|/)`
	for _, part := range patternPart.FindAllString(strings.TrimPrefix(text, "./"), -1) {
		switch {
		case part == "*":
			expression += `[^/]*?`
		case part == "/" || part == `\`:
			expression += `(?:\.zip)?/` // a zip stands for a folder
		case part[0] != '{':
			expression += regexp.QuoteMeta(part)
		case utf8.RuneCountInString(part) > 40+len("{}") || !fieldName.MatchString(part):
			return p, emg.Invalidf("the pattern's %.60q is not a field: put one word in braces, as in {movement}", part)
		default:
			expression += p.addField(strings.Trim(part, "{}"))
		}
	}
	if slices.Contains(p.fields, repetitionField) && !slices.Contains(p.fields, movementField) {
		return p, emg.Invalidf("the pattern has a {repetition} but no {movement}")
	}
	p.expression, err = regexp.Compile(expression + "$")
	if err != nil {
		return p, emg.Invalidf("the pattern cannot be used: %w", err)
	}
	return p, nil
}

// addField returns the field's expression.
func (p *pattern) addField(name string) string {
	lower := strings.ToLower(name)
	if slices.Contains([]string{subjectField, sessionField, movementField, repetitionField}, lower) {
		name = lower
	}
	p.fields = append(p.fields, name)
	if name == repetitionField {
		return `(\d{1,9})`
	}
	return `([^/]+?)`
}

// match returns each field's text, or nil, and what is left of the path without those texts.
// A field that comes twice must say the same both times.
func (p pattern) match(path string) (fields map[string]string, rest string) {
	bounds := p.expression.FindStringSubmatchIndex(path)
	if bounds == nil {
		return nil, ""
	}
	fields = map[string]string{}
	from := 0
	for i, name := range p.fields {
		start, end := bounds[2*i+2], bounds[2*i+3]
		earlier, repeated := fields[name]
		if repeated && !strings.EqualFold(earlier, path[start:end]) {
			return nil, ""
		}
		fields[name] = path[start:end]
		rest, from = rest+path[from:start], end
	}
	return fields, rest + path[from:]
}
