package yamlfile

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// fillScalar reports whether the node suits the value.
func (r *reader) fillScalar(into reflect.Value, node *yaml.Node) bool {
	switch {
	case r.loose == nil:
		return node.Decode(into.Addr().Interface()) == nil
	case into.Kind() == reflect.Struct:
		return r.loose.Word(into.Addr().Interface(), node.Value)
	}
	return fillFromText(into, strings.TrimSpace(r.loose.Tidy(node.Value)))
}

func fillFromText(into reflect.Value, text string) bool {
	switch into.Kind() {
	case reflect.String:
		into.SetString(text)
		return true
	case reflect.Float64:
		number, err := strconv.ParseFloat(strings.Replace(text, "−", "-", 1), 64)
		into.SetFloat(number)
		return err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
	case reflect.Int, reflect.Int64:
		number, err := strconv.ParseInt(text, 10, into.Type().Bits())
		into.SetInt(number)
		return err == nil
	case reflect.Uint64:
		number, err := strconv.ParseUint(text, 10, 64)
		into.SetUint(number)
		return err == nil
	case reflect.Bool:
		return yaml.Unmarshal([]byte(text), into.Addr().Interface()) == nil
	}
	return false
}

func describeType(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return describeType(t.Elem())
	case reflect.Slice:
		return "a list"
	case reflect.Struct, reflect.Map:
		return "key: value pairs"
	case reflect.String:
		return "text"
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	}
	return "a whole number"
}

func describeNode(node *yaml.Node) string {
	switch node.Kind {
	case yaml.SequenceNode:
		return "a list"
	case yaml.MappingNode:
		return "key: value pairs"
	}
	return fmt.Sprintf("%.40q", node.Value)
}
