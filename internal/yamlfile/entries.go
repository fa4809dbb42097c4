package yamlfile

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// entry is a key of a mapping with its value.
type entry struct {
	name       string
	key, value *yaml.Node
}

// entries lists a mapping's own entries and then those that its merge key (<<) brings in. The first of a name wins.
func (r *reader) entries(mapping *yaml.Node) (entries []entry) {
	named := map[string]bool{}
	visited := map[*yaml.Node]bool{} // a mapping may merge itself
	var visit func(node *yaml.Node)
	visit = func(node *yaml.Node) {
		if visited[node] {
			return
		}
		visited[node] = true
		own, merged := r.ownEntries(node)
		for _, e := range own {
			if !named[e.name] {
				named[e.name] = true
				entries = append(entries, e)
			}
		}
		named["<<"] = true // as in the YAML library, which overlooks a quoted << in what is merged
		for _, source := range merged {
			source = resolve(source)
			switch {
			case !r.step(source):
				return
			case source.Kind != yaml.MappingNode:
				r.report(source, "<< takes key: value pairs, or a list of them; found %s", describeNode(source))
			default:
				visit(source)
			}
		}
	}
	visit(mapping)
	return entries
}

// ownEntries also returns what the mapping asks to merge.
func (r *reader) ownEntries(mapping *yaml.Node) (own []entry, merged []*yaml.Node) {
	lines := map[string]int{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		if !r.step(key) {
			break
		}
		if r.loose == nil && r.isBlank(key) {
			continue // as the YAML library does
		}
		name := r.nameOf(key)
		line, repeated := lines[name]
		lines[name] = key.Line
		switch {
		case repeated:
			r.report(key, "%.40s is given twice: it is already defined on line %d", name, line)
		case key.Tag != "!!merge" || name != "<<":
			own = append(own, entry{name, key, value})
		case value.Kind == yaml.SequenceNode:
			merged = value.Content
		default:
			merged = []*yaml.Node{value}
		}
	}
	return own, merged
}

var underscores = strings.NewReplacer("-", "_", " ", "_")

// nameOf is empty for a key that is not text.
func (r *reader) nameOf(key *yaml.Node) (name string) {
	if r.loose != nil {
		return underscores.Replace(strings.ToLower(key.Value))
	}
	if resolve(key).Kind != yaml.ScalarNode || key.Decode(&name) != nil {
		return ""
	}
	return name
}
