package training_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"sinew/decoding"
	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab"
	"sinew/lab/labtest"
	"sinew/lab/training"
)

var table = flag.String("table", "", "the page whose table BenchmarkTable rewrites")

// shortened gives the epochs of the networks that would take minutes on 3DC.
var shortened = map[string]int{"cnn-rnn": 10, "cnn-1d": 10, "lstm": 5, "mcsnet": 10, "convlstm": 5}

// BenchmarkTable scores every decoder on the public data that suits it, and rewrites its row.
func BenchmarkTable(b *testing.B) {
	if *table == "" {
		b.Skip("takes minutes; docs/comparison.md has the command")
	}
	l, participants := gestureLab(b)
	requests := map[decoding.Target][]training.Request{decoding.Movement: gestureRequests(participants), decoding.Kinematics: kneeRequests(b, l, "sen")}
	for target, all := range requests {
		for _, learner := range decoding.Learners() {
			// Of the networks, only lstm has a paper for each target.
			if place := slices.Index(learner.Targets, target); place == 0 || place > 0 && (!learner.Network || learner.Name == "lstm") {
				b.Run(string(target)+"/"+learner.Name, func(b *testing.B) { writeRow(b, measure(b, l, learner, target, all)) })
			}
		}
	}
}

func measure(b *testing.B, l *lab.Lab, learner decoding.Learner, target decoding.Target, requests []training.Request) []string {
	b.Helper()
	data, few, recipe := "Knee", 4, decoding.Recipe{Model: learner.Name, Target: target}
	if target == decoding.Movement {
		if data, few, recipe.StepMS, recipe.WindowMS, recipe.Smooth = "3DC", 1, 100, 200, "none"; learner.Network {
			recipe.WindowMS, recipe.Epochs = 0, shortened[learner.Name]
		}
	}
	if learner.Network {
		requests = requests[:few]
	}
	var scores, seconds []float64
	var first training.Summary
	for i, request := range requests {
		request.Recipe = recipe
		model := labtest.Train(b, l, request)
		if scores, seconds = append(scores, *cmp.Or(model.Accuracy, model.R2)), append(seconds, model.Seconds); i == 0 {
			estimate, err := l.Trainer.Estimate(b.Context(), request)
			emgtest.Check(b, err)
			first = model
			b.ReportMetric(estimate.Seconds/model.Seconds, "estimated/actual")
		}
	}
	one, all := fmt.Sprintf("%.1f%%", 100*scores[0]), fmt.Sprintf("%.1f%%", 100*stat.Mean(scores, nil))
	if target == decoding.Kinematics {
		one, all = fmt.Sprintf("%.3f", median(scores[:few])), fmt.Sprintf("%.3f", median(scores))
	}
	if learner.Network {
		all = ""
	}
	input := fmt.Sprintf("`%s`, %g ms", first.Recipe.Features, first.Recipe.WindowMS)
	if first.Recipe.Epochs > 0 {
		input += fmt.Sprintf(", %d epochs", first.Recipe.Epochs)
	}
	if recipe.Epochs > 0 {
		input += " (cut short)"
	}
	return []string{data, "`" + learner.Name + "`", input, one, all, fmt.Sprintf("%.2f s", median(seconds)), fmt.Sprintf("%.2f ms", latencyMS(b, l, first))}
}

// latencyMS is the median time from a step's samples to their decision, on the model's own first session.
func latencyMS(b *testing.B, l *lab.Lab, model training.Summary) float64 {
	b.Helper()
	saved, err := l.Trainer.Model(b.Context(), model.ID)
	emgtest.Check(b, err)
	saved.Model.Gate = nil // which would answer most windows of rest at once
	decoder, err := saved.Model.NewDecoder()
	emgtest.Check(b, err)
	detail, err := l.Review.Detail(b.Context(), model.Sessions[0])
	emgtest.Check(b, err)
	recording, _, err := l.Trainer.Recording(b.Context(), detail.Session, emg.LayerEdited, false)
	emgtest.Check(b, err)
	var times []float64
	step := int64(model.Recipe.StepMS * model.Input.RateHz / 1000)
	for at := int64(0); at < 100*step; at += step {
		emgtest.Check(b, recording.Scan(b.Context(), emg.Span{Start: at, End: at + step}, func(block emg.Block) error {
			if start := time.Now(); len(decoder.Push(block)) > 0 {
				times = append(times, 1000*time.Since(start).Seconds())
			}
			return nil
		}))
	}
	return median(times)
}

// writeRow replaces the row that begins with the same two cells, or adds one after the last of its data.
func writeRow(b *testing.B, cells []string) {
	b.Helper()
	page, err := os.ReadFile(*table)
	emgtest.Check(b, err)
	starting := func(cells []string) [][]int {
		return regexp.MustCompile(`(?m)^\| `+regexp.QuoteMeta(strings.Join(cells, " | "))+` \|.*\n`).FindAllIndex(page, -1)
	}
	from, to := len(page), len(page)
	if same := starting(cells[:2]); same != nil {
		from, to = same[0][0], same[0][1]
	} else if others := starting(cells[:1]); others != nil {
		from = others[len(others)-1][1]
		to = from
	}
	row := "| " + strings.Join(cells, " | ") + " |\n"
	emgtest.Check(b, os.WriteFile(*table, slices.Replace(page, from, to, []byte(row)...), 0o600))
}
