package lsl

import (
	"encoding/xml"
	"strings"
)

// element is a node of a stream's description, as a query sees it.
type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

func (i info) tree() (root element) {
	_ = xml.Unmarshal(i.xml(), &root) // it has just been marshalled
	return root
}

// walk returns the elements that a path such as desc/channels/channel or //label leads to from some others.
func walk(from []element, path string) []element {
	anyDepth := false
	for step := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		switch step {
		case "":
			anyDepth = true
		case ".":
		default:
			from, anyDepth = named(from, step, anyDepth), false
		}
	}
	return from
}

// named returns the children of that name, or all such descendants.
func named(parents []element, name string, anyDepth bool) (found []element) {
	for _, parent := range parents {
		for _, child := range parent.Children {
			if child.XMLName.Local == name {
				found = append(found, child)
			}
		}
		if anyDepth {
			found = append(found, named(parent.Children, name, true)...)
		}
	}
	return found
}
