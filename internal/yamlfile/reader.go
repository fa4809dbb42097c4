package yamlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	// maxSteps stops a small file whose aliases unfold into a huge one. It is above what the YAML library allows.
	maxSteps = 1_500_000

	maxProblems = 100
)

// reader fills values from the nodes of one file.
type reader struct {
	loose    *Loose
	problems []Problem
	steps    int
}

func (r *reader) report(at *yaml.Node, format string, args ...any) {
	r.problems = append(r.problems, Problem{at.Line, fmt.Sprintf(format, args...)})
}

// step counts a key or an item, and reports whether to go on.
func (r *reader) step(at *yaml.Node) bool {
	r.steps++
	if r.steps == maxSteps {
		r.report(at, "the aliases repeat too much; use fewer of them")
	}
	return r.steps < maxSteps && len(r.problems) < maxProblems
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// isBlank finds a value that is left out. By YAML's types, a list or mapping that is tagged null keeps its contents.
func (r *reader) isBlank(node *yaml.Node) bool {
	if r.loose != nil {
		return node.Tag == "!!null"
	}
	return resolve(node).Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}

func (r *reader) fill(into reflect.Value, node *yaml.Node) {
	node = resolve(node)
	if r.isBlank(node) {
		return
	}
	if custom, ok := into.Addr().Interface().(yaml.Unmarshaler); ok {
		if err := custom.UnmarshalYAML(node); err != nil {
			r.problems = append(r.problems, problemOf(err))
		}
		return
	}
	switch kind := into.Kind(); {
	case kind == reflect.Struct && node.Kind == yaml.MappingNode:
		r.fillStruct(into, node)
	case kind == reflect.Map && node.Kind == yaml.MappingNode:
		r.fillMap(into, node)
	case kind == reflect.Slice && node.Kind == yaml.SequenceNode:
		r.fillList(into, node.Content)
	case kind == reflect.Slice && r.loose != nil:
		r.fillList(into, []*yaml.Node{node})
	case node.Kind != yaml.ScalarNode || !r.fillScalar(into, node):
		r.report(node, "expected %s, found %s", describeType(into.Type()), describeNode(node))
	}
}

func (r *reader) fillList(into reflect.Value, items []*yaml.Node) {
	into.Set(reflect.MakeSlice(into.Type(), 0, 0))
	for _, item := range items {
		if !r.step(item) {
			return
		}
		if !r.isBlank(item) {
			value := reflect.New(into.Type().Elem()).Elem()
			r.fill(value, item)
			into.Set(reflect.Append(into, value))
		}
	}
}

func (r *reader) fillMap(into reflect.Value, node *yaml.Node) {
	into.Set(reflect.MakeMap(into.Type()))
	for _, e := range r.entries(node) {
		value := reflect.New(into.Type().Elem()).Elem()
		r.fill(value, e.value)
		into.SetMapIndex(reflect.ValueOf(e.name), value)
	}
}

func (r *reader) fillStruct(into reflect.Value, node *yaml.Node) {
	fields := reflect.VisibleFields(into.Type())
	for _, e := range r.entries(node) {
		i := slices.IndexFunc(fields, func(field reflect.StructField) bool {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			return name == e.name && name != "" && name != "-"
		})
		if i >= 0 {
			r.fill(into.FieldByIndex(fields[i].Index), e.value)
			continue
		}
		advice := "check its spelling and indentation"
		if node.Style == yaml.FlowStyle {
			advice = "check its spelling, and quote a value that holds a comma"
		}
		r.report(e.key, "%.40q is not a setting here; %s", resolve(e.key).Value, advice)
	}
}
