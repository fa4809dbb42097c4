package ingest

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"sinew/formats"
	"sinew/formats/noraxon"
	"sinew/formats/text"
)

// A paper is a file that comes with recordings and is none: a README, a licence, a picture, a script, a summary.
// That a file cannot be read never makes it one, or a damaged recording would be passed over.

// evidence is why a file is thought to be a paper.
type evidence int

const (
	noEvidence evidence = iota
	wordsOnly           // it is text with no rows of samples
	wordInName          // it is short, and called a summary or the like
	certain             // its name or its header leaves no doubt
)

var (
	paperExtensions = strings.Fields(`
		.md .markdown .rst .pdf .doc .docx .odt .rtf .tex .bib .cff .ppt .pptx .odp .htm .html .css .url .lnk
		.png .jpg .jpeg .gif .bmp .tif .tiff .svg .eps .webp .heic .fig .mp4 .m4v .mov .avi .mkv .webm
		.py .pyc .ipynb .m .mlx .asv .r .rmd .rproj .jl .sh .bat .ps1 .c .cpp .h .ino .js .java .go
		.json .yaml .yml .toml .xml .ini .cfg .conf .md5 .sha1 .sha256`)
	textExtensions = []string{"", ".txt", ".text", ".log", ".csv", ".tsv"}

	paperName = regexp.MustCompile(`^(read[ _-]?me|licen[cs]e|copying|copyright|notice|change(s|log)|citation|` +
		`authors|makefile|requirements|(md5|sha\d+)sums)(\PL|$)|^(records|annotators)$`)
	paperWord = regexp.MustCompile(`(?:^|\PL)(summar(?:y|ies)|notes?|info|information|about|description|` +
		`meta(?:data)?|results?|stat(?:istic)?s|reports?|protocol|log|index|manifest|participants|subjects|` +
		`demographics|settings|config|comments|events|markers|labels|annotations)(?:\PL|$)`)

	anyNumber   = regexp.MustCompile(`[-+]?\d[\d.]*(?:[eE][-+]?\d+)?`)
	numberFirst = regexp.MustCompile(`^[\s"]*[-+.]?\d`)
	numbersOnly = regexp.MustCompile(`^[\s\d"+\-.,;|:eE]*\d[\s\d"+\-.,;|:eE]*$`)
)

// looseFile is a file that is in no set.
type looseFile struct {
	formats.File
	evidence  evidence
	firstLine string // with # for each number
}

func lowerName(name string) string { return strings.ToLower(path.Base(name)) }

func (in *Input) examine(file formats.File, head []byte) looseFile {
	f := looseFile{File: file}
	isSummary, isSamples := noraxon.IsSummary(head), isLongTable(file, head)
	if isSamples {
		head = head[:glanceBytes] // enough for its first line
	}
	var lines []string
	isText := text.Is(head)
	if isText {
		lines = slices.DeleteFunc(strings.Split(text.Decode(head), "\n"), func(line string) bool {
			return strings.TrimSpace(line) == ""
		})
	}
	if len(lines) > 0 {
		f.firstLine = anyNumber.ReplaceAllString(lines[0], "#")
	}
	// A sound zip is still among the files only if it has been unzipped beside itself.
	isSpareZip := path.Ext(lowerName(file.Name)) == ".zip" &&
		!slices.ContainsFunc(in.damaged, func(d Failure) bool { return d.File == file.Name })
	if isSpareZip || isSummary {
		f.evidence = certain
	}
	if f.evidence == certain || isSamples {
		return f
	}
	f.evidence = weigh(file, isText, lines)
	if f.evidence != noEvidence && hasOwnFormat(file) {
		f.evidence = noEvidence
	}
	return f
}

const glanceBytes = 2048

// isLongTable tells the usual recording at a glance, since a data set may have thousands.
func isLongTable(file formats.File, head []byte) bool {
	if len(head) < formats.HeadBytes || hasPapersName(lowerName(file.Name)) {
		return false
	}
	digits := 0
	for _, b := range head[len(head)-glanceBytes:] {
		if b >= '0' && b <= '9' {
			digits++
		}
	}
	return 3*digits > glanceBytes
}

func hasPapersName(name string) bool {
	return slices.Contains(paperExtensions, path.Ext(name)) || paperName.MatchString(name)
}

func weigh(file formats.File, isText bool, lines []string) evidence {
	const shortLines, smallWorkbook = 100, 1 << 20
	name := lowerName(file.Name)
	extension := path.Ext(name)
	if hasPapersName(name) {
		isTable := extension != ".json" && 10*countMatches(lines, numbersOnly) > 9*len(lines)
		if isTable && name != "records" {
			return noEvidence
		}
		return certain
	}
	if extension == ".xlsx" && file.Size < smallWorkbook && paperWord.MatchString(name) {
		return wordInName
	}
	if !isText || !slices.Contains(textExtensions, extension) {
		return noEvidence
	}
	isShort := file.Size <= formats.HeadBytes && len(lines) <= shortLines
	isProse := !isShort && file.Size < 1<<20 && 2*countMatches(lines, anyNumber) < len(lines)
	switch {
	case (isShort || isProse) && paperWord.MatchString(name):
		return wordInName
	case isProse, isShort && len(lines) > 0 && countMatches(lines, numberFirst) == 0:
		return wordsOnly
	}
	return noEvidence
}

func countMatches(lines []string, pattern *regexp.Regexp) (count int) {
	for _, line := range lines {
		if pattern.MatchString(line) {
			count++
		}
	}
	return count
}

// hasOwnFormat reports whether a file's contents mark it as a recording. Any text passes for a table, any
// office document for a workbook, and a PNG for C3D, whose mark is a single byte.
func hasOwnFormat(file formats.File) bool {
	format, err := formatOf(file, Options{})
	return err == nil && !slices.Contains([]string{"delimited", "xlsx", "c3d"}, format.Name)
}

// likeness is what the recordings of an import look like.
type likeness struct{ extensions, words, firstLines map[string]bool }

func (l likeness) add(name, firstLine string) {
	name = lowerName(name)
	l.extensions[path.Ext(name)] = true
	l.words[paperWordOf(name)] = true
	l.firstLines[firstLine] = true
}

func paperWordOf(name string) string {
	found := paperWord.FindStringSubmatch(name)
	if found == nil {
		return ""
	}
	return found[1]
}

// isPaper gives a file that is like the recordings the benefit of the doubt, so that its reader reports its fault.
func (l likeness) isPaper(f looseFile) bool {
	switch {
	case f.evidence == certain:
		return true
	case f.evidence == noEvidence, len(l.extensions) == 0, f.firstLine != "" && l.firstLines[f.firstLine]:
		return false
	case f.evidence == wordInName:
		return !l.words[paperWordOf(lowerName(f.Name))]
	}
	return !l.extensions[path.Ext(lowerName(f.Name))]
}

// sortOut returns the files that are recordings, and the names of the others.
func sortOut(loose []looseFile, sets []*formats.Set) (recordings []formats.File, papers []string) {
	like := likeness{map[string]bool{}, map[string]bool{}, map[string]bool{}}
	for _, set := range sets {
		like.add(set.Name, "")
	}
	for _, f := range loose {
		if f.evidence == noEvidence {
			like.add(f.Name, f.firstLine)
		}
	}
	for _, f := range loose {
		if like.isPaper(f) {
			papers = append(papers, f.Name)
		} else {
			recordings = append(recordings, f.File)
		}
	}
	return recordings, papers
}
