package online

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
)

// Table is a header and rows that are safe to open in a spreadsheet.
type Table [][]string

// Tables names what Table can give of a result: its figures, each list of objects in its details, and its decisions.
func (r Result) Tables() []string {
	return slices.Concat([]string{"figures"}, slices.Sorted(maps.Keys(r.lists())), []string{"decisions"})
}

func (r Result) lists() map[string][]json.RawMessage {
	var details map[string]json.RawMessage
	_ = json.Unmarshal(r.Details, &details) // details of another shape have no lists
	lists := map[string][]json.RawMessage{}
	for name, value := range details {
		var list []json.RawMessage
		if json.Unmarshal(value, &list) == nil && len(list) > 0 && bytes.HasPrefix(list[0], []byte("{")) {
			lists[name] = list
		}
	}
	return lists
}

// Table returns one of a result's tables. Each row begins by saying which test it is from, so that files can be joined.
func (o *Online) Table(ctx context.Context, session int64, name string) (Table, error) {
	r, err := o.Result(ctx, session)
	if err != nil {
		return nil, err
	}
	var table Table
	switch list := r.lists()[name]; {
	case name == "figures":
		table = r.figureTable()
	case name == "decisions":
		table, err = o.decisionTable(ctx, r)
	case list != nil:
		table = objectTable(list)
	default:
		err = emg.NotFoundf("this result has no table %.40q; choose from %s", name, strings.Join(r.Tables(), ", "))
	}
	model := fmt.Sprint(r.Model.ID)
	if r.Model.ID == 0 {
		model = formats.Cell(r.Model.Name)
	}
	lead := []string{"session", "subject", "simulated", "model"}
	for i := range table {
		table[i], lead = slices.Concat(lead, table[i]), []string{fmt.Sprint(r.Session), r.Subject, fmt.Sprint(r.Simulated), model}
	}
	return table, err
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', 10, 64) }

func (r Result) figureTable() Table {
	table := Table{{"measure", "unit", "value"}}
	add := func(name, unit string, value *float64) {
		if value != nil {
			table = append(table, []string{formats.Cell(name), formats.Cell(unit), number(*value)})
		}
	}
	for _, f := range r.Figures {
		add(f.Name, f.Unit, f.Value)
	}
	add("offline_accuracy", Fraction, r.Model.Accuracy)
	add("offline_r2", "", r.Model.R2)
	var settings cuedSettings
	_ = json.Unmarshal(r.Settings, &settings) // another kind of test has neither of these
	if settings.Learnt || settings.Copied > 0 {
		add("online_is_flattered", "", new(1.0))
	}
	if r.Model.Flattered {
		add("offline_is_flattered", "", new(1.0))
	}
	return table
}

func (o *Online) decisionTable(ctx context.Context, r Result) (Table, error) {
	decisions, err := o.store.Decisions(ctx, r.Session)
	table := Table{{"sample", "time_s", "latency_ms", "fault", "movement", "confidence", "speed"}}
	for _, joint := range r.Model.Joints {
		table[0] = append(table[0], formats.Cell(fmt.Sprintf("%s (%s)", joint.Name, joint.Unit)))
	}
	for _, d := range decisions {
		row := make([]string, len(table[0]))
		cells := []string{fmt.Sprint(d.Sample), number(d.Time), number(d.LatencyMS), formats.Cell(d.Fault), "", "", ""}
		if len(r.Model.Classes) > 0 {
			cells[4], cells[5], cells[6] = formats.Cell(r.Model.class(d.Class)), number(d.Confidence), number(d.Speed)
		}
		for _, angle := range d.Angles {
			cells = append(cells, number(angle))
		}
		copy(row, cells)
		table = append(table, row)
	}
	return table, err
}

// class names a position among the classes. A rejected decision has no name.
func (m Model) class(position int) string {
	if position < 0 || position >= len(m.Classes) {
		return ""
	}
	return m.Classes[position]
}

// objectTable has a column for each key that holds a number, text, truth value or null, in the order they first come.
func objectTable(list []json.RawMessage) Table {
	var columns []string
	cells := make([]map[string]string, len(list))
	for i, object := range list {
		cells[i] = map[string]string{}
		decoder := json.NewDecoder(bytes.NewReader(object))
		_, err := decoder.Token()
		for err == nil && decoder.More() {
			token, _ := decoder.Token()
			key, _ := token.(string)
			var value any
			err = decoder.Decode(&value)
			switch value := value.(type) {
			case string:
				cells[i][key] = formats.Cell(value)
			case float64:
				cells[i][key] = number(value)
			case bool:
				cells[i][key] = fmt.Sprint(value)
			case nil:
			default:
				continue
			}
			if !slices.Contains(columns, key) {
				columns = append(columns, key)
			}
		}
	}
	table := make(Table, 1+len(list))
	for _, column := range columns {
		table[0] = append(table[0], formats.Cell(column))
		for i := range list {
			table[1+i] = append(table[1+i], cells[i][column])
		}
	}
	return table
}
