package table

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// spaces stands for any run of blanks as the separator.
const spaces = ' '

// split appends a line's cells to dst, without their quotes and the blanks round them.
func split(dst [][]byte, line []byte, separator byte) [][]byte {
	if separator == spaces {
		line = bytes.TrimSpace(bytes.ReplaceAll(line, []byte("\t"), []byte(" ")))
	}
	for {
		for len(line) > 0 && line[0] == ' ' {
			line = line[1:]
		}
		end := 0
		if len(line) > 0 && line[0] == '"' {
			end = closingQuote(line)
		}
		for end < len(line) && line[end] != separator {
			end++
		}
		dst = append(dst, trim(line[:end]))
		if end == len(line) {
			return dst
		}
		line = line[end+1:]
	}
}

// closingQuote returns where the quoted text that opens the line ends, or 0 if it never does.
func closingQuote(line []byte) int {
	for i := 1; i < len(line); i++ {
		if line[i] == '"' {
			if i+1 == len(line) || line[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return 0
}

func trim(cell []byte) []byte {
	if n := len(cell); n > 0 && cell[0]-'+' <= '9'-'+' && cell[n-1]-'0' <= 9 {
		return cell
	}
	cell = bytes.TrimSpace(cell)
	if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
		cell = bytes.TrimSpace(bytes.ReplaceAll(cell[1:n-1], []byte(`""`), []byte(`"`)))
	}
	return cell
}

var (
	errNotNumber = errors.New("is not a number")
	errAmbiguous = errors.New("could have a decimal mark or a thousands separator; save the file without grouping, or with four decimals")
	errOtherMark = errors.New("has another decimal mark than the numbers before it")

	missingWords = []string{"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-"}
	spellings    = strings.NewReplacer("−", "-", "\u00a0", "", "\u202f", "", "’", "",
		"０", "0", "１", "1", "２", "2", "３", "3", "４", "4", "５", "5", "６", "6", "７", "7", "８", "8", "９", "9",
		"．", ".", "－", "-", "＋", "+", "ｅ", "e", "Ｅ", "E")

	// groupedBy matches a number whose thousands are set off by the mark.
	groupedBy = map[byte]*regexp.Regexp{
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`),
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`),
	}
	numeral = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?$`)
)

func isMissing(cell []byte) bool {
	return len(cell) <= 4 && slices.Contains(missingWords, strings.ToLower(string(cell)))
}

// isNumber reports whether the cell is a number with either decimal mark.
func isNumber(cell []byte) bool {
	if _, plain := parsePlain(cell, '.'); plain {
		return true
	}
	text := spellings.Replace(string(cell))
	return numeral.MatchString(text) || groupedBy[','].MatchString(text) || groupedBy['.'].MatchString(text)
}

// markOf returns the decimal mark that a number shows, and whether it could be read no other way.
func markOf(text string) (mark byte, certain bool) {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 {
		return 0, false
	}
	mark = text[last]
	if strings.Count(text, string(mark)) > 1 {
		return otherMark(mark), true
	}
	return mark, !groupedBy[mark].MatchString(text)
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// numbers reads a file's numbers, which all have one decimal mark.
type numbers struct {
	mark         byte // 0 until a number has shown it
	mayBeGrouped bool // the first rows left it in doubt
}

// parse returns NaN for an empty cell.
func (n *numbers) parse(cell []byte) (float64, error) {
	if value, ok := parsePlain(cell, n.mark); ok {
		return value, nil
	} else if isMissing(cell) {
		return math.NaN(), nil
	}
	if n.mark == '.' && cell[len(cell)-1]-'0' <= 9 && !bytes.ContainsAny(cell, "xX_") {
		if value, err := strconv.ParseFloat(string(cell), 64); err == nil {
			return value, nil
		}
	}
	if !isNumber(cell) {
		return 0, errNotNumber
	}
	text := spellings.Replace(string(cell))
	if mark, certain := markOf(text); n.mark == 0 && !certain && (mark == ',' || (mark == '.' && n.mayBeGrouped)) {
		return 0, errAmbiguous
	} else if n.mark == 0 {
		n.mark = mark
	}
	if other := otherMark(n.mark); n.mark != 0 && strings.IndexByte(text, other) >= 0 {
		if !groupedBy[other].MatchString(text) {
			return 0, errOtherMark
		}
		text = strings.ReplaceAll(text, string(other), "")
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil {
		return 0, errNotNumber
	}
	return value, nil
}
