// Package text reads text files as people really save them: in any common encoding, with any line ends.
package text

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

const headBytes = 64 << 10

// NewReader returns the text as UTF-8, without a byte-order mark. It tells the encoding from the start of the text.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, headBytes)
	head, _ := buffered.Peek(headBytes) // an error comes back when reading gets there
	if rest, marked := bytes.CutPrefix(head, []byte("\ufeff")); marked {
		_, _ = buffered.Discard(len(head) - len(rest))
		return buffered
	}
	if e := detect(head); e != nil {
		return e.NewDecoder().Reader(buffered)
	}
	return buffered
}

// Decode returns a small file, or the start of a large one, as UTF-8 with \n for line ends.
func Decode(data []byte) string {
	decoded, _ := io.ReadAll(NewReader(bytes.NewReader(data))) // the decoders replace what they cannot read
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(string(decoded))
}

// Is reports whether the start of a file is text.
func Is(head []byte) bool {
	decoded := Decode(head)
	controls := 0
	for _, r := range strings.TrimRight(decoded, "\x00\x1a") {
		if r < ' ' && r != '\n' && r != '\t' && r != '\f' {
			controls++
		}
	}
	return controls <= len(decoded)/1000
}

// String returns a piece of a line in one spelling: UTF-8, composed accents, ordinary spaces and widths.
// It also covers a file whose first legacy character comes late.
func String(piece []byte) string {
	if !utf8.Valid(piece) {
		piece = mend(piece)
	}
	return norm.NFC.String(width.Fold.String(strings.ReplaceAll(string(piece), "\u00a0", " ")))
}

// mend reads a piece that is not UTF-8. Where most of it is, only the stray bytes are taken for Windows-1252.
func mend(piece []byte) (mended []byte) {
	sound, broken := countWide(piece)
	if sound < broken {
		mended, _ = legacy(piece).NewDecoder().Bytes(piece)
		return mended
	}
	for len(piece) > 0 {
		r, size := utf8.DecodeRune(piece)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(piece[0])
		}
		mended, piece = utf8.AppendRune(mended, r), piece[size:]
	}
	return mended
}

// countWide counts the characters beyond ASCII that are UTF-8, and the bytes that are not.
func countWide(data []byte) (sound, broken int) {
	for _, r := range string(data) {
		if r == utf8.RuneError {
			broken++
		} else if r >= utf8.RuneSelf {
			sound++
		}
	}
	return sound, broken
}

// detect returns nil for UTF-8.
func detect(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/50:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/50:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	// One stray byte does not make UTF-8 something else, nor does a head that ends in the middle of a character.
	sound, broken := countWide(head)
	if broken == 0 || sound > 2*broken {
		return nil
	}
	return legacy(head)
}
