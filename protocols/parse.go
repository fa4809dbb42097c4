package protocols

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"sinew/emg"
	"sinew/internal/yamlfile"
)

// MaxBytes is the size of the largest protocol file.
const MaxBytes = 256 << 10

// Problem is one mistake in a protocol file.
type Problem struct {
	Line    int    `json:"line"`
	Message string `json:"message"`
}

// Problems is the error that Parse returns: every mistake it found, by line.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = fmt.Sprintf("line %d: %s", p.Line, p.Message)
	}
	return strings.Join(lines, "\n")
}

func (Problems) Unwrap() error { return emg.ErrInvalid }

var format = yamlfile.Format{Noun: "protocol", Needs: "a name, phases and movements"}

// Parse reads and checks a protocol, and fills in what it leaves to the defaults.
func Parse(source string) (*Protocol, error) {
	if len(source) > MaxBytes {
		return nil, Problems{{1, fmt.Sprintf("a protocol can be at most %d kB", MaxBytes>>10)}}
	}
	p := &Protocol{Source: source, Repetitions: 1, Grouping: inBlocks, Order: fixedOrder}
	root, misread := format.Read(source, p)
	var problems Problems
	for _, problem := range misread {
		problems = append(problems, Problem(problem))
	}
	if len(problems) == 0 {
		p.fillDefaults()
		problems = check(p, root)
	}
	if len(problems) > 0 {
		slices.SortStableFunc(problems, func(a, b Problem) int { return a.Line - b.Line })
		return nil, problems
	}
	return p, nil
}

func (p *Protocol) fillDefaults() {
	p.Title = cmp.Or(p.Title, titleOf(p.Name))
	p.Grouping, p.Order = strings.ToLower(p.Grouping), strings.ToLower(p.Order)
	for i := range p.Phases {
		p.Phases[i].Name = emg.Phase(strings.ToLower(string(p.Phases[i].Name)))
	}
	for i := range p.Movements {
		m := &p.Movements[i]
		m.Title = cmp.Or(m.Title, titleOf(m.Name))
		m.Effort = cmp.Or(m.Effort, moderateEffort)
	}
	for i := range p.Actions {
		p.Actions[i].Title = cmp.Or(p.Actions[i].Title, titleOf(p.Actions[i].Name))
	}
}

func titleOf(name string) string {
	words := strings.ReplaceAll(name, "-", " ")
	if words == "" {
		return ""
	}
	return strings.ToUpper(words[:1]) + words[1:]
}

// seconds is a duration, written 3s, 500ms, 1min or as a bare number of seconds.
type seconds float64

var durationText = regexp.MustCompile(`(?i)^(\d+\.?\d*|\.\d+)\s*(ms|s|sec|m|min|)$`)

func (s *seconds) UnmarshalYAML(node *yaml.Node) error {
	m := durationText.FindStringSubmatch(node.Value)
	if m == nil {
		return &yaml.TypeError{Errors: []string{
			fmt.Sprintf("line %d: %q is not a duration; write it like 3s, 0.5s, 500ms or 1min", node.Line, node.Value),
		}}
	}
	value, err := strconv.ParseFloat(m[1], 64)
	switch strings.ToLower(m[2]) {
	case "ms":
		value /= 1000
	case "m", "min":
		value *= 60
	}
	*s = seconds(value)
	return err
}

// child returns the node under a mapping's key or at a list's position, or nil.
func child(node *yaml.Node, step any) *yaml.Node {
	if i, ok := step.(int); ok && node.Kind == yaml.SequenceNode && i < len(node.Content) {
		return node.Content[i]
	}
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		if node.Content[i].Value == step {
			return node.Content[i+1]
		}
	}
	return nil
}
