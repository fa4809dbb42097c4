// Package yamlfile reads the YAML files that people write, and names their mistakes by line.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Format is a kind of file. Its keys are the names that JSON gives to fields, so they are those of the API too.
type Format struct {
	Noun  string // what one file holds
	Needs string // the least that it must have

	// Loose, if set, reads the file as a form that someone has filled in.
	Loose *Loose
}

// Loose lets a key have capitals, and hyphens or spaces for underscores, and one value stand for a list of one.
// Values are read as text and not by YAML's types, so 010 is ten and 2.5 is no whole number.
type Loose struct {
	// Tidy gives a value's text in one spelling.
	Tidy func(text string) string

	// Word fills a struct, given by pointer, from a bare word, and reports whether that kind of struct allows it.
	Word func(into any, word string) bool
}

// Problem is one mistake in a file.
type Problem struct {
	Line    int
	Message string
}

// Read fills the struct that into points to, and leaves alone what the file does not give.
// It returns the file's top node, by which later checks can find their lines.
func (f Format) Read(source string, into any) (*yaml.Node, []Problem) {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(source))
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return nil, []Problem{{1, fmt.Sprintf("the %s is empty: it needs %s", f.Noun, f.Needs)}}
	}
	if err != nil {
		return nil, []Problem{syntaxProblem(err, source)}
	}
	root := document.Content[0]
	r := reader{loose: f.Loose}
	r.fill(reflect.ValueOf(into).Elem(), root)

	err = decoder.Decode(&second)
	if !errors.Is(err, io.EOF) {
		message := fmt.Sprintf("a file holds one %s: remove the --- and what follows it", f.Noun)
		r.problems = append(r.problems, Problem{max(1, second.Line), message})
	}
	return root, r.problems
}

var linePrefix = regexp.MustCompile(`^(?:yaml: )?(?:line (\d+): )?`)

// problemOf takes the line out of an error of the YAML library, or of a type that reads itself.
func problemOf(err error) Problem {
	message := err.Error()
	if typeError, ok := errors.AsType[*yaml.TypeError](err); ok {
		message = typeError.Errors[0]
	}
	prefix := linePrefix.FindStringSubmatch(message)
	line, _ := strconv.Atoi(prefix[1]) // the library leaves out the first line's number
	return Problem{max(1, line), message[len(prefix[0]):]}
}

// syntaxProblem adds the likely cause, which the library does not name and an editor may not show.
func syntaxProblem(err error, source string) Problem {
	lines := strings.Split(source, "\n")
	garbled := slices.IndexFunc(lines, func(line string) bool { return !utf8.ValidString(line) })
	if garbled >= 0 {
		return Problem{garbled + 1, "a character here cannot be read; type it again, and save the file as UTF-8"}
	}
	problem := problemOf(err)
	switch {
	case strings.Contains(source, "```"):
		problem.Message += " (remove the lines of ``` around the text)"
	case strings.Contains(problem.Message, "cannot start any token"), strings.Contains(problem.Message, "tab character"):
		problem.Message += " (indent with spaces, not tabs)"
	case strings.Contains(source, "\u00a0"):
		problem.Message += " (the file has no-break spaces, as text from a web page may; type ordinary ones)"
	}
	return problem
}
