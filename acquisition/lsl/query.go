package lsl

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var queryToken = regexp.MustCompile(`'[^']*'|"[^"]*"|[<>!]?=|[\w./-]+|\S`)

// matches evaluates the part of XPath that LSL's queries use, on a stream that has no metadata.
// A query that goes beyond it matches nothing.
func (i info) matches(text string) bool {
	const longest = 2000
	if len(text) > longest {
		return false
	}
	q := query{tokens: queryToken.FindAllString(text, -1), fields: map[string]string{
		"name": i.Name, "type": i.Type, "channel_count": strconv.Itoa(i.ChannelCount), "channel_format": i.Format,
		"source_id": i.SourceID, "nominal_srate": strconv.FormatFloat(i.RateHz, 'f', -1, 64),
		"uid": i.UID, "session_id": i.SessionID, "hostname": i.Hostname,
	}}
	return len(q.tokens) == 0 || (q.or().holds && len(q.tokens) == 0 && !q.malformed)
}

type query struct {
	tokens    []string
	fields    map[string]string
	malformed bool
}

type value struct {
	text   string
	number bool // so it is compared as one
	absent bool // an element that the stream does not have
	holds  bool // as a condition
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
	order := strings.Compare(a.text, b.text)
	if a.number || b.number || strings.ContainsAny(operator, "<>") {
		x, errX := strconv.ParseFloat(a.text, 64)
		y, errY := strconv.ParseFloat(b.text, 64)
		if order = cmp.Compare(x, y); errX != nil || errY != nil {
			return truth(operator == "!=" && !a.absent && !b.absent)
		}
	}
	holds := map[string]bool{"=": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}
	return truth(holds[operator] && !a.absent && !b.absent)
}

func (q *query) operand() value {
	token := q.take()
	if number, err := strconv.ParseFloat(token, 64); err == nil {
		return value{text: token, number: true, holds: number != 0}
	}
	switch {
	case token == "(":
		defer q.expect(")")
		return q.or()
	case len(token) >= 2 && (token[0] == '\'' || token[0] == '"'):
		return value{text: token[1 : len(token)-1], holds: len(token) > 2}
	case token == "" || strings.ContainsAny(token, `)'",=<>![]`):
		q.malformed = true
		return value{}
	case q.take("(") != "":
		defer q.expect(")")
		return q.call(token)
	}
	text, present := q.fields[strings.TrimPrefix(strings.TrimPrefix(token, "/info/"), "//")]
	return value{text: text, absent: !present, holds: present}
}

func (q *query) call(function string) value {
	first := q.or()
	switch function {
	case "not":
		return truth(!first.holds)
	case "count":
		return value{text: map[bool]string{true: "0", false: "1"}[first.absent], number: true, holds: !first.absent}
	case "contains":
		q.expect(",")
		return truth(strings.Contains(first.text, q.or().text))
	case "starts-with":
		q.expect(",")
		return truth(strings.HasPrefix(first.text, q.or().text))
	}
	q.malformed = true
	return value{}
}
