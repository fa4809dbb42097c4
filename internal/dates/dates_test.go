package dates_test

import (
	"testing"
	"time"

	"sinew/internal/dates"
)

func local(year int, month time.Month, day, hour, minute, second int) time.Time {
	return time.Date(year, month, day, hour, minute, second, 0, time.Local)
}

func TestParse(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		want    time.Time
		doubted bool
	}{
		"a day alone":        {"2024-03-05", local(2024, 3, 5, 0, 0, 0), false},
		"no leading zeros":   {"2019-1-23 15:26:2.578", local(2019, 1, 23, 15, 26, 2), false},
		"slashes":            {"2026/4/13 16:19", local(2026, 4, 13, 16, 19, 0), false},
		"a zone":             {"2025-12-02T11:31:19.387+01:00", time.Date(2025, 12, 2, 10, 31, 19, 0, time.UTC), false},
		"a zone, no colon":   {"2025-01-31T00:21:17-0500", time.Date(2025, 1, 31, 5, 21, 17, 0, time.UTC), false},
		"UTC":                {"2025-01-31T00:21:17Z", time.Date(2025, 1, 31, 0, 21, 17, 0, time.UTC), false},
		"German":             {"06.12.2024 10:58:32", local(2024, 12, 6, 10, 58, 32), false},
		"American":           {"12/25/2024 1:58:32 PM", local(2024, 12, 25, 13, 58, 32), false},
		"just past midnight": {"12/12/2024 12:05:00 AM", local(2024, 12, 12, 0, 5, 0), false},
		"British":            {"25/12/2024 13:58", local(2024, 12, 25, 13, 58, 0), false},
		"either, 12 hours":   {"12/6/2024 10:58:32 AM", local(2024, 12, 6, 10, 58, 32), true},
		"either, 24 hours":   {"12/06/2024 10:58:32", local(2024, 6, 12, 10, 58, 32), true},
		"no such day":        {"2023-02-29", time.Time{}, false},
		"no such hour":       {"2023-02-01 25:00", time.Time{}, false},
		"a short year":       {"07/17/25", time.Time{}, false},
		"words":              {"yesterday", time.Time{}, false},
	} {
		got, doubt := dates.Parse(c.text)
		if !got.Equal(c.want) || (doubt != "") != c.doubted {
			t.Errorf("%s: got %v with doubt %q, want %v", name, got, doubt, c.want)
		}
	}
}

func TestIsPlaceholder(t *testing.T) {
	for name, c := range map[string]struct {
		date time.Time
		want bool
	}{
		"none":                     {time.Time{}, true},
		"Unix time 0":              {time.Unix(0, 0), true},
		"anonymous BIDS":           {local(1915, 6, 3, 9, 0, 0), true},
		"anonymous EDF":            {local(1985, 1, 1, 16, 13, 0), true},
		"a clock never set":        {local(2000, 1, 1, 0, 12, 40), true},
		"a year alone":             {local(2021, 1, 1, 0, 0, 0), true},
		"work on New Year's Day":   {local(2021, 1, 1, 14, 5, 0), false},
		"an old but real occasion": {local(1989, 4, 24, 16, 13, 0), false},
	} {
		if got := dates.IsPlaceholder(c.date); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
