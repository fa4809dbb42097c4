package web

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/lab/online"
	"sinew/lab/recalibration"
	"sinew/storage"
)

// origin says where a session's samples came from.
func origin(s storage.Session) string {
	if s.Imported {
		return s.Sources[0]
	} else if s.ProtocolName == "" {
		return cmp.Or(kindTitle(online.Kind(s.Test)), "No protocol")
	}
	return s.ProtocolName
}

// isCollection tells a session that was made for its data from one made to test or recalibrate a decoder.
func isCollection(s storage.Session) bool {
	return s.Test == "" && s.ProtocolName != recalibration.ProtocolName
}

func signals(s storage.Session) string {
	var parts []string
	for _, stream := range s.Streams {
		if _, columns := stream.Only(emg.KindEMG); len(columns) > 0 {
			parts = append(parts, fmt.Sprintf("%d EMG at %.6g Hz", len(columns), stream.RateHz))
		}
	}
	if len(parts) == 0 {
		parts = append(parts, "No EMG")
	}
	if angles := countAngles(s); angles > 0 {
		parts = append(parts, plural(angles, "angle"))
	}
	return strings.Join(parts, ", ")
}

func countAngles(s storage.Session) (n int) {
	for _, stream := range s.Streams {
		_, columns := stream.Only(emg.KindKinematic)
		n += len(columns)
	}
	return n
}

// latestFirst orders sessions by their dates, which need not be the order in which they were stored.
func latestFirst(sessions []storage.Session) []storage.Session {
	sessions = newestFirst(sessions)
	slices.SortStableFunc(sessions, func(a, b storage.Session) int { return b.Started.Compare(a.Started.Time) })
	return sessions
}

// subject sums up one subject's sessions.
type subject struct {
	code     string
	sessions int
	latest   storage.Session
}

func subjectsOf(sessions []storage.Session) []subject {
	var subjects []subject
	for _, s := range latestFirst(sessions) {
		if i := slices.IndexFunc(subjects, func(known subject) bool { return known.code == s.Subject }); i >= 0 {
			subjects[i].sessions++
		} else {
			subjects = append(subjects, subject{s.Subject, 1, s})
		}
	}
	return subjects
}
