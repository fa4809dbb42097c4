// Package words puts lists into sentences.
package words

import "strings"

// Series joins words as in "a, b and c".
func Series(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}
