// Package web holds the pages. They only draw what they are given; static/js/pages brings each to life.
package web

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/lab/training"
	"sinew/storage"
)

type recordingKey struct{}

// WithRecording tells the pages whether a session is being recorded, which each of them shows.
func WithRecording(ctx context.Context, recording bool) context.Context {
	return context.WithValue(ctx, recordingKey{}, recording)
}

func isRecording(ctx context.Context) bool {
	recording, _ := ctx.Value(recordingKey{}).(bool)
	return recording
}

func newestFirst[T any](list []T) []T {
	list = slices.Clone(list)
	slices.Reverse(list)
	return list
}

func minutes(seconds float64) string {
	whole := int(math.Round(seconds))
	if whole >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", whole/3600, whole/60%60, whole%60)
	}
	return fmt.Sprintf("%d:%02d", whole/60, whole%60)
}

func date(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

func percent(fraction float64) string { return fmt.Sprintf("%.1f%%", 100*fraction) }

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func list[T any](values []T) string {
	words := make([]string, len(values))
	for i, value := range values {
		words[i] = fmt.Sprint(value)
	}
	return strings.Join(words, ", ")
}

// origin says where a session's samples came from.
func origin(s storage.Session) string {
	if s.Imported {
		return s.Sources[0]
	} else if s.ProtocolName == "" {
		return "No protocol"
	}
	return s.ProtocolName
}

func signals(s storage.Session) string {
	reference := s.Reference()
	signal, _ := reference.Only(emg.KindEMG)
	text := fmt.Sprintf("%d EMG at %.6g Hz", len(signal.Channels), reference.RateHz)
	if angles := countAngles(s); angles > 0 {
		text += ", " + plural(angles, "angle")
	}
	return text
}

func countAngles(s storage.Session) (n int) {
	for _, stream := range s.Streams {
		_, columns := stream.Only(emg.KindKinematic)
		n += len(columns)
	}
	return n
}

func score(m training.Summary) string {
	if m.R2 != nil {
		return fmt.Sprintf("R² %.3f", *m.R2)
	}
	return percent(*m.Accuracy)
}

// subject sums up one subject's sessions.
type subject struct {
	code     string
	sessions int
	latest   storage.Session
}

func subjectsOf(sessions []storage.Session) []subject {
	var subjects []subject
	for _, s := range newestFirst(sessions) {
		if i := slices.IndexFunc(subjects, func(known subject) bool { return known.code == s.Subject }); i >= 0 {
			subjects[i].sessions++
		} else {
			subjects = append(subjects, subject{s.Subject, 1, s})
		}
	}
	return subjects
}

// heat grades a cell of the confusion matrix from 0 to 5, by its share of the row.
func heat(row []int, column int) string {
	return fmt.Sprint("heat-", math.Ceil(5*share(row, column)))
}

func share(row []int, column int) float64 {
	total := 0
	for _, count := range row {
		total += count
	}
	return float64(row[column]) / float64(max(1, total))
}
