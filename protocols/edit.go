package protocols

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sinew/emg"
)

// WithName returns a copy of the protocol under another name and title.
func (p *Protocol) WithName(name, title string) (*Protocol, error) {
	return p.rewrite(func(root *yaml.Node) {
		set(root, "name", name)
		set(root, "title", title)
	})
}

// WithMedia returns a copy of the protocol in which a movement shows an attached file, or none if media is empty.
func (p *Protocol) WithMedia(movement, media string) (*Protocol, error) {
	i := slices.IndexFunc(p.Movements, func(m Movement) bool { return m.Name == movement })
	if i < 0 {
		return nil, emg.NotFoundf("protocol %s has no movement %q", p.Name, movement)
	}
	return p.rewrite(func(root *yaml.Node) {
		if list := child(root, "movements"); list != nil && child(list, i) != nil {
			set(child(list, i), "media", media)
		}
	})
}

// The YAML library keeps comments but drops blank lines, so those travel through it as comments.
const blankMark = "#sinew:blank"

var (
	blankBeforeEntry = regexp.MustCompile(`\n\n( *(?:#|- |\w+:))`)
	markedLine       = regexp.MustCompile(`(?m)^ *` + blankMark + `$`)
)

// rewrite edits the file's own text, so that its comments and layout survive.
func (p *Protocol) rewrite(edit func(root *yaml.Node)) (*Protocol, error) {
	var document yaml.Node
	marked := blankBeforeEntry.ReplaceAllString(p.Source, "\n"+blankMark+"\n$1")
	if yaml.Unmarshal([]byte(marked), &document) != nil {
		// A mark landed inside a text that spans lines.
		if err := yaml.Unmarshal([]byte(p.Source), &document); err != nil {
			return nil, err
		}
	}
	edit(document.Content[0])
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(&document); err != nil {
		return nil, err
	}
	return Parse(markedLine.ReplaceAllString(text.String(), ""))
}

// set gives a mapping's key a value; an empty value removes the key.
func set(mapping *yaml.Node, key, value string) {
	old := child(mapping, key)
	switch {
	case old != nil && value == "":
		at := slices.Index(mapping.Content, old)
		mapping.Content = slices.Delete(mapping.Content, at-1, at+1)
	case old != nil:
		old.SetString(value)
	case value != "":
		var keyNode, valueNode yaml.Node
		keyNode.SetString(key)
		valueNode.SetString(value)
		mapping.Content = append(mapping.Content, &keyNode, &valueNode)
	}
}
