package table

import (
	"math"
	"math/bits"
	"strconv"
)

// parsePlain reads a cell that is an ordinary number quickly.
func parsePlain(cell []byte, mark byte) (float64, bool) {
	value, size := leadingNumber(cell, mark)
	return value, size > 0 && size == len(cell)
}

// leadingNumber reads the number that the text starts with, and returns its size, or 0 if it is not an ordinary one.
// Digits below 2^53 and powers of ten up to 22 are both exact, so one operation on them rounds just as strconv does.
func leadingNumber(text []byte, mark byte) (value float64, size int) {
	sign := 0
	if len(text) > 0 && text[0] == '-' {
		sign = 1
	}
	whole, size := appendDigits(0, text, sign)
	digits, exponent := size-sign, 0
	if size < len(text) && text[size] == mark && mark != 0 {
		first := size + 1
		whole, size = appendDigits(whole, text, first)
		digits, exponent = digits+size-first, first-size
	}
	if size+2 < len(text) && text[size]|0x20 == 'e' && (text[size+1] == '-' || text[size+1] == '+') {
		power, end := appendDigits(0, text, size+2)
		if end == size+2 || end > size+5 {
			return 0, 0
		}
		exponent, size = exponent+int(power)*(','-int(text[size+1])), end // the comma lies between + and -
	}
	switch {
	case digits == 0:
		return 0, 0
	case digits <= 19 && whole >= 1<<53 && exponent <= 0 && exponent >= -19:
		return float64(1-2*sign) * divide(whole, uint64(math.Pow10(-exponent))), size
	case digits > 19 || whole >= 1<<53 || exponent < -22 || exponent > 22:
		value, err := strconv.ParseFloat(string(text[:size]), 64)
		if err != nil {
			return 0, 0
		}
		return value, size
	case exponent > 0:
		return float64(int64(whole)*int64(1-2*sign)) * math.Pow10(exponent), size
	}
	return float64(int64(whole)*int64(1-2*sign)) / math.Pow10(-exponent), size
}

// divide rounds a quotient once, for numbers with more digits than a float holds, such as those that Python writes.
func divide(dividend, divisor uint64) float64 {
	up, down := bits.LeadingZeros64(dividend), bits.LeadingZeros64(divisor)
	quotient, remainder := bits.Div64(dividend<<up>>2, dividend<<up<<62, divisor<<down)
	// The lowest bit is well below those that are kept, and only breaks a tie.
	return float64(int64(quotient|min(1, remainder))) * math.Float64frombits(uint64(1023+down-up-62)<<52)
}

// appendDigits adds the digits from a position on to a number, and returns where they end.
func appendDigits(n uint64, text []byte, at int) (uint64, int) {
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		n = n*10 + uint64(text[at]-'0')
	}
	return n, at
}

// readPlain takes a line that is nothing but ordinary numbers in one pass, which most lines are.
func (t *Table) readPlain(line []byte, values []float64) bool {
	t.cells = t.cells[:0]
	for i := range t.Columns {
		value, size := leadingNumber(line, t.numbers.mark)
		if size == 0 || !t.Columns[i].Numeric || (size < len(line) && line[size] != t.separator) {
			return false
		}
		values[i], t.cells = value, append(t.cells, line[:size])
		line = line[min(size+1, len(line)):]
	}
	return len(line) == 0 && t.numbers.mark != t.separator
}
