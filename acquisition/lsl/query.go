package lsl

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var queryToken = regexp.MustCompile(`'[^']*'|"[^"]*"|[<>!]?=|[\w./-]+|\S`)

// matches evaluates the part of XPath that LSL's queries use, on the full description.
// A query that goes beyond it matches nothing.
func (i info) matches(text string) bool {
	const longest = 2000
	if len(text) > longest {
		return false
	}
	root := i.tree()
	q := query{tokens: queryToken.FindAllString(text, -1), document: element{Children: []element{root}}, context: root}
	return len(q.tokens) == 0 || (q.or().holds && len(q.tokens) == 0 && !q.malformed)
}

type query struct {
	tokens            []string
	document, context element // where paths start, with a slash and without
	filtering         bool
	malformed         bool
}

type value struct {
	texts  []string // of a literal, or of each element that a path leads to
	number bool     // so it is compared as one
	holds  bool     // as a condition
}

// text is the value as one string, which for elements is that of the first.
func (v value) text() string {
	if len(v.texts) == 0 {
		return ""
	}
	return v.texts[0]
}

func truth(holds bool) value { return value{holds: holds} }

func (q *query) take(choices ...string) string {
	if len(q.tokens) == 0 || (len(choices) > 0 && !slices.Contains(choices, q.tokens[0])) {
		return ""
	}
	token := q.tokens[0]
	q.tokens = q.tokens[1:]
	return token
}

func (q *query) expect(token string) { q.malformed = q.take(token) == "" || q.malformed }

func (q *query) or() value {
	v := q.and()
	for q.take("or") != "" {
		v = truth(q.and().holds || v.holds)
	}
	return v
}

func (q *query) and() value {
	v := q.comparison()
	for q.take("and") != "" {
		v = truth(q.comparison().holds && v.holds)
	}
	return v
}

func (q *query) comparison() value {
	a := q.operand()
	operator := q.take("=", "!=", "<", "<=", ">", ">=")
	if operator == "" {
		return a
	}
	b := q.operand()
	numeric := a.number || b.number || strings.ContainsAny(operator, "<>")
	for _, x := range a.texts {
		if slices.ContainsFunc(b.texts, func(y string) bool { return compare(x, operator, y, numeric) }) {
			return truth(true)
		}
	}
	return truth(false)
}

func compare(a, operator, b string, numeric bool) bool {
	order := strings.Compare(a, b)
	if numeric {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		if errX != nil || errY != nil {
			return operator == "!="
		}
		order = cmp.Compare(x, y)
	}
	switch {
	case operator == "!=":
		return order != 0
	case order < 0:
		return operator[0] == '<'
	case order > 0:
		return operator[0] == '>'
	}
	return strings.HasSuffix(operator, "=")
}

func (q *query) operand() value {
	token := q.take()
	if number, err := strconv.ParseFloat(token, 64); err == nil {
		return value{texts: []string{token}, number: true, holds: number != 0}
	}
	switch {
	case token == "(":
		defer q.expect(")")
		return q.or()
	case len(token) >= 2 && (token[0] == '\'' || token[0] == '"'):
		return value{texts: []string{token[1 : len(token)-1]}, holds: len(token) > 2}
	case token == "" || strings.ContainsAny(token, `)'",=<>![]`):
		q.malformed = true
		return value{}
	case q.take("(") != "":
		defer q.expect(")")
		return q.call(token)
	}
	var v value
	for _, e := range q.path(token) {
		v.texts, v.holds = append(v.texts, e.Text), true
	}
	return v
}

// path returns the elements at the end of a path, given its steps up to the first filter.
func (q *query) path(steps string) []element {
	start := q.context
	if steps[0] == '/' {
		start = q.document
	}
	elements := walk([]element{start}, steps)
	for q.take("[") != "" {
		elements = q.filter(elements)
		q.expect("]")
		if len(q.tokens) > 0 && q.tokens[0][0] == '/' {
			elements = walk(elements, q.take())
		}
	}
	return elements
}

// filter keeps the elements for which the next expression holds, or the one whose position it is.
// Filters within filters are refused, because each level multiplies the work.
func (q *query) filter(elements []element) (kept []element) {
	if q.filtering {
		q.malformed = true
		return nil
	}
	evaluate := func(context element) (value, query) {
		inner := query{tokens: q.tokens, document: q.document, context: context, filtering: true}
		v := inner.or()
		return v, inner
	}
	for i, e := range elements {
		v, _ := evaluate(e)
		if v.holds && (!v.number || v.text() == strconv.Itoa(i+1)) {
			kept = append(kept, e)
		}
	}
	_, after := evaluate(element{})
	q.tokens, q.malformed = after.tokens, q.malformed || after.malformed
	return kept
}

func (q *query) call(function string) value {
	first := q.or()
	switch function {
	case "not":
		return truth(!first.holds)
	case "count":
		return value{texts: []string{strconv.Itoa(len(first.texts))}, number: true, holds: len(first.texts) > 0}
	case "contains":
		q.expect(",")
		return truth(strings.Contains(first.text(), q.or().text()))
	case "starts-with":
		q.expect(",")
		return truth(strings.HasPrefix(first.text(), q.or().text()))
	}
	q.malformed = true
	return value{}
}
