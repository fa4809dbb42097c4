package study

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"sinew/emg"
	"sinew/formats/text"
	"sinew/internal/yamlfile"
)

const maxFileBytes = 256 << 10

var fileFormat = yamlfile.Format{
	Noun:  "study",
	Needs: "at least a line such as decoders: [lda]",
	Loose: &yamlfile.Loose{
		Tidy: func(value string) string { return text.String([]byte(value)) },
		Word: decoderOfModel,
	},
}

// decoderOfModel lets a bare word stand for a decoder of that model.
func decoderOfModel(into any, model string) bool {
	decoder, isDecoder := into.(*Decoder)
	if isDecoder {
		decoder.Model = model
	}
	return isDecoder
}

// Read reads a study file: YAML, or JSON, with the keys of a Design.
func Read(r io.Reader) (design Design, err error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileBytes+1))
	if err != nil {
		return design, err
	}
	if len(data) > maxFileBytes {
		return design, emg.Invalidf("a study file can be at most %d kB", maxFileBytes>>10)
	}
	source := strings.TrimRight(text.Decode(data), "\x1a")
	source = strings.ReplaceAll(source, "\u00a0", " ")
	_, problems := fileFormat.Read(source, &design)
	if len(problems) > 0 {
		return design, emg.Invalidf("line %d: %s", problems[0].Line, problems[0].Message)
	}
	return design, nil
}

// File returns the design as a study file.
func (d Design) File() ([]byte, error) {
	data, err := json.Marshal(d)
	var root yaml.Node
	if err == nil {
		err = yaml.Unmarshal(data, &root)
	}
	if err != nil {
		return nil, err
	}
	tidy(&root)
	var file bytes.Buffer
	encoder := yaml.NewEncoder(&file)
	encoder.SetIndent(2)
	err = errors.Join(encoder.Encode(&root), encoder.Close())
	return file.Bytes(), err
}

// tidy makes JSON read as people write YAML: without quotes or empty settings, and with only plain lists on one line.
func tidy(node *yaml.Node) {
	if node.Kind != yaml.SequenceNode || len(node.Content) > 0 && node.Content[0].Kind != yaml.ScalarNode {
		node.Style = 0
	}
	for i := len(node.Content) - 1; i > 0 && node.Kind == yaml.MappingNode; i -= 2 {
		if value := node.Content[i]; value.Kind == yaml.ScalarNode && (value.Value == "" || value.Tag == "!!int" && value.Value == "0") {
			node.Content = slices.Delete(node.Content, i-1, i+1)
		}
	}
	for _, child := range node.Content {
		tidy(child)
	}
}
