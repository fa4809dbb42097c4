package dialect

import (
	"io"
	"regexp"
	"strings"

	"sinew/emg"
	"sinew/formats/table"
)

var (
	openSimEnd = signature(`endheader[\s,;|"]*$`)
	openSimKey = signature(`(nRows|datarows|inDegrees|version|DataType)\b`)

	// OpenSim gives no units but those of angles, and writes inDegrees above forces and muscles too.
	translation   = regexp.MustCompile(`(?i)_t[xyz](/value)?$`)
	mechanical    = regexp.MustCompile(`(?i)force|moment|torque|speed|length|power|_(u|[vp][xyz])$`)
	muscular      = regexp.MustCompile(`(?i)emg|activation|excitation|controls?\b`)
	ofCoordinates = regexp.MustCompile(`(?i)coordinates|kinematics|states|/value$|(\b|_)ik(\b|_)`)
)

func isOpenSim(start string) bool {
	return strings.Contains(strings.ToLower(start), "endheader") && openSimEnd.MatchString(start) &&
		openSimKey.MatchString(start)
}

// openOpenSim reads a motion (.mot) or storage (.sto) file.
func openOpenSim(file io.Reader) (*Layout, error) {
	l, h, err := open(file, func(above []table.Row, _ table.Row) int {
		if len(above) < 2 || keyOf(above[len(above)-2]) != "endheader" {
			return 0
		}
		return len(above[len(above)-1])
	})
	if err != nil {
		return nil, err
	}
	names := h.rows[len(h.rows)-1]
	title, _, _ := strings.Cut(strings.Join(h.lines[:len(h.lines)-1], "\n"), "=")
	inDegrees := strings.ToLower(h.text("inDegrees"))
	if inDegrees == "" && strings.Contains(strings.Join(h.lines, "\n"), "Angles are in degrees") {
		inDegrees = "yes"
	}
	l.Promised = h.count("nRows")
	l.describe(0, names, nil)
	for i, name := range names {
		column := &l.Table.Columns[i]
		switch {
		case names.Is(i, "time"):
			l.setTime(i, "s")
		case muscular.MatchString(name), muscular.MatchString(title):
		case mechanical.MatchString(name), mechanical.MatchString(title):
			l.Kinds[i] = emg.KindOther
		case translation.MatchString(name):
			column.Unit = "m"
		case inDegrees == "yes":
			column.Unit = "deg"
		case inDegrees == "no" && (ofCoordinates.MatchString(title) || ofCoordinates.MatchString(name)):
			column.Unit = "rad"
		}
	}
	return l, nil
}
